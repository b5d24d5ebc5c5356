"""Ready-made pieces of layout, drawn about the origin."""

from msgspec.structs import replace

from pointwork.editing.track.laying import draw_track
from pointwork.editing.track.lineside import add_platform
from pointwork.editing.track.signalling import place_signals
from pointwork.interlocking.network import Arc, Network
from pointwork.model.geometry import nearest_on_line
from pointwork.model.project import Point, Project

SPACING = 40.0
_HALF_STRAIGHT = 100.0
_HALF_PLATFORM = 80.0
_APPROACH = 120.0


def loop() -> Project:
    return place_signals(_ladder(2, through=True))


def crossover(spacing: float = SPACING) -> Project:
    half = spacing / 2
    lines = [[(-half - 20, y), (half + 20, y)] for y in (0, spacing)] + [
        [(-half, 0), (half, spacing)]
    ]
    project = Project()
    for line in lines:
        project = draw_track(project, line)
    return project


def station(tracks: int, name: str) -> Project:
    return place_signals(_with_platforms(_ladder(tracks, through=True), tracks, name))


def terminus(tracks: int, name: str) -> Project:
    project = _ladder(tracks, through=False)
    nodes = tuple(replace(n, kind="buffer") if n.x == _HALF_STRAIGHT else n for n in project.nodes)
    return place_signals(_with_platforms(replace(project, nodes=nodes), tracks, name))


def _ladder(tracks: int, through: bool) -> Project:
    """Parallel tracks, reached along one diagonal at each end. The last one is the shortest."""
    outer = _HALF_STRAIGHT + SPACING * (tracks - 1)
    project = draw_track(
        Project(), [(-outer - _APPROACH, 0), (outer + _APPROACH if through else _HALF_STRAIGHT, 0)]
    )
    for row in reversed(range(1, tracks)):
        y, half = row * SPACING, outer - row * SPACING
        left: list[Point] = [(-outer, 0), (-half, y)] if row == tracks - 1 else [(-half, y)]
        right = [(-x, y) for x, y in reversed(left)] if through else [(_HALF_STRAIGHT, y)]
        project = draw_track(project, left + right)
    return project


def _with_platforms(project: Project, tracks: int, name: str) -> Project:
    for row in range(tracks):
        network = Network(project)
        ends = (-_HALF_PLATFORM, row * SPACING), (_HALF_PLATFORM, row * SPACING)
        edge = min(
            project.edges,
            key=lambda e: nearest_on_line(network.polyline(Arc(e.id, e.from_, e.to)), ends[0]),
        ).id
        project = add_platform(project, (edge, ends[0]), (edge, ends[1]), name, str(row + 1))
    return project

"""Speeds, gradients and radii: railML gives where each changes, and it holds until the next."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from pointwork.errors import InputError
from pointwork.formats.notes import Notes
from pointwork.formats.railml2.elements import headings, label, number, place, word
from pointwork.formats.railml2.topology import Topology
from pointwork.formats.railml2.tracks import RailTrack
from pointwork.formats.survey.parts import SWITCH_LENGTH_M, Port, Span, Track
from pointwork.formats.xml_text import Element
from pointwork.model.project import STEEPEST_PERMILLE

_FASTEST_KMH = 2000.0

_State = dict[str, float]  # the value in force, by profile


class _Change(NamedTuple):
    at_m: float
    heading: int  # it holds from here on, this way
    profile: str
    value: float  # infinite where a restriction ends


def add_speeds(root: Element, topology: Topology, notes: Notes) -> None:
    groups = {group.get("id", ""): group for group in root.iter("infraAttributes")}
    changes = {track: list(_speed_changes(track, groups, notes)) for track in topology.pieces}
    both_ways = len({change.heading for own in changes.values() for change in own}) > 1
    for entry, spans in _in_force(topology, changes, both_ways).items():
        entry.track.speeds_kmh += spans
        if spans:
            notes.assumed("Each edge takes the lowest speed of any direction and train category")
    for track, pieces in topology.pieces.items():
        named = (groups.get(e.get("ref", "")) for e in track.element.iter("infraAttrGroupRef"))
        speeds = [e for group in named if group is not None for e in group.iter("speed")]
        if (
            general_kmh := min((_speed_kmh(e, notes) for e in speeds), default=math.inf)
        ) < math.inf:
            for piece in pieces:
                piece.speeds_kmh += _gaps(piece, general_kmh)
    _add_turnout_speeds(topology, notes)


def add_gradients(topology: Topology, notes: Notes) -> None:
    changes = {track: _gradient_changes(track, notes) for track in topology.pieces}
    spans = _in_force(topology, changes, both_ways=False)
    for track in topology.tracks:
        falling = [Span(a_m, b_m, -value) for a_m, b_m, value in spans[Port(track, True)]]
        track.gradients_permille = spans[Port(track, False)] or falling


def add_curves(topology: Topology, notes: Notes) -> None:
    changes = {track: _radius_changes(track, notes) for track in topology.pieces}
    spans = _in_force(topology, changes, both_ways=False)
    for track in topology.tracks:
        track.radii_m = spans[Port(track, False)] or spans[Port(track, True)]


def _radius_changes(track: RailTrack, notes: Notes) -> list[_Change]:
    changes = []
    for item, at_m in track.placed("radiusChange"):
        try:
            radius_m = number(item, "radius")
        except InputError:  # such as INF
            radius_m = 0.0
            notes.assumed("Where a radius is no usable number, the track is straight", label(item))
        changes.append(_Change(at_m, -1 if headings(item) == (-1,) else 1, "", radius_m))
    return [change for change in changes if change.heading > 0] or changes


def _speed_kmh(element: Element, notes: Notes, key: str = "vMax") -> float:
    if word(element, key) in ("end", "") or (speed_kmh := number(element, key)) == 999:
        return math.inf
    if not 1 <= speed_kmh <= _FASTEST_KMH:
        notes.left_out("Speeds below 1 km/h or above 2,000 km/h are left out", label(element))
        return math.inf
    return speed_kmh


def _speed_changes(track: RailTrack, groups: dict[str, Element], notes: Notes) -> Iterator[_Change]:
    for item, at_m in track.placed("speedChange"):
        # Some producers name a table of speeds here. It is no profile that runs beside others.
        profile = "" if item.get("profileRef") in groups else item.get("profileRef", "")
        if len(headings(item)) != 1:
            text = "Speed changes for no one direction hold towards their track's end"
            notes.assumed(text, label(item))
        yield _Change(
            at_m,
            -1 if headings(item) == (-1,) else 1,
            f"{profile} {item.get('trainCategory', '')}",
            _speed_kmh(item, notes),
        )


def _gradient_changes(track: RailTrack, notes: Notes) -> list[_Change]:
    changes = []
    for item, at_m in track.placed("gradientChange"):
        if abs(slope := number(item, "slope")) > STEEPEST_PERMILLE:
            raise InputError(f'{place(item)}: "slope" is {slope:g}. Give it in mm per metre.')
        changes.append(_Change(at_m, -1 if headings(item) == (-1,) else 1, "", slope))
    if any(change.heading < 0 for change in changes):
        text = 'Gradients marked "down" are read as a train meets them, where none is marked "up"'
        notes.assumed(text, track.id)
    return [change for change in changes if change.heading > 0] or changes


def _in_force(
    topology: Topology,
    changes: dict[RailTrack, list[_Change]],
    both_ways: bool,
) -> dict[Port, list[Span]]:
    """What a train meets on each track, by the port where it enters.

    A value carries on straight ahead, and from a switch's toe into its legs, but never out of a
    branch into the track that it joins. Unless values are given `both_ways`, one that would run
    against a track's own changes stops there.
    """
    met: dict[Port, list[_Change]] = {
        Port(t, e): [] for t in topology.tracks for e in (False, True)
    }
    stopped: set[Port] = set()
    for source, own in changes.items():
        for change in sorted(own, key=lambda change: change.at_m * change.heading):
            track, at_m = topology.locate(source, change.at_m, change.heading)
            met[Port(track, change.heading < 0)].append(change._replace(at_m=at_m))
        if own and not both_ways and len({change.heading for change in own}) == 1:
            stopped |= {Port(piece, own[0].heading > 0) for piece in topology.pieces[source]}

    def before(entry: Port) -> Port | None:
        left = None if entry in stopped else topology.onward.get(entry)
        return left and Port(left.track, not left.at_end)

    leaving: dict[Port | None, _State] = {None: {}}
    for last in met:
        # Twice round a ring, so that its last change reaches its first track.
        chain: dict[Port, None] = {}
        entry: Port | None = last
        while entry is not None and entry not in leaving and entry not in chain:
            chain[entry] = None
            entry = before(entry)
        for link in [*reversed(chain)] * (1 + (entry in chain)):
            state = leaving.get(before(link), {})
            leaving[link] = state | {c.profile: c.value for c in met[link]} if met[link] else state
    return {e: list(_spans(e, leaving[before(e)], own)) for e, own in met.items()}


def _spans(entry: Port, state: _State, changes: list[_Change]) -> Iterator[Span]:
    state, from_m = dict(state), entry.at_m
    for change in *changes, _Change(entry.track.length_m - entry.at_m, 0, "", math.inf):
        value = min(state.values(), default=math.inf)
        if value < math.inf and (change.at_m != from_m or not change.heading):
            yield Span(min(from_m, change.at_m), max(from_m, change.at_m), value)
        state[change.profile], from_m = change.value, change.at_m


def _gaps(track: Track, value: float) -> list[Span]:
    """Spans of `value` wherever the track has no speed."""
    gaps, reached_m = [], 0.0
    for from_m, to_m, _ in [*sorted(track.speeds_kmh), Span(track.length_m, track.length_m, 0)]:
        if from_m > reached_m:
            gaps.append(Span(reached_m, from_m, value))
        reached_m = max(reached_m, to_m)
    return gaps


def _add_turnout_speeds(topology: Topology, notes: Notes) -> None:
    for switch in (switch for track in topology.pieces for switch in track.switches):
        for branch in switch.branches:
            if (speed_kmh := _speed_kmh(branch.what, notes, "maxSpeed")) == math.inf:
                continue
            if switch.crosses:
                text = "Speeds through the curves of slips are left out: speeds belong to edges"
                notes.left_out(text, switch.id)
                continue
            given_m = abs(number(switch.element, "length")) if switch.element.get("length") else 0
            if not given_m:
                text = f"The speed of a switch's branch holds for {SWITCH_LENGTH_M:g} m"
                notes.assumed(text, switch.id)
            port, length_m = topology.port(switch, branch), given_m or SWITCH_LENGTH_M
            from_m = port.at_m - length_m * port.at_end
            port.track.speeds_kmh.append(Span(from_m, from_m + length_m, speed_kmh))

"""Puts main signals and detectors on their tracks."""

from pointwork.formats.notes import Notes
from pointwork.formats.osm.extract import Extract
from pointwork.formats.osm.junctions import node_name
from pointwork.formats.osm.runs import Network, Run
from pointwork.formats.osm.tags import Tags, is_main_signal, is_working_signal, values
from pointwork.formats.survey.parts import Detector, SignalPost

_SIGNS = {"forward": (1,), "backward": (-1,), "both": (1, -1)}
_SIDES = {"right": 1, "left": -1}


def add_signals(network: Network, extract: Extract, elsewhere: set[int]) -> None:
    """`elsewhere` holds the nodes that are cropped away, or on track that is left out."""
    notes = extract.notes
    spots: dict[int, list[tuple[Run, int]]] = {}
    for run in network.runs.values():
        for i, node in enumerate(run.nodes):
            if node in extract.node_tags:
                spots.setdefault(node, []).append((run, i))
    hand = _usual_hand([extract.node_tags[node] for node in spots])
    for node, tags in sorted(extract.node_tags.items()):
        kind = tags.get("railway")
        if node not in spots:
            if is_main_signal(tags) and node not in elsewhere:
                notes.left_out("Main signals that are on no track are left out", node_name(node))
        elif is_main_signal(tags) and not is_working_signal(tags):
            notes.left_out("Deactivated and disused main signals are left out", node_name(node))
        elif is_main_signal(tags):
            name = next(iter(values(tags.get("ref", ""))), f"s{node}")
            _add_signal(name, tags, spots[node], hand, network, notes)
        elif kind == "signal":
            notes.left_out("Signals other than main signals are left out", node_name(node))
        elif kind == "vacancy_detection":
            run, i = spots[node][0]
            run.track.detectors.append(Detector(node_name(node), run.at_m[i]))


def _usual_hand(signals: list[Tags]) -> int:
    """1 if most signals of the map stand to the right of their trains, -1 if left, else 0."""
    votes = sum(
        _side(t) * sum(_SIGNS.get(t.get("railway:signal:direction", ""), ())) for t in signals
    )
    return (votes > 0) - (votes < 0)


def _side(tags: Tags) -> int:
    return _SIDES.get(tags.get("railway:signal:position", ""), 0)


def _add_signal(
    name: str, tags: Tags, spots: list[tuple[Run, int]], hand: int, network: Network, notes: Notes
) -> None:
    signs = _SIGNS.get(tags.get("railway:signal:direction", tags.get("direction", "")).lower())
    for sign in signs or (0,):
        run, i = spots[0]
        if len(spots) > 1:
            notes.repaired("Signals on a switch stand on a leg that leads to it", name)
            run, i = next((s for s in spots if _arrives(*s, sign)), spots[0])
        along = {run.heading(k) for k in (i - 1, i) if 0 <= k < len(run.segments)}
        if signs and len(signs) == 2:
            heading = sign * min(along)
        elif signs and len(along) == 1:
            heading = sign * along.pop()
        elif len(along) == 1 and hand * _side(tags):
            heading = hand * _side(tags) * along.pop()
            notes.assumed("Signals without a direction stand on the map's usual side", name)
        else:
            heading, reason = _likely_heading(run, i, network)
            fault = "where two opposed ways meet" if signs else "without a direction"
            notes.assumed(f"Signals {fault} {reason}", name)
        own = f"{name}_back" if signs and len(signs) == 2 and sign < 0 else name
        run.track.signals.append(SignalPost(own, run.at_m[i], heading))


def _arrives(run: Run, i: int, sign: int) -> bool:
    """Whether trains that a signal at this end of the run faces come along the run."""
    return sign * run.heading(0) < 0 if i == 0 else sign * run.heading(i - 1) > 0


def _likely_heading(run: Run, i: int, network: Network) -> tuple[int, str]:
    usual: set[int] = set()
    for k in range(max(i - 1, 0), min(i + 1, len(run.segments))):
        tags = run.segments[k].way.tags
        oneway = {"yes": "forward", "-1": "backward"}.get(tags.get("oneway", ""), "")
        signs = _SIGNS.get(tags.get("railway:preferred_direction", oneway), ())
        usual.update(sign * run.heading(k) for sign in signs)
    if len(usual) == 1:
        return usual.pop(), "govern the track's usual direction"
    ends = (run.nodes[-1], run.at_m[-1] - run.at_m[i], 1), (run.nodes[0], run.at_m[i], -1)
    _, _, heading = min(ends, key=lambda end: (len(network.ports[end[0]]) < 3, end[1]))
    return heading, "govern trains towards the nearer switch or end"

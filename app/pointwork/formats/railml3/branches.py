"""The left and right branches of switches: which is which, and how fast they are run."""

from typing import Literal

from pointwork.formats.notes import Notes
from pointwork.formats.railml3.elements import identity, number, text
from pointwork.formats.railml3.topology import Topology
from pointwork.formats.survey.parts import SWITCH_LENGTH_M, Port, Span
from pointwork.formats.xml_text import Element

Side = Literal["left", "right"]

_SIDES: tuple[Side, Side] = ("left", "right")


def legs(switch: Element, topology: Topology) -> dict[Side, tuple[Port, Element]]:
    """The track end that each branch leads to. Empty unless both start from one toe."""
    branches = [branch for side in _SIDES for branch in switch.findall(f"{side}Branch")[:1]]
    ends = [set(topology.relations.get(text(own, "netRelationRef"), ())) for own in branches]
    if len(ends) != 2 or len(toe := ends[0] & ends[1]) != 1:
        return {}
    return {side: ((ends[i] - toe).pop(), branches[i]) for i, side in enumerate(_SIDES)}


def add_branches(root: Element, topology: Topology, notes: Notes) -> None:
    for switch in root.iter("switchIS"):
        found = legs(switch, topology)
        junction = topology.junctions.get(found["left"][0]) if found else None
        turning, onward = (text(switch, key).lower() for key in ("branchCourse", "continueCourse"))
        straight = {
            side for side in _SIDES if side != turning and (side == onward or turning in _SIDES)
        }
        if junction is not None:
            for side, (port, _) in found.items():
                junction.hands[port] = "straight" if side in straight else side
        if junction is None or len(junction.ports) != 3:
            if any(map(_speed_kmh, switch)):
                note = "Speeds through slips are left out: speeds belong to edges"
                notes.left_out(note, text(switch, "belongsToParent") or identity(switch))
            continue
        # Some producers copy the speed of the curve to the straight branch.
        is_copied = len({_speed_kmh(branch) for _, branch in found.values()}) == 1
        for side, (port, branch) in found.items():
            if (speed_kmh := _speed_kmh(branch)) and not (side in straight and is_copied):
                if (length_m := number(branch, "length") or 0.0) <= 0:
                    length_m = SWITCH_LENGTH_M
                    note = f"The speed of a switch's branch holds for {length_m:g} m"
                    notes.assumed(note, identity(switch))
                from_m = port.at_m - length_m * port.at_end
                port.track.speeds_kmh.append(Span(from_m, from_m + length_m, speed_kmh))


def _speed_kmh(branch: Element) -> float | None:
    """Producers write 0 where there is no limit."""
    given = (number(branch, key) or 0.0 for key in ("branchingSpeed", "joiningSpeed"))
    return min((speed_kmh for speed_kmh in given if 1 <= speed_kmh <= 2000), default=None)

"""Writes nodes as railML's track ends, switches and crossings.

Each edge is a track. A leg's straightest move is the connection at its track's end, and its other
moves are the branches of a switch there. That says any set of moves in standard railML.
"""

from itertools import permutations

from pointwork.formats.railml2.export.xml import Writer, WrittenTrack, add_place, child
from pointwork.formats.xml_text import Element
from pointwork.interlocking.moves import allowed_pairs, heading_deg, turn_deg
from pointwork.interlocking.network import Arc, Network
from pointwork.model.project import Node

_Move = tuple[Arc, Arc]
_BRANCHES_OF_A_SWITCH = 2
_CROSSINGS = ("simpleCrossing", "simpleSwitchCrossing", "doubleSwitchCrossing")


class NodeWriter:
    def __init__(self, writer: Writer, network: Network, tracks: dict[str, WrittenTrack]) -> None:
        self._writer, self._network, self._tracks = writer, network, tracks

    def write(self, node: Node, xml_id: str) -> None:
        legs = self._network.leaving[node.id]
        moves = allowed_pairs(self._network, node.id, self._network.settings.max_turn_deg)
        if len(moves) > 1:
            moves.sort(key=lambda move: turn_deg(self._network, *move))
        if len(legs) == 1:
            tag = "bufferStop" if node.kind == "buffer" else "openEnd"
            child(self._end(legs[0]), tag, id=xml_id, name=node.id)
        elif crossing := _as_crossing(legs, moves):
            self._write_crossing(node, xml_id, crossing, moves)
        else:
            self._write_switches(node, xml_id, legs, moves)

    def _at_end(self, leg: Arc) -> bool:
        return self._network.edges[leg.edge].to == leg.start

    def _end(self, leg: Arc) -> Element:
        return self._tracks[leg.edge].ends[self._at_end(leg)]

    def _connection(self, owner: Element, values: dict[str, str] | None = None) -> Element:
        return child(owner, "connection", values, id=self._writer.new_id(f"{owner.get('id')}.c"))

    def _place(self, node: Node, host: Arc, tag: str, values: dict[str, str]) -> Element:
        track = self._tracks[host.edge]
        at_m = track.length_m * self._at_end(host)
        element = track.add("connections", tag, at_m, values | {"name": node.id})
        track.draw(element, (node.x, node.y))
        add_place(element, node.geo)
        return element

    def _branch(self, owner: Element, host: Arc, leg: Arc, beside: Arc) -> Element:
        """The connection for `leg`, which leaves the node on the same side as `beside`."""
        outgoing = self._at_end(host) == (beside != host)
        a, b = (heading_deg(self._network, each) or 0.0 for each in (leg, beside))
        values = {
            "orientation": "outgoing" if outgoing else "incoming",
            "course": "right" if (a - b) % 360 < 180 else "left",
        }
        return self._connection(owner, values)

    def _write_crossing(
        self, node: Node, xml_id: str, legs: tuple[Arc, ...], moves: list[_Move]
    ) -> None:
        host, through, near, far = legs
        kind = _CROSSINGS[len(moves) - 2]
        element = self._place(node, host, "crossing", {"id": xml_id, "type": kind})
        _join(self._connection(self._end(host)), self._connection(self._end(through)))
        for leg, beside, toe in (near, host, through), (far, through, host):
            branch = self._branch(element, host, leg, beside)
            if kind == "simpleSwitchCrossing":
                branch.set("passable", str((leg, toe) in moves or (toe, leg) in moves).lower())
            _join(branch, self._connection(self._end(leg)))

    def _write_switches(self, node: Node, xml_id: str, legs: list[Arc], moves: list[_Move]) -> None:
        connections: dict[_Move, Element] = {}
        unused = [xml_id]
        for leg in legs:
            onward = [b if a == leg else a for a, b in moves if leg in (a, b)]
            if not onward:
                child(self._end(leg), "bufferStop", id=self._writer.new_id(xml_id), name=node.id)
                continue
            through, *others = onward
            connections[leg, through] = self._connection(self._end(leg))
            for i in range(0, len(others), _BRANCHES_OF_A_SWITCH):
                branches = others[i : i + _BRANCHES_OF_A_SWITCH]
                values = {
                    "id": unused.pop() if unused else self._writer.new_id(xml_id),
                    "type": "ordinarySwitch" if len(branches) == 1 else "threeWaySwitch",
                }
                switch = self._place(node, leg, "switch", values)
                for other in branches:
                    connections[leg, other] = self._branch(switch, leg, other, through)
        for a, b in moves:
            pair = connections[a, b], connections[b, a]
            if all("orientation" in connection.attrib for connection in pair):
                self._link(node, xml_id, pair)
            else:
                _join(*pair)

    def _link(self, node: Node, xml_id: str, branches: tuple[Element, Element]) -> None:
        """A branch must lead to a track, so two are joined by a track of no length."""
        link = WrittenTrack(self._writer, f"{xml_id}.link", 0.0, {"type": "connectingTrack"})
        for end, branch in zip(link.ends, branches, strict=True):
            link.draw(end, (node.x, node.y))
            add_place(end, node.geo)
            _join(self._connection(end), branch)


def _join(a: Element, b: Element) -> None:
    a.set("ref", b.get("id", ""))
    b.set("ref", a.get("id", ""))


def _as_crossing(legs: list[Arc], moves: list[_Move]) -> tuple[Arc, ...] | None:
    """If these are a crossing's moves: the legs of one line, then the other's in that order."""
    if len(legs) != 4:
        return None
    allowed = set(map(frozenset, moves))
    for host, through in moves:
        for near, far in permutations(leg for leg in legs if leg not in (host, through)):
            straight = {frozenset((host, through)), frozenset((near, far))}
            curves = {frozenset((host, far)), frozenset((through, near))}
            if straight <= allowed <= straight | curves:
                return host, through, near, far
    return None

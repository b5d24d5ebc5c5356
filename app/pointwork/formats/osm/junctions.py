"""Switches and crossings, and the legs that end without one."""

from collections import Counter

from pointwork.formats.osm.extract import FIRST_UNNUMBERED, Extract
from pointwork.formats.osm.moves import Meeting
from pointwork.formats.osm.runs import Network
from pointwork.formats.osm.tags import values
from pointwork.formats.survey.parts import Junction, Port


def node_name(node: int) -> str:
    return f"n{node}" if node < FIRST_UNNUMBERED else f"p{node - FIRST_UNNUMBERED + 1}"


def switches_and_ends(network: Network, extract: Extract) -> tuple[list[Junction], list[Port]]:
    notes = extract.notes
    refs = {
        node: own[0]
        for node, ports in network.ports.items()
        if len(ports) > 2 and (own := values(extract.node_tags.get(node, {}).get("ref", "")))
    }
    uses = Counter(refs.values())
    junctions, ends = [], []
    for node, ports in network.ports.items():
        if len(ports) == 1:
            ends += ports
            continue
        name = refs[node] if node in refs and uses[refs[node]] == 1 else node_name(node)
        moves = Meeting(network, node, extract.node_tags.get(node, {}), name, notes).moves()
        joined = [port for port in ports if any(port in move for move in moves)]
        if joined:
            junctions.append(Junction(name, joined, moves))
        if len(joined) < len(ports):
            ends += [port for port in ports if port not in joined]
            if not network.is_buffer(node):
                notes.repaired("Track ends where a train could only go on by reversing", name)
    switches = {network.node(own.ports[0]) for own in junctions if not own.is_plain}
    for run in network.runs.values():
        for node in run.nodes:
            kind = extract.node_tags.get(node, {}).get("railway")
            if kind in ("switch", "railway_crossing") and node not in switches:
                text = (
                    "Switches and crossings with fewer than three legs here are plain track or ends"
                )
                notes.repaired(text, node_name(node))
    return junctions, ends

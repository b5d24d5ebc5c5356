"""What every Project obeys: values in range, unique ids, and a layout whose references hold.

Anything that an ordinary edit can break, such as a train that has lost its route, is not
refused here. It stays in the project as a listed problem (`interlocking.findings`).
"""

from collections import Counter
from collections.abc import Iterable, Iterator

import msgspec

from pointwork.errors import InputError, refuse
from pointwork.model.decoding import decode
from pointwork.model.project import Project
from pointwork.model.suggesting import Suggester

# Every pair of them is a move to be weighed. Even a turntable has far fewer.
MOST_LEGS = 256


def sound_project(data: object) -> Project:
    """The Project for JSON data, or for a Project that was built in code; else InputError."""
    if isinstance(data, Project):
        try:
            data = msgspec.to_builtins(data, enc_hook=float)  # the hook takes numpy's numbers
        except (TypeError, ValueError) as error:
            raise InputError(f"the project holds a value of the wrong type: {error}") from None
    project = decode(data, Project)
    refuse(list(_repeated_ids(project)) or list(_broken_references(project)))
    return project


def _repeated_ids(project: Project) -> Iterator[str]:
    lists = {kind: kind + "s" for kind in ("node", "edge", "signal", "platform", "train")}
    for kind, key in (lists | {"rolling stock": "rolling_stock"}).items():
        yield from repeats(kind, (item.id for item in getattr(project, key)))


def repeats(noun: str, ids: Iterable[str]) -> list[str]:
    """A message for each id that is used more than once."""
    return [
        f'{noun} "{name}": this id is used {count} times. Give each its own.'
        for name, count in Counter(ids).items()
        if count > 1
    ]


def _broken_references(project: Project) -> Iterator[str]:
    suggest = Suggester()
    nodes = {node.id for node in project.nodes}
    ends = {edge.id: (edge.from_, edge.to) for edge in project.edges}

    def node_faults(owner: str, node: str) -> Iterator[str]:
        if node not in nodes:
            yield f'{owner}: there is no node "{node}". ' + suggest(node, nodes, "Add the node.")

    def edge_faults(owner: str, edge: str, node: str | None = None) -> Iterator[str]:
        if edge not in ends:
            yield f'{owner}: there is no edge "{edge}". ' + suggest(edge, ends, "Add the edge.")
        elif node in nodes and node not in ends[edge]:
            yield f'{owner}: edge "{edge}" does not touch node "{node}". Name one that does.'

    for edge in project.edges:
        yield from node_faults(f'edge "{edge.id}"', edge.from_)
        yield from node_faults(f'edge "{edge.id}"', edge.to)
        if edge.from_ == edge.to:
            yield f'edge "{edge.id}": both ends are node "{edge.to}". Split it with another node.'
    legs = Counter(node for pair in ends.values() for node in pair)
    for node in project.nodes:
        if legs[node.id] > MOST_LEGS:
            yield f'node "{node.id}": more than {MOST_LEGS} edges meet here. Split it up.'
        for first, second in node.moves or ():
            yield from edge_faults(f'node "{node.id}", "moves"', first, node.id)
            yield from edge_faults(f'node "{node.id}", "moves"', second, node.id)
            if first == second:
                yield f'node "{node.id}", "moves": edge "{first}" is paired with itself. Name two.'
    for signal in project.signals:
        yield from node_faults(f'signal "{signal.id}"', signal.node)
        yield from edge_faults(f'signal "{signal.id}"', signal.edge, signal.node)
    for platform in project.platforms:
        for name in platform.edges:
            yield from edge_faults(f'platform "{platform.id}"', name)

"""What is wrong or doubtful in a project. An error stops it from being solved."""

from collections.abc import Callable, Iterable, Iterator
from typing import Literal

import networkx as nx
from msgspec import Struct
from msgspec.structs import replace

from pointwork.errors import quoted, refuse, suggest
from pointwork.interlocking.derive import Interlocking
from pointwork.interlocking.network import Network
from pointwork.model.project import Platform, Project, Train


class Finding(Struct, frozen=True):
    """One problem. `kind` and `id` tell the item; `code` tells the cause."""

    severity: Literal["error", "warning"]
    kind: str
    id: str
    message: str
    code: str = ""


def findings(
    project: Project, interlocking: Interlocking, between_trains: Callable[[], None] = lambda: None
) -> Iterator[Finding]:
    """`between_trains` may raise, to give up."""
    yield from layout_findings(project, interlocking)
    for train in project.trains:
        between_trains()
        yield from train_findings(project, interlocking, train)


def refuse_errors(found: Iterable[Finding]) -> None:
    refuse([finding.message for finding in found if finding.severity == "error"])


def error(kind: str, identity: str, code: str, text: str) -> Finding:
    return Finding("error", kind, identity, f'{kind} "{identity}": {text}', code)


def warning(kind: str, identity: str, code: str, text: str) -> Finding:
    return Finding("warning", kind, identity, f'{kind} "{identity}": {text}', code)


def layout_findings(project: Project, interlocking: Interlocking) -> Iterator[Finding]:
    network = interlocking.network
    for node in project.nodes:
        legs = network.leaving[node.id]
        if not legs:
            yield warning(
                "node", node.id, "lone-node", "no edge touches it. Connect it or remove it."
            )
        elif node.kind == "buffer" and len(legs) > 1:
            yield warning(
                "node",
                node.id,
                "not-an-end",
                "only a track end can be a buffer stop; trains pass it.",
            )
        elif node.kind == "crossing" and len(legs) < 4:
            yield warning(
                "node",
                node.id,
                "not-a-crossing",
                f"a crossing has four edges, and this has {len(legs)}.",
            )
        stuck = [leg.edge for leg in legs if not interlocking.onward[leg.reverse()]]
        if len(legs) > 1 and stuck:
            text = (
                f"no move leads on from edge {quoted(stuck)}. Redraw it, or list the node's moves."
            )
            yield warning("node", node.id, "dead-leg", text)
    first_at: dict[tuple[str, str], str] = {}
    for signal in project.signals:
        twin = first_at.setdefault((signal.node, signal.edge), signal.id)
        if network.is_switch(signal.node):
            text = f'node "{signal.node}" is a switch. Put the signal at a joint beside it.'
            yield error("signal", signal.id, "signal-at-switch", text)
        elif twin != signal.id:
            yield warning(
                "signal",
                signal.id,
                "repeated-signal",
                f'it repeats signal "{twin}". Remove one of them.',
            )
    for platform in project.platforms:
        if not _is_chain(network, platform):
            text = "its edges do not form one chain. Make a platform for each track."
            yield error("platform", platform.id, "broken-platform", text)


def _is_chain(network: Network, platform: Platform) -> bool:
    edges = [network.edges[name] for name in set(platform.edges)]
    track: nx.MultiGraph[str] = nx.MultiGraph([(edge.from_, edge.to) for edge in edges])
    return len(network.platform_ends(platform)) == 2 and nx.is_tree(track)


def train_findings(project: Project, interlocking: Interlocking, train: Train) -> Iterator[Finding]:
    faults = list(_bad_places(project, interlocking.network, train))
    if not faults and not interlocking.routes(train).steps:
        faults.append(_why_no_route(interlocking, train))
    if faults:
        yield from (error("train", train.id, "no-route", text) for text in faults)
        return
    routes = interlocking.routes(train)
    usable = {step.platform for step in routes.steps}
    for platform in project.platforms:
        if platform.id in usable:
            length_m = sum(interlocking.network.edges[e].length_m for e in set(platform.edges))
            if length_m < train.length_m:
                text = (
                    f'at {train.length_m:g} m it is longer than platform "{platform.id}" of '
                    f'"{platform.station}" ({length_m:g} m), which it may still use.'
                )
                yield warning("train", train.id, "short-platform", text)
    if train.exit is not None and train.exit < train.entry:
        text = "it is due out before it enters. After midnight, write hours past 24."
        yield warning("train", train.id, "exit-before-entry", text)


def _bad_places(project: Project, network: Network, train: Train) -> Iterator[str]:
    choose = f"The borders are {quoted(network.borders)}." if network.borders else "Add a border."
    for node in (train.from_, train.to):
        if node not in network.nodes:
            yield f'there is no node "{node}". ' + suggest(node, network.borders, choose)
        elif not network.is_border(node):
            yield f'node "{node}" is not a border, where trains enter and leave. {choose}'
    if train.from_ == train.to:
        yield f'it has no route: it enters and leaves at "{train.to}". Choose two borders.'
    stations = {platform.station: None for platform in project.platforms}
    for stop in train.stops:
        if stop.station not in stations:
            remedy = suggest(stop.station, stations, "Add a platform there, or remove the stop.")
            yield f'there is no station "{stop.station}". {remedy}'


def _why_no_route(interlocking: Interlocking, train: Train) -> str:
    ends = f'from "{train.from_}" to "{train.to}"'
    if not interlocking.routes(train).complete:
        return f"no route {ends} was found among the many loops of this layout. Crop the layout."
    if train.stops and interlocking.routes(replace(train, stops=())).steps:
        stations = quoted((stop.station for stop in train.stops), "and then")
        return f"no route {ends} passes a platform of {stations}. Change its stops."
    return f"no route leads {ends} without reversing. Choose other borders, or connect them."

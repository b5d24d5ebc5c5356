"""What is wrong or doubtful in a project. An error stops it from being solved."""

from collections.abc import Callable, Iterable, Iterator

from pointwork.errors import quoted, refuse
from pointwork.interlocking.derive import Interlocking
from pointwork.interlocking.findings.doubts import doubts
from pointwork.interlocking.findings.finding import Finding, error, warning
from pointwork.interlocking.findings.no_route import NoRoute
from pointwork.interlocking.findings.operating import operating_findings
from pointwork.interlocking.findings.trains import train_findings
from pointwork.interlocking.network import Network
from pointwork.model.project import Platform, Project
from pointwork.model.suggesting import Suggester


def findings(
    project: Project, interlocking: Interlocking, between_trains: Callable[[], None] = lambda: None
) -> Iterator[Finding]:
    """`between_trains` may raise, to give up."""
    yield from layout_findings(project, interlocking)
    no_route, suggest = NoRoute(project, interlocking), Suggester()
    found: list[Finding] = []
    for train in project.trains:
        between_trains()
        found += train_findings(project, interlocking, train, no_route, suggest)
    found += operating_findings(project, interlocking)
    yield from found
    broken = {f.id for f in found if f.kind == "train" and f.severity == "error"}
    yield from doubts(project, interlocking, [t for t in project.trains if t.id not in broken])


def refuse_errors(found: Iterable[Finding]) -> None:
    refuse([finding.message for finding in found if finding.severity == "error"])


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
    """Walks from one of its two ends, along the only way on, until it has seen every edge."""
    if len(ends := network.platform_ends(platform)) != 2:
        return False
    node, unseen = ends[0].end, set(platform.edges)
    while len(legs := [leg for leg in network.leaving[node] if leg.edge in unseen]) == 1:
        unseen.remove(legs[0].edge)
        node = legs[0].end
    return not unseen

"""What an imported layout may still need before trains can be dispatched on it."""

from pointwork.interlocking.network import Network
from pointwork.model.project import Project


def lacks_borders(project: Project) -> bool:
    network = Network(project)
    return not network.borders and any(node.kind == "buffer" for node in project.nodes)


def lacks_signals(project: Project) -> bool:
    """Whether there is not even one main signal to every two switches."""
    return 2 * len(project.signals) < max(len(Network(project).switches), 1)

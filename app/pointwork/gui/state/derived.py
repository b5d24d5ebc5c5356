"""Everything that the window derives from a project after each edit."""

from dataclasses import dataclass, replace

from pointwork.editing.review import Remark, review
from pointwork.interlocking.derive import Interlocking, derive
from pointwork.interlocking.route_list import Route, list_routes
from pointwork.interlocking.table import InterlockingTable
from pointwork.model.project import Project


@dataclass(frozen=True, eq=False)
class Derived:
    project: Project
    interlocking: Interlocking
    table: InterlockingTable
    routes: list[Route]
    all_routes: bool
    remarks: list[Remark]

    @property
    def errors(self) -> list[str]:
        return [r.finding.message for r in self.remarks if r.finding.severity == "error"]


def same_layout(a: Project, b: Project) -> bool:
    keys = ("nodes", "edges", "signals", "platforms", "settings", "speed_limits", "rolling_stock")
    return all(getattr(a, key) == getattr(b, key) for key in keys)


def derive_all(project: Project, earlier: Derived | None = None) -> Derived:
    """An edit to the trains alone keeps what `earlier` knows of the layout."""
    if earlier is not None and same_layout(project, earlier.project):
        return replace(earlier, project=project, remarks=review(project, earlier.interlocking))
    interlocking = derive(project)
    routes, all_routes = list_routes(project, interlocking)
    table = InterlockingTable(interlocking)
    return Derived(project, interlocking, table, routes, all_routes, review(project, interlocking))

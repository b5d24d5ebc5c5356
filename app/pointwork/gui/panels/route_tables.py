"""The route list and the interlocking table. The row under the pointer lights up on the layout."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QEvent, QModelIndex, Signal

from pointwork.gui.state.derived import Derived
from pointwork.gui.state.document import Document
from pointwork.gui.widgets.tables import Rows, TableView
from pointwork.interlocking.network import Arc
from pointwork.interlocking.table import HEADER

# A table's rows: how many, each one's cells, each one's track, and whether these are all.
Listing = tuple[int, Callable[[int], Sequence[object]], Callable[[int], Sequence[Arc]], bool]


class PathTable(TableView):
    lit = Signal(object)  # arcs
    counted = Signal(str)

    def __init__(
        self,
        document: Document,
        header: Sequence[str],
        hint: str,
        listing: Callable[[Derived], Listing],
    ) -> None:
        self.rows = Rows(header)
        super().__init__(self.rows, hint)
        self._document, self._listing = document, listing
        self._arcs: Callable[[int], Sequence[Arc]] = lambda _: ()
        self.setMouseTracking(True)
        self.entered.connect(self._light)
        self.selectionModel().currentRowChanged.connect(self._light)
        document.derived_changed.connect(self._refresh)

    def _refresh(self) -> None:
        if (derived := self._document.derived) is not None:
            count, row, self._arcs, complete = self._listing(derived)
            self.rows.show_rows(count, row)
            self.counted.emit(f"{count}" if complete else f"{count}+")
            self.fit_columns()

    def _light(self, index: QModelIndex) -> None:
        self.lit.emit(self._arcs(index.row()) if index.isValid() and self._document.derived else ())

    def leaveEvent(self, event: QEvent) -> None:
        self.lit.emit(())


def route_list(document: Document) -> PathTable:
    def listing(derived: Derived) -> Listing:
        routes = derived.routes

        def row(i: int) -> Sequence[object]:
            route = routes[i]
            kind = "through" if route.through else "platform"
            return (
                route.origin,
                route.destination,
                kind,
                float(route.length_m),
                ", ".join(route.via),
            )

        return len(routes), row, lambda i: routes[i].arcs, derived.all_routes

    hint = "Routes appear here once track joins two borders."
    return PathTable(
        document, ("From", "To", "Kind", "Length (m)", "Platforms passed"), hint, listing
    )


def interlocking_table(document: Document) -> PathTable:
    def listing(derived: Derived) -> Listing:
        table = derived.table
        return (
            len(table.entries),
            table.row,
            lambda i: table.entries[i].section.arcs,
            table.complete,
        )

    return PathTable(document, HEADER, "Each way from signal to signal appears here.", listing)

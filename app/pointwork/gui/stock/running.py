"""Analyse > Run Train: one type of rolling stock over a running path."""

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from pointwork.editing.items import ids_of
from pointwork.editing.rolling_stock import stock_types, type_of
from pointwork.errors import InputError, quoted, sentence
from pointwork.formats.files import read_bytes
from pointwork.formats.notes import Note
from pointwork.formats.rolling_stock import read_running_paths
from pointwork.gui.export.commands import Exporting
from pointwork.gui.files.dialogs import FileDialogs
from pointwork.gui.look import Look
from pointwork.gui.state.document import Document
from pointwork.gui.stock.run_view import RunView
from pointwork.gui.widgets.form_dialog import FormDialog, Offer
from pointwork.gui.widgets.messages import tell
from pointwork.gui.work.background import Reading
from pointwork.gui.work.long_work import start_long_work
from pointwork.model.built_in_stock import DEFAULT_STOCK
from pointwork.model.project import RollingStock
from pointwork.model.running_path import RunningPath
from pointwork.running.single_run import Run, StalledError, fastest_run

_FILES = "railtoolkit running path (*.yaml *.yml *.json);;All files (*)"


class RunTrain:
    def __init__(
        self,
        window: QWidget,
        document: Document,
        dialogs: FileDialogs,
        exporting: Exporting,
        look: Look,
    ) -> None:
        self._window, self._document, self._dialogs = window, document, dialogs
        self._exporting, self._look = exporting, look
        self.reading = Reading()

    def start(self) -> None:
        if path := self._dialogs.source("Run Train: Open a Running Path", _FILES):
            self._read(path)

    def _read(self, path: Path) -> None:
        start_long_work(
            self._window,
            self.reading,
            f"Reading {path.name}",
            lambda _: read_running_paths(read_bytes(path)),
            lambda found: self._ask(*found),
            partial(self._refuse, f"{path.name} cannot be opened."),
        )

    def _ask(self, found: tuple[RunningPath, ...], notes: tuple[Note, ...]) -> None:
        project, chosen = self._document.project, ids_of(self._document.selection, "train")
        types, paths = stock_types(project), {path.id: path for path in found}

        def take(stock: str, path: str) -> None:
            for name, known, what in (stock, types, "stock type"), (path, paths, "path"):
                if name not in known:
                    raise InputError(f'there is no {what} "{name}". Use {quoted(known, "or")}.')
            start_long_work(
                self._window,
                self.reading,
                f"Running {stock}",
                lambda _: _run(types[stock], paths[path]),
                lambda run: RunView(self._window, run, self._exporting, self._look).show(),
                partial(self._refuse, f"{stock} does not reach the end."),
            )

        proposed = next((type_of(t) for t in project.trains if t.id in chosen), DEFAULT_STOCK)
        fields = {"&Stock type": proposed, "&Path": found[0].id}
        offers = {"&Stock type": Offer(list(types)), "&Path": Offer(list(paths))}
        lines = ["Finds the shortest running time from a stand to a stand, and its energy."]
        lines += [str(note) for note in notes if note.kind != "read"][:3]
        FormDialog(self._window, "Run Train", fields, take, offers, "\n".join(lines)).open()

    def _refuse(self, headline: str, error: InputError) -> None:
        tell(self._window, headline, sentence(str(error)))


def _run(stock: RollingStock, path: RunningPath) -> Run:
    try:
        return fastest_run(stock, path)
    except StalledError as stall:
        raise InputError(str(stall)) from None

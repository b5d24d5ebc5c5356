"""Shows the fastest run of one train: its figures, its speed, and its timed points."""

from functools import partial
from pathlib import Path

from msgspec.structs import astuple
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QVBoxLayout, QWidget

from pointwork.formats.files import write_atomically
from pointwork.formats.reports.run_files import profile_csv
from pointwork.gui.export.commands import CSV, STILLS, Exporting
from pointwork.gui.export.kinds import STILL_FORMATS, format_of
from pointwork.gui.look import Look
from pointwork.gui.pictures import encode, figure_picture
from pointwork.gui.stock.figures import run_speed
from pointwork.gui.theme import LIGHT
from pointwork.gui.widgets.controls import plain_label
from pointwork.gui.widgets.figure_view import FigureView
from pointwork.gui.widgets.tables import Rows, TableView
from pointwork.running.single_run import Run


class RunView(QDialog):
    def __init__(self, parent: QWidget, run: Run, exporting: Exporting, look: Look) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"{run.train} on {run.path}")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._run = run
        self.summary = (
            f"Running time {run.running_time_s:.1f} s, energy at the wheel {run.energy_mj:.1f} MJ, "
            f"length {run.length_m / 1000:.3f} km, top speed {run.top_speed_kmh:.1f} km/h"
        )
        view = FigureView(look, partial(run_speed, run))
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.close)
        self.export = buttons.addButton("&Export…", buttons.ButtonRole.ActionRole)
        self.export.clicked.connect(lambda: exporting.export("Run", [CSV, *STILLS], self._write))
        page = QVBoxLayout(self)
        page.addWidget(plain_label(f"{self.summary}.", wrap=True))
        page.addWidget(view, 3)
        if run.points:
            rows = Rows(("Point", "At (m)", "Passed by", "Time (s)", "Speed (km/h)"))
            rows.show_rows(
                len(run.points),
                lambda i: ["" if cell is None else cell for cell in astuple(run.points[i])],
            )
            page.addWidget(table := TableView(rows, ""), 1)
            rows.setParent(table)
            table.horizontalHeader().setStretchLastSection(False)
            table.fit_columns()
        page.addWidget(buttons)
        self.resize(760, 560)
        view.redraw()

    def _write(self, path: Path) -> None:
        if (kind := format_of(path, ("csv", *STILL_FORMATS))) == "csv":
            data = profile_csv(self._run)
        else:
            figure = run_speed(self._run, LIGHT)
            data = encode(figure_picture(self.windowTitle(), self.summary, figure), kind)
        write_atomically(path, data)

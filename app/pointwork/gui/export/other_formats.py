"""Exports a project or a DISPLIB problem in another program's format."""

from PySide6.QtWidgets import QWidget

from pointwork import exchange
from pointwork.errors import sentence
from pointwork.gui.files.dialogs import FileDialogs
from pointwork.gui.widgets.messages import tell
from pointwork.gui.work.background import Background
from pointwork.gui.work.long_work import start_long_work
from pointwork.model.displib import DisplibProblem
from pointwork.model.project import Project

_FILTERS = {
    "Infrastructure": ["railML 2 (*.railml)", "GraphML (*.graphml)", "GeoJSON (*.geojson)"],
    "Timetable": ["Excel workbook (*.xlsx)", "CSV table (*.csv)"],
    "MILP": ["LP model (*.lp)", "MPS model (*.mps)"],
}


def export_file(
    window: QWidget,
    background: Background,
    dialogs: FileDialogs,
    what: str,
    item: Project | DisplibProblem,
    stem: str,
) -> None:
    if (path := dialogs.target(f"Export {what}", stem, _FILTERS[what])) is None:
        return

    def done(notes: list[str]) -> None:
        dialogs.confirm(path)
        if notes:
            tell(window, f"Wrote {path.name}.", "\n\n".join(map(sentence, notes)), warning=False)

    start_long_work(
        window,
        background,
        f"Writing {path.name}",
        lambda progress: exchange.export(item, path, progress),
        done,
        lambda error: tell(window, "Nothing was written.", str(error)),
    )

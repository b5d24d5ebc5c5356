"""Starts Qt, and runs the window."""

import gc
import os
import signal
import sys
import traceback
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QTimer
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from pointwork.bundled import RESOURCES
from pointwork.dispatch.engines.search.warming import compiling_ahead
from pointwork.gui.preferences import Preferences, default_folder
from pointwork.gui.widgets.messages import tell

_COLLECT_EVERY_MS = 500


def start_qt(*arguments: str) -> QApplication:
    os.environ["QT_API"] = "pyside6"  # QtAwesome and pyqtgraph might pick another binding
    os.environ["PYQTGRAPH_QT_LIB"] = "PySide6"
    existing = QApplication.instance()
    return (
        existing if isinstance(existing, QApplication) else QApplication(["pointwork", *arguments])
    )


def run(file: Path | None) -> int:
    application = start_qt()
    from pointwork.gui.window import Window

    application.setApplicationName("Pointwork")
    application.setWindowIcon(QIcon(str(RESOURCES / "icon.svg")))
    application.setStyle("Fusion")
    window = Window(Preferences(default_folder()))

    def on_error(
        kind: type[BaseException], error: BaseException, trace: TracebackType | None
    ) -> None:
        traceback.print_exception(kind, error, trace)
        tell(
            window,
            "Something went wrong in Pointwork.",
            f"{kind.__name__}: {error}\n\nThe project is still open.",
        )

    sys.excepthook = on_error
    signal.signal(signal.SIGINT, lambda *_: QTimer.singleShot(0, window.close))
    # Garbage is collected on this thread only: a widget that is freed on another one crashes Qt.
    gc.disable()
    collector = QTimer(window, interval=_COLLECT_EVERY_MS)
    collector.timeout.connect(_collect)
    collector.start()
    window.show()

    def begin() -> None:
        window.filing.offer_recovery()
        if file is not None and not window.document.modified:
            window.filing.open(file)

    QTimer.singleShot(0, begin)
    with compiling_ahead():
        return application.exec()


def _collect() -> None:
    due = [
        i
        for i, (n, most) in enumerate(zip(gc.get_count(), gc.get_threshold(), strict=True))
        if n > most
    ]
    if due:
        gc.collect(due[-1])

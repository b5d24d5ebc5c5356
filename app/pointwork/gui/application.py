"""Starts Qt, and runs the window."""

import gc
import os
import signal
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from pointwork import log
from pointwork.bundled import RESOURCES
from pointwork.dispatch.engines.processes.warming import compiling_ahead
from pointwork.gui.preferences import Preferences
from pointwork.gui.unexpected import UnexpectedErrors, describe, error_box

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
    application.setApplicationName("Pointwork")
    application.setWindowIcon(QIcon(str(RESOURCES / "icon.svg")))
    application.setStyle("Fusion")
    UnexpectedErrors(application).catch_all()
    try:
        from pointwork.gui.window import Window

        window = Window(Preferences(log.data_folder()))
    except Exception as error:  # there may be no terminal to say so
        error_box("Pointwork cannot start.", describe(error)).exec()
        return log.EXIT_STATUS
    signal.signal(signal.SIGINT, lambda *_: QTimer.singleShot(0, window.close))
    # Garbage is collected on this thread only: a widget that is freed on another one crashes Qt.
    gc.disable()
    collector = QTimer(window, interval=_COLLECT_EVERY_MS)
    collector.timeout.connect(_collect)
    collector.start()
    window.show()
    QTimer.singleShot(0, lambda: window.filing.begin(file))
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

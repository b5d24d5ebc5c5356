"""Opens the real window, and times frames from the input to the finished paint."""

import gc
import resource
import statistics
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QApplication

from pointwork.gui.preferences import Preferences
from pointwork.gui.window import Window


def open_window() -> Window:
    application = QApplication.instance() or QApplication([])
    application.setStyle("Fusion")
    gc.disable()  # as the application does, which collects between events
    window = Window(Preferences(Path(tempfile.mkdtemp())))
    window.dispatcher.automatic = False
    window.showMaximized()
    settle(0.5)
    return window


def settle(seconds: float, until: Callable[[], object] = lambda: True) -> None:
    end = time.perf_counter() + seconds
    while time.perf_counter() < end or not until():
        QApplication.processEvents()
        time.sleep(0.0005)


def report_frames(name: str, step: Callable[[int], None], count: int = 60) -> None:
    times_s = []
    for i in range(count):
        started = time.perf_counter()
        step(i)
        QApplication.processEvents()  # a chart only schedules its paint in the first round
        QApplication.processEvents()
        times_s.append(time.perf_counter() - started)
    rate, slowest_ms = 1 / statistics.fmean(times_s), max(times_s) * 1000
    print(f"{name}: {rate:.0f} frames/s, slowest {slowest_ms:.0f} ms")


def report_memory() -> None:
    print(f"peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")

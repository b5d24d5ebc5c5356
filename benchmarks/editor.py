"""Launch time, derivation after an edit, and frame rates on 10,000 edges. Needs a display."""

import os
import statistics
import subprocess
import sys
import tempfile
import time

from parts.frames import open_window, report_frames, report_memory, settle
from parts.layouts import single_lines
from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QApplication

import pointwork
from pointwork.editing.items import Ref
from pointwork.editing.track import arranging

# The real command, which ends once its window is on screen and the event loop is idle.
LAUNCH = """
import os, sys
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication
from pointwork.cli import main

def loop(self, run=QApplication.exec):
    shown = lambda: any(window.isExposed() for window in self.topLevelWindows())
    timer = QTimer(interval=1)
    timer.timeout.connect(lambda: shown() and (self.processEvents(), os._exit(0)))
    timer.start()
    return run()

QApplication.exec = loop
main()
"""


def launch() -> None:
    times_s = []
    for _ in range(5):
        started = time.perf_counter()
        fresh = os.environ | {"XDG_DATA_HOME": tempfile.mkdtemp()}
        subprocess.run([sys.executable, "-c", LAUNCH], check=True, env=fresh)
        times_s.append(time.perf_counter() - started)
    print(f"launch: median {statistics.median(times_s):.2f} s, slowest {max(times_s):.2f} s")


def derivation(name: str, edits: int) -> None:
    document = window.document
    settle(0.2, lambda: document.derived)
    times_s = []
    for node in document.project.nodes[:edits]:
        started, refs = time.perf_counter(), frozenset([Ref("node", node.id)])
        document.apply("Move", lambda project, refs=refs: arranging.move(project, refs, (0, 1)))
        applied_s = time.perf_counter() - started
        settle(0, lambda: document.derived)
        times_s.append(time.perf_counter() - started)
    print(
        f"edit to derived, {name}: median {statistics.median(times_s) * 1000:.0f} ms, "
        f"slowest {max(times_s) * 1000:.0f} ms; the edit itself {applied_s * 1000:.0f} ms"
    )


def send(kind: QEvent.Type, at: QPointF, button: Qt.MouseButton) -> None:
    changed = Qt.NoButton if kind == QEvent.MouseMove else button
    QApplication.sendEvent(canvas, QMouseEvent(kind, at, at, changed, button, Qt.NoModifier))


def drag(name: str, start: QPointF, button: Qt.MouseButton) -> None:
    send(QEvent.MouseButtonPress, start, button)
    report_frames(name, lambda i: send(QEvent.MouseMove, start + QPointF(3 * i + 9, i), button))
    canvas.tool.cancel()
    send(QEvent.MouseButtonRelease, start, button)


launch()
window = open_window()
canvas = window.canvas
window.document.open(
    pointwork.load(next(p for p in pointwork.samples() if p.stem == "junction")), None
)
derivation("junction", 30)

window.document.open(project := single_lines(40, 25), None)
derivation(f"{len(project.edges)} edges", 3)
print(f"canvas: {canvas.width()} × {canvas.height()} pixels")
for notches in 0, 4, 7, 10:
    canvas.fit()
    canvas.zoom(notches)
    settle(0.3)
    seen = f"{len(canvas.shapes.lines_in(canvas.view.box()))} edges in view"
    node = canvas.picker().node_near(canvas.view.centre, 400)
    drag(
        f"drag a node, {seen}",
        canvas.view.to_screen(canvas.shapes.network.point(node)),
        Qt.LeftButton,
    )
    window.document.select(arranging.everything(project))
    drag(
        f"drag everything, {seen}",
        canvas.view.to_screen(canvas.shapes.network.point(node)),
        Qt.LeftButton,
    )
    window.document.select([])
    drag(f"pan, {seen}", QPointF(200, 100), Qt.RightButton)
    settle(0.3)
    report_frames(f"zoom, {seen}", lambda i: canvas.zoom(0.1 if i < 30 else -0.1))
report_memory()
sys.stdout.flush()
os._exit(0)

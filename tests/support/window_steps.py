"""Steps that many tests of the window take."""

from PySide6.QtCore import QEvent, QPointF, Qt, QTimer
from PySide6.QtGui import QKeySequence, QMouseEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialog, QMessageBox

from pointwork.gui.work.background import Background

PATIENCE_MS = 60_000


def open_file(qtbot, window, path):
    with qtbot.waitSignal(window.document.opened, timeout=PATIENCE_MS):
        window.filing.open(path)
    qtbot.wait(1)


def solve(qtbot, window, method="fifo"):
    choice = window.solve_controls.method
    choice.setCurrentIndex(choice.findData(method))
    with qtbot.waitSignal(window.dispatcher.finished, timeout=PATIENCE_MS) as finished:
        window.commands["solve"].trigger()
    return finished.args[0]


def finish_work(qtbot, window):
    """Waits for all that the window does in the background, reading files included."""
    readers = QApplication.instance().findChildren(Background)
    qtbot.waitUntil(
        lambda: not any(own.busy for own in [*readers, *window.findChildren(Background)]),
        timeout=PATIENCE_MS,
    )


def dismiss_message(qtbot, window):
    """Waits for a message box, closes it, and returns its text."""

    def shown():
        return [box for box in window.findChildren(QMessageBox) if box.isVisible()]

    qtbot.waitUntil(lambda: bool(shown()), timeout=PATIENCE_MS)
    box = shown()[0]
    text = box.text()
    box.accept()
    return text


def colour_at(canvas, point):
    return canvas.grab().toImage().pixelColor(canvas.view.to_screen(point).toPoint()).name()


def pixel_of(chart, u, v):
    point = chart.getPlotItem().vb.mapViewToScene(QPointF(*chart._xy(u, v)))
    return QPointF(chart.mapFromScene(point))


def control(window, label):
    """Of the inspector."""
    rows = zip(window.inspector._fields, window.inspector._controls, strict=True)
    return next(own for field, own in rows if field.label == label)


def focus(qtbot, window):
    window.activateWindow()
    qtbot.waitUntil(window.isActiveWindow)


def answer_next_question(window, answer):
    """Returns a list that gets the question's text."""
    asked = []

    def try_to_answer():
        box = QApplication.activeModalWidget()
        if isinstance(box, QMessageBox):
            timer.stop()
            asked.append(box.text())
            button = next(b for b in box.buttons() if b.text().replace("&", "") == answer)
            QTest.mouseClick(button, Qt.LeftButton)

    timer = QTimer(window, interval=1)
    timer.timeout.connect(try_to_answer)
    timer.start()
    return asked


class User:
    """Sends mouse and key events. Points are in the drawing's coordinates."""

    def __init__(self, qtbot, window):
        self.qtbot, self.window, self.canvas = qtbot, window, window.canvas

    @property
    def project(self):
        return self.window.document.project

    def keys(self, *sequences):
        for sequence in sequences:
            QTest.keySequence(QApplication.focusWidget() or self.window, QKeySequence(sequence))
            self.qtbot.wait(1)

    def type(self, text):
        for character in text:  # the focus moves when the first one opens an editor
            QTest.keyClicks(QApplication.focusWidget(), character)

    def _pixel(self, point):
        return self.canvas.view.to_screen(point).toPoint()

    def hover(self, point, held=Qt.NoButton):
        at = QPointF(self._pixel(point))
        QApplication.sendEvent(
            self.canvas, QMouseEvent(QEvent.MouseMove, at, at, Qt.NoButton, held, Qt.NoModifier)
        )
        self.canvas.repaint()

    def click(self, *points, modifier=Qt.NoModifier):
        self.canvas.setFocus()
        for point in points:
            self.hover(point)
            QTest.mouseClick(self.canvas, Qt.LeftButton, modifier, self._pixel(point))

    def double_click(self, point):
        self.click(point)
        QTest.mouseDClick(self.canvas, Qt.LeftButton, Qt.NoModifier, self._pixel(point))

    def drag(self, start, end, key_on_the_way=None, button=Qt.LeftButton):
        self.canvas.setFocus()
        QTest.mousePress(self.canvas, button, Qt.NoModifier, self._pixel(start))
        last = self._pixel(end)
        self.hover(end, button)
        if key_on_the_way:
            self.keys(key_on_the_way)
        QTest.mouseRelease(self.canvas, button, Qt.NoModifier, last)

    def draw(self, *points):
        self.keys("T")
        self.click(*points)
        self.keys("Return")

    def fill_form(self, *texts):
        (dialog,) = (d for d in self.window.findChildren(QDialog) if d.isVisible())
        for field, text in zip(dialog.inputs, texts, strict=False):
            field.selectAll()
            QTest.keyClicks(field, text)
        QTest.keyClick(dialog, Qt.Key_Return)
        if not dialog.isVisible():
            focus(self.qtbot, self.window)
        return dialog

    def set_field(self, label, text):
        control(self.window, label).setFocus()
        self.keys("Ctrl+A")
        self.type(text)
        self.keys("Return")
        self.canvas.setFocus()

    def click_cell(self, table, row, column):
        table.scrollTo(index := table.model().index(row, column))
        table.setFocus()
        QTest.mouseClick(
            table.viewport(), Qt.LeftButton, Qt.NoModifier, table.visualRect(index).center()
        )

    def derived(self):
        self.qtbot.waitUntil(lambda: self.window.document.derived is not None, timeout=PATIENCE_MS)
        return self.window.document.derived

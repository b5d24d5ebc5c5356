"""Steps that many tests of the window take."""

from PySide6.QtWidgets import QMessageBox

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

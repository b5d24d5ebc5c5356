"""Message boxes. Their text is always plain, since it quotes names that users typed."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox, QWidget

Button = QMessageBox.StandardButton


def _box(parent: QWidget | None, icon: QMessageBox.Icon, headline: str, text: str) -> QMessageBox:
    box = QMessageBox(icon, "Pointwork", f"{headline}\n\n{text}".strip(), parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return box


def tell(parent: QWidget | None, headline: str, text: str, warning: bool = True) -> None:
    """Returns at once, so it is safe to call while other work is under way."""
    box = _box(
        parent,
        QMessageBox.Icon.Warning if warning else QMessageBox.Icon.Information,
        headline,
        text,
    )
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()


def ask(parent: QWidget, headline: str, text: str, buttons: Button, default: Button) -> Button:
    box = _box(parent, QMessageBox.Icon.Question, headline, text)
    box.setStandardButtons(buttons)
    box.setDefaultButton(default)
    answer = Button(box.exec())
    box.deleteLater()
    return answer

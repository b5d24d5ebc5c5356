"""Message boxes. Their text is always plain, since it quotes names that users typed."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox, QWidget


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


def ask(parent: QWidget, headline: str, text: str, *answers: str) -> str:
    """The first answer is the default, and the last is what Esc gives."""
    box = _box(parent, QMessageBox.Icon.Question, headline, text)
    role = QMessageBox.ButtonRole
    roles = [role.AcceptRole, *[role.DestructiveRole] * (len(answers) - 2), role.RejectRole]
    buttons = [box.addButton(f"&{answer}", own) for answer, own in zip(answers, roles, strict=True)]
    box.setDefaultButton(buttons[0])
    box.setEscapeButton(buttons[-1])
    box.exec()
    clicked = box.clickedButton()
    box.deleteLater()
    return next(
        (a for a, button in zip(answers, buttons, strict=True) if button is clicked), answers[-1]
    )

"""What the keyboard's focus means for text that is being typed."""

from PySide6.QtWidgets import QApplication


def finish_typing() -> None:
    """Text that is still being typed in a field counts as entered."""
    if (focus := QApplication.focusWidget()) is not None and focus.inherits("QLineEdit"):
        focus.clearFocus()

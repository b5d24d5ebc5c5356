"""The strip above the layout that says why there is no plan, for as long as that holds."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel

from pointwork.gui.look import Look
from pointwork.gui.state.document import Document


class NoPlan(QLabel):
    def __init__(self, document: Document, look: Look) -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText, wordWrap=True)
        self._document, self._look = document, look
        self.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # the keys stay with the canvas
        document.plan_changed.connect(self._refresh)
        look.changed.connect(self._recolour)
        self._recolour()
        self.hide()

    def _refresh(self) -> None:
        reason = self._document.why_no_plan
        self.setText("" if reason is None else f"There is no plan: {reason}")
        self.setVisible(reason is not None)

    def _recolour(self) -> None:
        theme = self._look.theme
        self.setStyleSheet(
            f"background: {theme.panel}; color: {theme.ink}; padding: 6px 10px;"
            f"border: 2px solid {theme.warning}"
        )

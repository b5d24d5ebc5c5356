"""A reader for the Markdown pages that come with Pointwork."""

import re
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import Any

from PySide6.QtCore import QMargins, QSize, Qt, QUrl
from PySide6.QtGui import (
    QDesktopServices,
    QImage,
    QKeySequence,
    QTextBlock,
    QTextCharFormat,
    QTextCursor,
    QTextDocument,
    QTextTable,
)
from PySide6.QtWidgets import QLineEdit, QMainWindow, QTextBrowser, QWidget

from pointwork.bundled import README
from pointwork.gui.commands.actions import icon
from pointwork.gui.widgets.controls import bring_forward, named
from pointwork.gui.widgets.messages import tell

_Key = QKeySequence.StandardKey
_ANY_TYPE = QTextDocument.ResourceType.UnknownResource
_SIZE = QSize(960, 860)
_FRAME = QMargins(0, 40, 0, 20)
_MARGIN_PX = 24


class Manual(QMainWindow):
    def __init__(self, owner: QWidget) -> None:
        # With no parent, or it would always cover the window that it describes.
        super().__init__()
        self.setAttribute(Qt.WidgetAttribute.WA_QuitOnClose, False)
        owner.destroyed.connect(self.deleteLater)
        self.setWindowTitle("Pointwork Manual")
        self.page = page = _Page()
        self.setCentralWidget(page)
        bar = self.addToolBar("Manual")
        bar.setMovable(False)
        bar.toggleViewAction().setVisible(False)
        bar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        for text, picture, key, go, available in (
            ("Back", "arrow-left", _Key.Back, page.backward, page.backwardAvailable),
            ("Forward", "arrow-right", _Key.Forward, page.forward, page.forwardAvailable),
        ):
            action = bar.addAction(icon(picture), text, go)
            action.setShortcuts(key)
            action.setEnabled(False)
            available.connect(action.setEnabled)
        bar.addAction(icon("format-list-bulleted"), "Contents", self._show_contents)
        self.finder = named(QLineEdit(placeholderText="Find in this page"), "Find in this page")
        self.finder.setMaximumWidth(240)
        self.finder.returnPressed.connect(self._find)
        bar.addWidget(self.finder)
        self.addAction("Find", QKeySequence(_Key.Find), self.finder.setFocus)
        self.addAction("Close", QKeySequence(_Key.Close), self.close)
        self.resize(self.screen().availableSize().shrunkBy(_FRAME).boundedTo(_SIZE))

    def show_page(self, path: Path) -> None:
        bring_forward(self)
        self.page.follow(QUrl.fromLocalFile(path))
        self.page.setFocus()

    def _show_contents(self) -> None:
        self.page.follow(QUrl.fromLocalFile(README).resolved(QUrl("#manual")))

    def _find(self) -> None:
        if not self.page.find(self.finder.text()):
            self.page.moveCursor(QTextCursor.MoveOperation.Start)
            self.page.find(self.finder.text())


class _Page(QTextBrowser):
    def __init__(self) -> None:
        super().__init__(openLinks=False)
        self.setFrameShape(QTextBrowser.Shape.NoFrame)
        self.document().setDocumentMargin(_MARGIN_PX)
        self.anchorClicked.connect(self.follow)

    def follow(self, link: QUrl) -> None:
        url = self.source().resolved(link)
        path = Path(url.toLocalFile())
        if url.isLocalFile() and not path.exists():
            tell(self, f"{path.name} is not part of this installation.", "")
        elif url.isLocalFile() and path.suffix == ".md":
            self.setSource(url)
        else:
            QDesktopServices.openUrl(url)

    def doSetSource(self, name: QUrl | str, type: QTextDocument.ResourceType = _ANY_TYPE) -> None:
        super().doSetSource(name, type)
        self._dress()
        if fragment := QUrl(name).fragment():
            self.scrollToAnchor(fragment)

    def loadResource(self, type: int, name: QUrl | str) -> Any:
        """Pictures are scaled here, since Qt would do it coarsely."""
        if type != QTextDocument.ResourceType.ImageResource.value:
            return super().loadResource(type, name)
        image = QImage(self.source().resolved(name).toLocalFile())
        room = self.width() - 3 * _MARGIN_PX
        if image.width() > room:
            ratio = self.devicePixelRatioF()
            smooth = Qt.TransformationMode.SmoothTransformation
            image = image.scaledToWidth(round(room * ratio), smooth)
            image.setDevicePixelRatio(ratio)
        return image

    def _dress(self) -> None:
        """Qt's Markdown gives headings no anchors, and leaves little room."""
        for block in self._blocks():
            if block.blockFormat().headingLevel():
                cursor, spacing, anchor = QTextCursor(block), block.blockFormat(), QTextCharFormat()
                spacing.setTopMargin(16)
                spacing.setBottomMargin(6)
                cursor.setBlockFormat(spacing)
                anchor.setAnchor(True)
                anchor.setAnchorNames([_anchor(block.text())])
                cursor.movePosition(cursor.MoveOperation.NextCharacter, cursor.MoveMode.KeepAnchor)
                cursor.mergeCharFormat(anchor)
        for table in self.document().rootFrame().childFrames():
            if isinstance(table, QTextTable):
                self._rule(table)

    def _rule(self, table: QTextTable) -> None:
        frame = table.format()
        frame.setBorder(0)
        frame.setBorderCollapse(True)
        frame.setCellPadding(4)
        frame.setTopMargin(6)
        frame.setBottomMargin(6)
        table.setFormat(frame)
        for row, column in product(range(table.rows()), range(table.columns())):
            cell = table.cellAt(row, column)
            line = cell.format().toTableCellFormat()
            line.setBottomBorder(1)
            line.setBottomBorderStyle(frame.BorderStyle.BorderStyle_Solid)
            line.setBottomBorderBrush(self.palette().mid())
            cell.setFormat(line)

    def _blocks(self) -> Iterator[QTextBlock]:
        block = self.document().begin()
        while block.isValid():
            yield block
            block = block.next()


def _anchor(heading: str) -> str:
    """As GitHub names it."""
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")

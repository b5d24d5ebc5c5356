"""Maps a Figure to pixels, and writes its names there."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QFontMetricsF, QImage, QPainter, QTransform

from pointwork.gui.charts.figure import Figure, Quads, quads
from pointwork.gui.theme import faded


class Page:
    """Maps a figure's rows to pixels, and cuts them to the view."""

    def __init__(self, transform: QTransform, view: QRectF, order: list[int]) -> None:
        self.rect = transform.mapRect(view)
        self._transform, self._view, self._order = transform, view, order
        self.scale = np.array([transform.m11(), transform.m22()] * 2)
        self._shift = np.array([transform.dx(), transform.dy()] * 2)
        self._low, self._high = (
            np.array(self.rect.topLeft().toTuple()),
            np.array(self.rect.bottomRight().toTuple()),
        )
        u0, v0, u1, v1 = np.array([view.left(), view.top(), view.right(), view.bottom()])[
            order
        ].tolist()
        self.extent = min(u0, u1), max(u0, u1), min(v0, v1), max(v0, v1)
        self.px_per_u, self.px_per_v = np.abs(self.scale[order[:2]]).tolist()

    def place(self, rows: Quads) -> Quads:
        placed: Quads = rows[:, self._order] * self.scale + self._shift
        return placed

    def widened(self, share: float) -> "Page":
        dx, dy = self._view.width() * share, self._view.height() * share
        return Page(self._transform, self._view.adjusted(-dx, -dy, dx, dy), self._order)

    def rect_of(self, other: "Page") -> QRectF:
        """Where the other page's part of the figure lies on this one."""
        return self._transform.mapRect(other._view)

    def boxes(self, rows: Quads) -> Quads:
        """As x, y, width and height."""
        corners = self.place(rows).reshape(-1, 2, 2).clip(self._low, self._high)
        placed = np.hstack([corners.min(axis=1), np.ptp(corners, axis=1)])
        return placed[np.flatnonzero((placed[:, 2:] > 0).all(axis=1))]

    def smear(self, layers: Sequence[tuple[Quads, QColor]]) -> QImage:
        """The pixels that boxes cover, for more boxes than can be drawn one by one.

        A later layer hides an earlier one.
        """
        width, height = int(self.rect.width()) + 2, int(self.rect.height()) + 2
        pixels = np.zeros((height, width), np.uint8)
        for number, (rows, _) in enumerate(layers, 1):
            boxes = self.boxes(rows)
            near = (boxes[:, :2] - self._low).astype(int)
            far = np.ceil(boxes[:, :2] + boxes[:, 2:] - self._low).astype(int)
            _fill(pixels, near, far, number)
        image = QImage(pixels.tobytes(), width, height, width, QImage.Format.Format_Indexed8).copy()
        image.setColorTable([0, *(colour.rgba() for _, colour in layers)])
        return image

    def lines(self, rows: Quads) -> Quads:
        placed = self.place(rows)
        starts, steps = placed[:, :2], placed[:, 2:] - placed[:, :2]
        steps = np.where(steps == 0, 1e-9, steps)
        crossings = np.stack([(self._low - starts) / steps, (self._high - starts) / steps])
        enters = crossings.min(axis=0).max(axis=1, keepdims=True).clip(min=0)
        leaves = crossings.max(axis=0).min(axis=1, keepdims=True).clip(max=1)
        parts: Quads = np.hstack([starts + enters * steps, starts + leaves * steps])
        return parts[np.flatnonzero(enters < leaves)]


def _fill(
    pixels: NDArray[np.uint8], near: NDArray[np.int_], far: NDArray[np.int_], value: int
) -> None:
    """Small boxes are quickest pixel by pixel, and large ones by summing over the page."""
    (x0, y0), (x1, y1) = near.T, far.T
    areas = (x1 - x0) * (y1 - y0)
    if areas.sum() < pixels.size // 4:
        box = np.repeat(np.arange(len(areas)), areas)
        down, across = np.divmod(
            np.arange(len(box)) - (areas.cumsum() - areas)[box], (x1 - x0)[box]
        )
        pixels[y0[box] + down, x0[box] + across] = value
        return
    edges = np.zeros(pixels.shape, np.int16)
    for ys, xs, sign in (y0, x0, 1), (y0, x1, -1), (y1, x0, -1), (y1, x1, 1):
        np.add.at(edges, (ys, xs), np.int16(sign))
    pixels[edges.cumsum(axis=0, dtype=np.int16).cumsum(axis=1, dtype=np.int16) != 0] = value


class Namer:
    """Writes names where they cover no other."""

    def __init__(self, painter: QPainter, page: Page, paper: str) -> None:
        self._painter, self._page, self._paper = painter, page, paper
        self._metrics = QFontMetricsF(painter.font())
        self._taken: list[QRectF] = []

    def write(self, figure: Figure, traces: list[str]) -> None:
        page = self._page
        for name in traces:
            rows, colour = figure.traces[name]
            self._first_free(name, colour, self._along(page.lines(rows)))
        u0, u1, v0, v1 = page.extent
        # On a scale of rows, a name also needs a row as high as itself.
        has_rows = (figure.u.kind, figure.v.kind) == ("clock", "names")
        rows_fit = not has_rows or page.px_per_v >= self._metrics.height()
        for text, colour, (u, v), room in figure.labels if rows_fit else ():
            if room * page.px_per_u > 7 * len(text) + 4 and u0 <= u <= u1 and v0 <= v <= v1:
                x, y, _, _ = page.place(quads([(u, v, u, v)]))[0]
                self._first_free(text, colour, iter([QPointF(x, y)]))

    def _along(self, line: Quads) -> Iterator[QPointF]:
        along = np.concatenate([[0], np.hypot(*(line[:, 2:] - line[:, :2]).T).cumsum()])
        for distance in np.arange(1.5, 12, 1.5) * self._metrics.height():
            if distance <= along[-1]:
                x, y = (
                    np.interp(distance, along, np.append(line[:, i], line[-1, i + 2]))
                    for i in (0, 1)
                )
                yield QPointF(float(x), float(y))

    def _first_free(self, text: str, colour: str, centres: Iterator[QPointF]) -> None:
        rect = QRectF(0, 0, self._metrics.horizontalAdvance(text) + 4, self._metrics.height())
        for centre in centres:
            rect.moveCenter(centre)
            if self._page.rect.contains(rect) and not any(map(rect.intersects, self._taken)):
                self._taken.append(rect)
                self._painter.fillRect(rect, faded(self._paper, 0.85))
                self._painter.setPen(QColor(colour))
                self._painter.drawText(
                    QPointF(rect.left() + 2, rect.top() + self._metrics.ascent()), text
                )
                return

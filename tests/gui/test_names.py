import pytest
import shapely
from PySide6.QtGui import QImage, QPainter

from pointwork.gui.canvas.brush import Brush
from pointwork.gui.canvas.layout_painting import legible_width, paint_layout
from pointwork.gui.canvas.shapes import Shapes
from pointwork.gui.canvas.viewport import Viewport
from pointwork.gui.theme import LIGHT
from support.projects import case, layout, project_of

pytestmark = pytest.mark.usefixtures("qapp")


def parallel_tracks(count, length):
    nodes, edges = {}, {}
    for row in range(count):
        names = [f"Westbound_{row}", f"a{row}", f"b{row}", f"Eastbound_{row}"]
        nodes |= {name: (i * length / 3, 80 * row) for i, name in enumerate(names)}
        edges |= {f"{names[i]}-{names[i + 1]}": 400 for i in range(3)}
    data = layout(nodes, edges, "b0>Eastbound_0 b1>Eastbound_1", [("Old Town", "a1-b1")])
    data["signals"][0]["id"], data["signals"][1]["id"] = "s7144673708", "P2"
    data["platforms"][0]["id"] = "Old_Town_2"
    return Shapes(project_of(data))


def written(shapes, view):
    """The places of the names, by their text."""
    found = {}

    class Recorder(Brush):
        def label(self, text, *arguments, **options):
            if rect := super().label(text, *arguments, **options):
                found[text] = rect
            return rect

    image = QImage(view.width, view.height, QImage.Format_RGB32)
    with QPainter(image) as painter:
        paint_layout(Recorder(painter, view, LIGHT, shapes.grain), shapes, lit=False)
    return found


def test_long_names_have_room_in_a_fitted_view_and_cover_no_track():
    shapes = parallel_tracks(12, 3000)
    view = Viewport(1200, 800).fitted(shapes.bounds)
    names = written(shapes, view)
    assert set(names) == {*shapes.network.borders, "Old Town", "2", "P2"}
    tracks = shapely.MultiLineString(
        [[view.to_screen(point).toTuple() for point in line] for line in shapes.lines.values()]
    )
    assert not any(shapely.box(*rect.getCoords()).intersects(tracks) for rect in names.values())


def test_a_serial_number_is_written_only_from_close_by():
    shapes = parallel_tracks(12, 3000)
    assert "s7144673708" in written(shapes, Viewport(1200, 800, (2000, 0), 2.0))


def test_only_a_large_layout_gets_a_wider_picture():
    assert legible_width(Shapes(project_of(case("meet"))), 1200) == 1200
    shapes = parallel_tracks(12, 12_000)
    width = legible_width(shapes, 1200)
    assert "P2" not in written(shapes, Viewport(1200, 400).fitted(shapes.bounds))
    assert "P2" in written(shapes, Viewport(width, 500).fitted(shapes.bounds))

"""Writes docs/images anew, by taking the window through the tutorial. Needs no display.

Run it with the Python of an environment that has the `test` extra.
"""

import gc
import os
import sys
import tempfile
from pathlib import Path

from PIL import Image, ImageQt
from PySide6.QtCore import QRect
from pytestqt.qt_compat import qt_api
from pytestqt.qtbot import QtBot

import pointwork
from pointwork.gui.application import start_qt
from pointwork.gui.preferences import Preferences

DOCS = Path(__file__).resolve().parent
IMAGES = DOCS / "images"
sys.path.insert(0, str(DOCS.parent / "tests"))

from support import tutorial, window_steps  # noqa: E402

SIZE = 1366, 768
ANIMATION_SIZE = 1024, 576
PLAYBACK_FRAMES = 70
COMMON_COLOURS = 48


class FilmedUser(window_steps.User):
    """Takes a frame after each gesture."""

    def __init__(self, qtbot, window):
        super().__init__(qtbot, window)
        self.frames = []

    def film(self, duration_ms):
        frame = picture(self).resize(ANIMATION_SIZE, Image.Resampling.LANCZOS)
        self.frames.append((frame, duration_ms))

    def click(self, *points, **options):
        for point in points:
            super().click(point, **options)
            self.film(250)

    def fill_form(self, *texts):
        super().fill_form(*texts)
        self.film(400)


def picture(user, part=None):
    user.qtbot.wait(50)  # for the layout and the diagrams to settle
    pixmap = user.window.grab(part) if part else user.window.grab()
    return ImageQt.fromqpixmap(pixmap).convert("RGB")


def strip(user):
    """The middle of the canvas, where the station is."""
    canvas = user.canvas
    middle = canvas.mapTo(user.window, canvas.rect().center())
    return picture(user, QRect(middle.x() - 490, middle.y() - 70, 980, 170))


def palette_of(image):
    """The commonest colours as they are, which keeps pale greys apart, and a spread of the rest."""
    counted = sorted(image.getcolors(image.width * image.height), reverse=True)
    common = [channel for _, colour in counted[:COMMON_COLOURS] for channel in colour]
    rest = image.quantize(255 - COMMON_COLOURS, Image.Quantize.FASTOCTREE).getpalette()
    palette = Image.new("P", (1, 1))
    palette.putpalette([*common, *rest][: 255 * 3])
    return palette


def reduced(image, palette):
    return image.quantize(palette=palette, dither=Image.Dither.NONE)


def save(image, name):
    image = image.convert("RGB")
    reduced(image, palette_of(image)).save(IMAGES / name, optimize=True)


def save_animation(frames, name):
    """With one palette, a frame is stored as its difference from the one before."""
    width, height = ANIMATION_SIZE
    sample = [frame for frame, _ in frames[::8]]
    sheet = Image.new("RGB", (width, height * len(sample)))
    for i, frame in enumerate(sample):
        sheet.paste(frame, (0, height * i))
    palette = palette_of(sheet)
    first, *rest = (reduced(frame, palette) for frame, _ in frames)
    durations = [duration_ms for _, duration_ms in frames]
    first.save(IMAGES / name, save_all=True, append_images=rest, duration=durations, loop=0)


def follow_tutorial(user, folder):
    clock = user.window.clock
    user.keys("Ctrl+N")
    tutorial.draw_track(user)
    tutorial.add_platforms(user)
    user.derived()
    save(strip(user), "track.png")
    tutorial.place_signals(user)
    save(strip(user), "circuits.png")
    user.film(800)
    tutorial.add_trains(user)
    save(picture(user), "trains.png")
    user.film(800)
    tutorial.show_conflicts(user)
    save(picture(user), "conflicts.png")

    tutorial.compare_with_fifo(user)
    for i in range(PLAYBACK_FRAMES + 1):
        clock.set_time(clock.start_s + (clock.end_s - clock.start_s) * i / PLAYBACK_FRAMES)
        user.film(120)
    clock.set_time(8 * 3600 + 100)
    user.film(1200)
    *story, meeting = user.frames
    save_animation([meeting, *story], "tutorial.gif")  # a viewer may show only the first frame
    save(picture(user), "compare.png")

    tutorial.ask_why(user)
    save(picture(user), "why.png")
    tutorial.save(user, folder / "midway.json")
    tutorial.export_diagram(user, exported := folder / "diagram.png")
    with Image.open(exported) as diagram:
        diagram.thumbnail((1100, 1100), Image.Resampling.LANCZOS)
        save(diagram, "diagram.png")


def show_junction(user):
    window = user.window
    window.statusBar().clearMessage()  # it names the temporary folder
    window.filing.open(next(path for path in pointwork.samples() if path.stem == "junction"))
    user.qtbot.waitUntil(lambda: len(user.project.trains) == 10, timeout=window_steps.PATIENCE_MS)
    user.canvas.setFocus()
    user.keys("F5")
    tutorial.await_plans(user)
    window.docks.bring_up("Inspector")
    window.clock.set_time(window.clock.start_s + 100)
    save(picture(user), "junction.png")


def main():
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    gc.disable()  # a widget that is freed on another thread crashes Qt
    start_qt().setStyle("Fusion")
    qt_api.set_qt_api("pyside6")
    from pointwork.gui.window import Window

    qtbot = QtBot(None)
    with tempfile.TemporaryDirectory() as name:
        window = Window(Preferences(Path(name)))
        window.filing.may_discard = lambda: True
        window.showNormal()
        window.resize(*SIZE)
        window_steps.focus(qtbot, window)
        try:
            user = FilmedUser(qtbot, window)
            follow_tutorial(user, Path(name))
            show_junction(user)
        finally:
            window.close()


if __name__ == "__main__":
    main()

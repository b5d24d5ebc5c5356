"""The playback as an animated GIF or WebP."""

import io
from collections.abc import Callable

from PIL import Image

from pointwork.gui.pictures import LayoutPictures, to_image
from pointwork.plan.playback.replay import Replay

FRAMES = 200
_FRAME_MS = 80
_WIDTH = 1000


def animate(replay: Replay, profile: str, kind: str, progress: Callable[[float], None]) -> bytes:
    """`progress` gets the share of the frames that are drawn, and may raise to give up."""
    pictures = LayoutPictures(replay.project, replay, profile, _WIDTH)

    def frame(i: int) -> Image.Image:
        image = to_image(
            pictures.at(replay.start_s + (replay.end_s - replay.start_s) * i / (FRAMES - 1))
        )
        size = image.width(), image.height()
        return Image.frombuffer(
            "RGB", size, bytes(image.constBits()), "raw", "BGRX", image.bytesPerLine(), 1
        )

    # One palette for all frames, from several of them, or the colours would flicker.
    samples = [frame(i) for i in range(0, FRAMES, FRAMES // 6)]
    sheet = Image.new("RGB", (samples[0].width, samples[0].height * len(samples)))
    for i, sample in enumerate(samples):
        sheet.paste(sample, (0, i * sample.height))
    palette = sheet.quantize(255, Image.Quantize.MAXCOVERAGE)

    frames = []
    for i in range(FRAMES):
        progress(i / FRAMES)
        frames.append(frame(i).quantize(palette=palette, dither=Image.Dither.NONE))
    data = io.BytesIO()
    options = {"lossless": True, "method": 0} if kind == "webp" else {"optimize": False}
    frames[0].save(
        data, kind, save_all=True, append_images=frames[1:], duration=_FRAME_MS, loop=0, **options
    )
    return data.getvalue()

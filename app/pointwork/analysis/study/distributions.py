"""Random durations, as the user writes them: `exp:120`, `uniform:0:300`."""

import math
from random import Random

from msgspec import Struct

from pointwork.errors import InputError

_FIGURES = {"none": 0, "fixed": 1, "exp": 1, "uniform": 2, "lognormal": 2}
_LONGEST_S = 86_400.0


class Distribution(Struct, frozen=True):
    kind: str
    figures: tuple[float, ...]
    share: float  # the chance that there is any delay

    def draw(self, rng: Random) -> float:
        if self.kind == "none" or rng.random() >= self.share:
            return 0.0
        seconds, last = self.figures[0], self.figures[-1]
        if self.kind == "exp":
            seconds *= rng.expovariate(1)
        elif self.kind == "uniform":
            seconds = rng.uniform(seconds, last)
        elif self.kind == "lognormal" and seconds >= 0.01:
            variance = math.log1p((last / seconds) ** 2)
            seconds *= rng.lognormvariate(-variance / 2, math.sqrt(variance))
        # Rounded, so that machines whose logarithms differ in the last bit draw the same.
        return round(min(seconds, _LONGEST_S), 1)


def distribution(text: str, share: float, name: str) -> Distribution:
    """`name` is the option, for messages."""
    kind, *words = (word.strip() for word in text.lower().split(":"))
    try:
        figures = tuple(map(float, words))
    except ValueError:
        kind, figures = "", ()
    if _FIGURES.get(kind) != len(figures):
        raise InputError(
            f'{name}: "{text}" is no distribution. Give exp:MEAN, uniform:LEAST:MOST, '
            "lognormal:MEAN:SD, fixed:SECONDS or none."
        )
    if not all(0 <= figure <= _LONGEST_S for figure in figures):
        raise InputError(f'{name}: "{text}" is out of range. Give 0 to {_LONGEST_S:g} seconds.')
    if kind == "uniform" and figures[0] > figures[1]:
        raise InputError(f'{name}: "{text}" ends before it begins. Give the least value first.')
    if not 0 <= share <= 1:
        raise InputError(f"{name}-share: {share:g} is no share. Give a number from 0 to 1.")
    return Distribution(kind, figures, share)

"""Random durations, as the user writes them: `exp:120`, `uniform:0:300`."""

import math
from random import Random

from msgspec import Struct

from pointwork.errors import InputError

# For each kind, its name in words and those of its figures.
KINDS = {
    "exp": ("exponential", ("mean",)),
    "uniform": ("uniform", ("least", "most")),
    "lognormal": ("log-normal", ("mean", "standard deviation")),
    "fixed": ("fixed", ("always",)),
    "none": ("none", ()),
}
_LONGEST_S = 86_400.0


class Distribution(Struct, frozen=True):
    kind: str
    figures: tuple[float, ...]
    share: float  # the chance that there is any delay

    def __str__(self) -> str:
        words, names = KINDS[self.kind]
        figures = (f"{name} {value:g} s" for name, value in zip(names, self.figures, strict=True))
        return ", ".join([words, *figures, *[f"chance {self.share:.0%}"] * bool(names)])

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


def distribution(text: str, share: float, name: str, share_name: str = "") -> Distribution:
    """The names are those of the options, for messages."""
    kind, *words = (word.strip() for word in text.lower().split(":"))
    try:
        figures = tuple(map(float, words))
    except ValueError:
        kind, figures = "", ()
    if kind not in KINDS or len(KINDS[kind][1]) != len(figures):
        raise InputError(
            f'{name}: "{text}" is no distribution. Give exp:MEAN, uniform:LEAST:MOST, '
            "lognormal:MEAN:SD, fixed:SECONDS or none."
        )
    if not all(0 <= figure <= _LONGEST_S for figure in figures):
        raise InputError(f'{name}: "{text}" is out of range. Give 0 to {_LONGEST_S:g} seconds.')
    if kind == "uniform" and figures[0] > figures[1]:
        raise InputError(f'{name}: "{text}" ends before it begins. Give the least value first.')
    if not 0 <= share <= 1:
        raise InputError(f"{share_name or name}: {share:g} is no share. Give a number from 0 to 1.")
    return Distribution(kind, figures, float(share))

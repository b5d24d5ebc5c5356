"""The kinds of value in a feed's fields."""

import math
import re
from contextlib import suppress
from datetime import date

from pointwork.errors import InputError

_TIME = re.compile(r"(\d{1,3}):([0-5]?\d)(?::([0-5]?\d))?")
_DATE = re.compile(r"(\d{4})-?(\d\d)-?(\d\d)")


def seconds(text: str) -> int:
    if not (match := _TIME.fullmatch(text)):
        raise InputError(f'"{text}" is not a time. Write it as 8:05:00 or 25:10:00.')
    return int(match[1]) * 3600 + int(match[2]) * 60 + int(match[3] or 0)


def day_of(text: str) -> date:
    if match := _DATE.fullmatch(text):
        with suppress(ValueError):
            return date(int(match[1]), int(match[2]), int(match[3]))
    raise InputError(f'"{text}" is not a date. Write it as 20250131 or 2025-01-31.')


def number(text: str, column: str) -> float:
    with suppress(ValueError):
        if math.isfinite(value := float(text)):
            return value
    raise InputError(f'{column} is "{text}". Write a number, with a point for decimals.')

"""Times of day. They are seconds; hours go past 24, and there are no dates."""

import re

DAY_S = 86_400
CLOCK_PATTERN = r"^\s*([0-9]{1,5}):([0-5][0-9])(?::([0-5][0-9](?:\.[0-9]+)?))?\s*$"


def parse_clock(text: str) -> float | None:
    """Seconds for `H:MM[:SS[.f]]`, or None for any other text."""
    match = re.match(CLOCK_PATTERN, text)
    if match is None:
        return None
    hours, minutes, seconds = match.groups()
    return int(hours) * 3600 + int(minutes) * 60 + float(seconds or 0)


def parse_typed_time(text: str) -> float | None:
    """Seconds for a time as people type it: 8:05, 0805, 8.05, 8h05, 8:05:30 or 8:05 pm."""
    match = re.fullmatch(
        r"(-?)([0-9:.,h ]+?) ?(?:([ap])\.? ?m?\.?)?", " ".join(text.lower().split())
    )
    if match is None:
        return None
    sign, digits, half = match.groups()
    parts = re.split(r"[:.,h ]+", digits.removesuffix("h").strip())
    if digits.isdecimal() and len(digits) == 2 and int(digits) > 24:  # more likely seconds
        return None
    if len(parts) == 1 and 3 <= len(digits) <= 6:
        cut = 2 - len(digits) % 2
        parts = [digits[:cut], *re.findall("..", digits[cut:])]
    clock = ":".join([*parts, "00"][: max(2, min(len(parts), 3))]) + "".join(
        f".{p}" for p in parts[3:]
    )
    time_s = parse_clock(clock)
    if time_s is None or (half and not 3600 <= time_s < 13 * 3600):
        return None
    if half:
        time_s = time_s % 43200 + 43200 * (half == "p")
    return -time_s if sign else time_s


def format_clock(time_s: float, decimals: int = 0) -> str:
    """`H:MM:SS`, with at most `decimals` places."""
    whole, fraction = divmod(round(abs(time_s) * 10**decimals), 10**decimals)
    sign = "-" if time_s < 0 and (whole or fraction) else ""
    places = f".{fraction:0{decimals}d}".rstrip("0") if fraction else ""
    return f"{sign}{whole // 3600}:{whole // 60 % 60:02d}:{whole % 60:02d}{places}"

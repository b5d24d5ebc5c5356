"""Times of day. They are seconds; hours go past 24, and there are no dates."""

import re

CLOCK_PATTERN = r"^\s*([0-9]{1,5}):([0-5][0-9])(?::([0-5][0-9](?:\.[0-9]+)?))?\s*$"


def parse_clock(text: str) -> float | None:
    """Seconds for `H:MM[:SS[.f]]`, or None for any other text."""
    match = re.match(CLOCK_PATTERN, text)
    if match is None:
        return None
    hours, minutes, seconds = match.groups()
    return int(hours) * 3600 + int(minutes) * 60 + float(seconds or 0)


def format_clock(time_s: float, decimals: int = 0) -> str:
    """`H:MM:SS`, with at most `decimals` places."""
    whole, fraction = divmod(round(abs(time_s) * 10**decimals), 10**decimals)
    sign = "-" if time_s < 0 and (whole or fraction) else ""
    places = f".{fraction:0{decimals}d}".rstrip("0") if fraction else ""
    return f"{sign}{whole // 3600}:{whole // 60 % 60:02d}:{whole % 60:02d}{places}"

"""Numbers that are typed into a form, and must lie in a range."""

from pointwork.editing.values import typed_number
from pointwork.errors import InputError

_MOST_SEED = 999_999_999


def typed_within(text: str, what: str, unit: str, least: float, most: float) -> float:
    if not text or not least <= (number := typed_number(text, unit)) <= most:
        raise InputError(f"give {what} from {least:g} to {most:g} {unit}.")
    return number


def typed_count(text: str, what: str, most: int) -> int:
    number = typed_number(text)
    if not (number.is_integer() and 1 <= number <= most):
        raise InputError(f"give a whole number of {what}, from 1 to {most}.")
    return int(number)


def typed_seed(text: str) -> int:
    if not (text.isdecimal() and len(text) <= len(str(_MOST_SEED))):
        raise InputError(f"give a seed that is a whole number from 0 to {_MOST_SEED}.")
    return int(text)

"""Operations on lists of reservations: joining a train's own, and finding conflicts."""

from collections.abc import Iterable, Mapping
from itertools import count
from math import inf
from operator import attrgetter, itemgetter

from msgspec.structs import replace

from pointwork.plan.plan import Conflict, Reservation

_ROUNDING_S = 1e-5


def joined(reservations: Iterable[Reservation]) -> tuple[Reservation, ...]:
    """One train's reservations by time, with those of one circuit that meet made one."""
    result: list[Reservation] = []
    latest: dict[tuple[str, str | None], int] = {}
    for new in sorted(reservations, key=attrgetter("from_s", "until_s")):
        i = latest.get((new.circuit, new.kind))
        if i is not None and new.from_s <= result[i].until_s + _ROUNDING_S:
            result[i] = replace(result[i], until_s=max(result[i].until_s, new.until_s))
        else:
            latest[new.circuit, new.kind] = len(result)
            result.append(new)
    return tuple(result)


def find_conflicts(
    by_train: Mapping[str, Iterable[Reservation]], tolerance_s: float = _ROUNDING_S
) -> list[Conflict]:
    """Every overlap of two trains' reservations that lasts longer than `tolerance_s`."""
    rank = {train: i for i, train in enumerate(by_train)}
    on: dict[str, list[tuple[float, int, float, str]]] = {}
    numbers = count()
    for train, own in by_train.items():
        for r in own:
            on.setdefault(r.circuit, []).append((r.from_s, next(numbers), r.until_s, train))
    found = []
    for circuit, spans in on.items():
        held: list[tuple[float, int, float, str]] = []
        free_s = -inf
        for span in sorted(spans):
            from_s, number, until_s, train = span
            if free_s <= from_s + tolerance_s:
                held, free_s = [span], until_s
                continue
            held = [old for old in held if old[2] > from_s + tolerance_s]
            for old_from_s, _, old_until_s, other in held:
                if other != train and until_s > old_from_s + tolerance_s:
                    conflict = Conflict(
                        trains=(other, train) if rank[other] < rank[train] else (train, other),
                        circuit=circuit,
                        from_s=from_s,
                        until_s=min(old_until_s, until_s),
                    )
                    found.append(((from_s, number), conflict))
            held.append(span)
            free_s = max(free_s, until_s)
    return [conflict for _, conflict in sorted(found, key=itemgetter(0))]

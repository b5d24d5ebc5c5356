"""Operations on lists of reservations: joining a train's own, and finding conflicts."""

from collections.abc import Iterable, Mapping

from msgspec.structs import replace

from pointwork.plan.plan import Conflict, Reservation

_ROUNDING_S = 1e-5


def joined(reservations: Iterable[Reservation]) -> tuple[Reservation, ...]:
    """One train's reservations by time, with those of one circuit that meet made one."""
    result: list[Reservation] = []
    latest: dict[tuple[str, str | None], int] = {}
    for new in sorted(reservations, key=lambda r: (r.from_s, r.until_s)):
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
    everything = [(r, train) for train, own in by_train.items() for r in own]
    open_on: dict[str, list[tuple[Reservation, str]]] = {}
    conflicts = []
    for new, train in sorted(everything, key=lambda entry: entry[0].from_s):
        held = [e for e in open_on.get(new.circuit, ()) if e[0].until_s > new.from_s + tolerance_s]
        for old, other in held:
            if other != train and new.until_s > old.from_s + tolerance_s:
                conflicts.append(
                    Conflict(
                        trains=(other, train) if rank[other] < rank[train] else (train, other),
                        circuit=new.circuit,
                        from_s=new.from_s,
                        until_s=min(old.until_s, new.until_s),
                    )
                )
        open_on[new.circuit] = [*held, (new, train)]
    return conflicts

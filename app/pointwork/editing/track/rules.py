"""The trains and rules that name track, kept right while that track is split, merged or removed."""

from collections.abc import Collection, Iterator, Mapping
from typing import Any

from msgspec.structs import replace

from pointwork.model.platform_pins import with_platform_pins
from pointwork.model.project import Closure, Order, Project, SpeedLimit

_Rule = Closure | SpeedLimit | Order
_NOUNS = {"closures": "a closure", "speed_limits": "a speed limit", "orders": "a pinned order"}


class TrackRules:
    def __init__(self, project: Project) -> None:
        self.trains = project.trains
        self._rules: dict[str, tuple[_Rule, ...]] = {key: getattr(project, key) for key in _NOUNS}

    def lists(self) -> dict[str, tuple[Any, ...]]:
        """By their names in the Project."""
        return {"trains": self.trains, **self._rules}

    def named_edges(self) -> set[str | None]:
        pinned = {edge for train in self.trains for edge in (*train.via, train.from_edge)}
        return pinned | {rule.edge for rules in self._rules.values() for rule in rules}

    def difference(self, a: str, b: str) -> str | None:
        """A kind of rule that holds on one of two edges, and not on the other."""
        for key, rules in self._rules.items():
            on_a, on_b = ({replace(r, edge=a) for r in rules if r.edge == e} for e in (a, b))
            if on_a != on_b:
                return _NOUNS[key]
        return None

    def adopt(self, fragment: Project, edges: Mapping[str, str]) -> None:
        """Closures and speed limits come along with pasted track, whose new ids are `edges`."""
        for key in "closures", "speed_limits":
            own = (rule for rule in getattr(fragment, key) if rule.edge in edges)
            self._rules[key] += tuple(replace(rule, edge=edges[rule.edge]) for rule in own)

    def extend(self, edge: str, other: str) -> None:
        """What holds on `edge` now holds on `other` too."""

        def extended(rules: tuple[_Rule, ...]) -> Iterator[_Rule]:
            for rule in rules:
                yield rule
                if rule.edge == edge and (copy := replace(rule, edge=other)) not in rules:
                    yield copy

        self._rules = {key: tuple(extended(rules)) for key, rules in self._rules.items()}

    def drop(self, edge: str) -> None:
        """A train that is pinned to the edge stays so, as a problem for the user to settle."""
        for key, rules in self._rules.items():
            self._rules[key] = tuple(rule for rule in rules if rule.edge != edge)

    def absorb(self, gone: str, kept: str) -> None:
        """Edge `kept` now stands for `gone` as well."""
        self.extend(gone, kept)
        self.drop(gone)
        self.trains = tuple(
            replace(
                train,
                via=_as_one(train.via, gone, kept),
                from_edge=kept if train.from_edge == gone else train.from_edge,
            )
            if gone in (*train.via, train.from_edge)
            else train
            for train in self.trains
        )

    def set_out_along(self, places: Collection[str], old: str, new: str) -> None:
        """Trains that leave one of `places` along edge `old` now leave along `new`."""
        self.trains = tuple(
            replace(t, from_edge=new) if t.from_edge == old and t.from_ in places else t
            for t in self.trains
        )

    def drop_platform(self, name: str) -> None:
        """A train that was allowed no other keeps it, as a problem."""
        self.trains = tuple(
            with_platform_pins(train, lambda own: tuple(p for p in own if p != name) or own)
            for train in self.trains
        )


def _as_one(via: tuple[str, ...], gone: str, kept: str) -> tuple[str, ...]:
    """Passing the one edge and then the other is now a single pass."""
    result, i = [], 0
    while i < len(via):
        result.append(kept if via[i] == gone else via[i])
        i += 2 if set(via[i : i + 2]) == {gone, kept} else 1
    return tuple(result)

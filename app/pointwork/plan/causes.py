"""Why a train waits, and whom it holds up in turn."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from pointwork.model.clock import format_clock
from pointwork.plan.plan import Wait
from pointwork.plan.replay import Replay

_MOST_LINKS = 60


class Hold(NamedTuple):
    train: str
    wait: Wait


class Link(NamedTuple):
    hold: Hold
    further: "list[Link]"


def holds_of(replay: Replay, train: str) -> list[Hold]:
    waits = replay.motions[replay.number[train]].planned.waits
    return [Hold(train, wait) for wait in waits if wait.for_ is not None]


def released_s(replay: Replay, wait: Wait) -> float:
    """When the other train lets go of the circuit. The route is then set, which takes its time."""
    return wait.until_s - replay.project.settings.formation_s


def causes(replay: Replay, hold: Hold) -> list[Link]:
    """The earlier holds of the train that is in the way, and theirs, the latest first."""

    def earlier(hold: Hold) -> Iterable[Hold]:
        theirs = holds_of(replay, hold.wait.for_ or hold.train)
        return (h for h in reversed(theirs) if h.wait.from_s < released_s(replay, hold.wait))

    return _chain(hold, earlier)


def consequences(replay: Replay, hold: Hold) -> list[Link]:
    """The holds of other trains for this one from then on, and those that follow from them."""
    waiting_for: dict[str | None, list[Hold]] = {}
    for own in (h for train in replay.number for h in holds_of(replay, train)):
        waiting_for.setdefault(own.wait.for_, []).append(own)

    def later(hold: Hold) -> Iterable[Hold]:
        others = sorted(waiting_for.get(hold.train, ()), key=lambda h: h.wait.until_s)
        return (h for h in others if released_s(replay, h.wait) > hold.wait.from_s)

    return _chain(hold, later)


def _chain(start: Hold, neighbours: Callable[[Hold], Iterable[Hold]]) -> list[Link]:
    """Breadth first, so that each hold stands once, as near to the start as it can."""
    links, seen = [Link(start, [])], {start}
    for link in links:
        for hold in neighbours(link.hold):
            if hold not in seen and len(seen) <= _MOST_LINKS:
                seen.add(hold)
                link.further.append(Link(hold, []))
                links.append(link.further[-1])
    return links[0].further


def explain(replay: Replay, hold: Hold) -> str:
    wait = hold.wait
    place = f"signal {wait.signal}" if wait.signal else wait.node
    outside = wait.node == replay.motions[replay.number[hold.train]].train.from_
    text = (
        f"{hold.train} waits {wait.until_s - wait.from_s:.0f} s {'outside' if outside else 'at'} "
        f"{place}, until {format_clock(wait.until_s)}, for {wait.for_}"
    )
    if wait.circuit is not None:
        text += f", which has {wait.circuit} until {format_clock(released_s(replay, wait))}"
    late_s = replay.motions[replay.number[wait.for_ or hold.train]].train.delay_s
    return text + (f" and came {late_s:.0f} s late." if late_s > 0 else ".")

"""Why a train waits, and whom it holds up in turn."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from pointwork.interlocking.handovers import turnaround_s
from pointwork.model.clock import format_clock
from pointwork.plan.motion import Motion
from pointwork.plan.plan import Wait
from pointwork.plan.playback.replay import Replay

_MOST_LINKS = 60


class Holdup(NamedTuple):
    train: str
    wait: Wait


class Link(NamedTuple):
    hold: Holdup
    further: "list[Link]"


def holds_of(replay: Replay, train: str) -> list[Holdup]:
    """A cancelled train has none."""
    waits = replay.traffic.planned[train].waits
    return [Holdup(train, wait) for wait in waits if wait.for_ or wait.reason]


def released_s(replay: Replay, wait: Wait) -> float:
    """When the other train lets go of the circuit. The route is then set, which takes its time."""
    if wait.reason is not None:
        return wait.until_s
    network = replay.interlocking.network
    signal = wait.signal if wait.signal in network.signals else None
    return wait.until_s - network.block_times_s(signal)[0]


def causes(replay: Replay, hold: Holdup) -> list[Link]:
    """The earlier holds of the train that it waits for, and theirs, the latest first."""

    def earlier(hold: Holdup) -> Iterable[Holdup]:
        theirs = holds_of(replay, hold.wait.for_) if hold.wait.for_ in replay.number else []
        return (h for h in reversed(theirs) if h.wait.from_s < released_s(replay, hold.wait))

    return _chain(hold, earlier)


def consequences(replay: Replay, hold: Holdup) -> list[Link]:
    """The holds of other trains for this one from then on, and those that follow from them."""
    waiting_for: dict[str | None, list[Holdup]] = {}
    for own in (h for train in replay.number for h in holds_of(replay, train)):
        waiting_for.setdefault(own.wait.for_, []).append(own)

    def later(hold: Holdup) -> Iterable[Holdup]:
        others = sorted(waiting_for.get(hold.train, ()), key=lambda h: h.wait.until_s)
        return (h for h in others if released_s(replay, h.wait) > hold.wait.from_s)

    return _chain(hold, later)


def _chain(start: Holdup, neighbours: Callable[[Holdup], Iterable[Holdup]]) -> list[Link]:
    """Breadth first, so that each hold stands once, as near to the start as it can."""
    links, seen = [Link(start, [])], {start}
    for link in links:
        for hold in neighbours(link.hold):
            if hold not in seen and len(seen) <= _MOST_LINKS:
                seen.add(hold)
                link.further.append(Link(hold, []))
                links.append(link.further[-1])
    return links[0].further


def explain(replay: Replay, hold: Holdup) -> str:
    wait, motion = hold.wait, replay.traffic.motions[hold.train]
    place = f"at signal {wait.signal}" if wait.signal else f"at {wait.node}"
    if wait.node == motion.start.node and wait.from_s < motion.planned.entry_s:
        if not motion.first:
            place = f"outside {wait.node}"
        elif motion.start.platform is not None:
            place = f"at platform {motion.start.platform}"
    text = (
        f"{hold.train} waits {wait.until_s - wait.from_s:.0f} s {place}, "
        f"until {format_clock(wait.until_s)}, "
    )
    if wait.reason == "closure":
        return f"{text}because {_closure(replay, wait)}."
    if wait.reason == "held":
        return f"{text}because a disturbance holds it there."
    if wait.for_ is None:
        return f"{text}{_timing(replay, motion, wait)}."
    if wait.reason in ("connection", "turnaround"):
        return f"{text}{_link(replay, motion, wait)}."
    text += f"for {wait.for_}"
    if wait.circuit is not None:
        until_s = released_s(replay, wait)
        overlap = any(
            r.kind == "overlap" and r.circuit == wait.circuit and abs(r.until_s - until_s) < 0.01
            for r in replay.traffic.reserved.get(wait.for_, ())
        )
        text += (
            f", which has {wait.circuit}{' as an overlap' * overlap} until {format_clock(until_s)}"
        )
    late_s = replay.project.trains[replay.row[wait.for_]].delay_s if wait.for_ in replay.row else 0
    return text + (f" and came {late_s:.0f} s late." if late_s > 0 else ".")


def _closure(replay: Replay, wait: Wait) -> str:
    """Of the closures of the circuit, the one that ends nearest to the end of the wait."""
    circuits_of = replay.interlocking.circuits_of
    closures = [c for c in replay.project.closures if wait.circuit in circuits_of([c.edge])]
    if (closure := min(closures, key=lambda c: abs(c.until - wait.until_s), default=None)) is None:
        return "the track ahead is closed"
    return f"{closure.edge} is closed until {format_clock(closure.until)}"


def _timing(replay: Replay, motion: Motion, wait: Wait) -> str:
    edges = set(motion.planned.edges)
    limits = [s for s in replay.project.speed_limits if s.edge in edges and s.until > wait.from_s]
    if (limit := min(limits, key=lambda s: abs(s.until - wait.until_s), default=None)) is None:
        return "to time its run; no train is in its way"
    return (
        f"to time its run: the limit of {limit.max_speed_kmh:g} km/h on {limit.edge} "
        f"ends at {format_clock(limit.until)}"
    )


def _link(replay: Replay, motion: Motion, wait: Wait) -> str:
    project, other = replay.project, replay.traffic.motions.get(wait.for_ or "")
    if wait.reason == "turnaround":
        text = f"for the turnaround: it is formed from {wait.for_}"
        text += f", which arrives at {format_clock(other.exit_s)}" if other else ""
        return f"{text}, and that takes {turnaround_s(project, motion.train):g} s"
    transfers = [
        (transfer[0], c)
        for c in project.connections
        if (c.from_, c.to) == (wait.for_, motion.train.id)
        and (transfer := replay.traffic.transfer(c))
    ]
    text = f"for the connection from {wait.for_}"
    if not transfers:
        return text
    _, tightest = min(transfers, key=lambda pair: abs(pair[0]))
    return (
        f"{text} at {tightest.station}, where passengers need {tightest.transfer_s:g} s to change"
    )

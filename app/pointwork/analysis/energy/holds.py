"""A train's reservations, each from one event of its run until another."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from pointwork.analysis.energy.journey import Event, Journey, Timings, clock, time_of
from pointwork.interlocking.circuits import SAME_PLACE_M
from pointwork.plan.reserving import Block, blocks_of
from pointwork.plan.traffic import Traffic
from pointwork.running.constant_speed import last_circuit_m


class Hold(NamedTuple):
    circuit: str
    train: str | None  # None for a closure
    from_: Event
    until: Event
    signal: int | None = None  # the point whose signal shows stop until the circuit is free


def holds_of(
    traffic: Traffic, journey: Journey, takers: Sequence[Journey], flat_out: Timings
) -> Iterator[Hold]:
    """Those of `plan.reserving`, for any way to drive the train."""
    motion, name, network = journey.motion, journey.train.id, traffic.interlocking.network
    settings, length_m = network.settings, journey.train.length_m
    blocks, sets = blocks_of(network, motion), []
    entered: list[Event] = []
    for block in blocks:
        entered = [*([] if block.first in motion.reversals else entered)]
        entered.append(journey.departure(block.first))
        trigger = entered[max(len(entered) - 1 - (settings.aspects - 2), 0)]
        sets.append(trigger.plus(-network.block_times_s(block.signal)[0]))
    since = clock(motion.since_s)
    if motion.planned.formed_from:
        since = journey.entry.plus(-settings.formation_s)
    platform = network.platforms.get(motion.planned.to_platform or "")
    along = {p.circuit for p in motion.pieces if platform and p.edge in platform.edges}
    standing = Block(0, motion.first, None, motion.since_s, settings.release_s)
    for block, from_ in zip([standing, *blocks], [since, *sets], strict=True):
        # With more aspects a block section is reserved a signal earlier, so none shows caution.
        warns = settings.aspects == 2 and block.signal is not None and from_.point > 0
        for piece in motion.pieces_between(block.first, block.last):
            clear_m = piece.to_m + length_m - SAME_PLACE_M
            stays = motion.ends_inside and clear_m > motion.node_m[-1]
            stays |= piece.circuit in along and clear_m > motion.node_m[motion.last_run]
            clear = journey.gone(takers) if stays or not blocks else None
            until = (clear or journey.reaches(piece.to_m + length_m)).plus(block.release_s)
            yield Hold(piece.circuit, name, from_, until, from_.point if warns else None)
    for (block, from_), (beyond, taken) in pairwise(zip(blocks, sets, strict=True)):
        if beyond.signal is None or not (overlap_m := network.signals[beyond.signal].overlap_m):
            continue
        pieces = motion.pieces_between(block.first, block.last)
        timer = journey.leaves(max(last_circuit_m(pieces), pieces[0].from_m))
        # It ends at the earlier of the two, so either is safe.
        ends = timer.plus(settings.overlap_release_s), taken
        until = min(ends, key=lambda event: time_of(event, flat_out))
        for piece in motion.pieces_between(beyond.first, beyond.last) if until != from_ else ():
            if piece.from_m < motion.node_m[beyond.first] + overlap_m - SAME_PLACE_M:
                yield Hold(piece.circuit, name, from_, until)


def turns_of(traffic: Traffic, journeys: dict[str, Journey]) -> Iterator[list[Hold]]:
    """The parts of a join, and those of a split, have their platform alone while they move."""
    for takers, circuit in traffic.handovers():
        yield [
            Hold(circuit, own.train.id, own.departure(own.motion.last_run), own.exit)
            for own in (journeys[name] for name in takers[0].formed_from)
        ]
        release_s = traffic.project.settings.release_s
        yield [
            Hold(
                circuit,
                own.train.id,
                own.entry,
                own.reaches(own.point_m[0] + own.train.length_m).plus(release_s),
            )
            for own in (journeys[taker.id] for taker in takers)
        ]

"""What the rules reserve for a train's motion."""

from collections.abc import Iterator
from itertools import pairwise
from math import inf
from typing import NamedTuple

from msgspec.structs import replace

from pointwork.interlocking.circuits import SAME_PLACE_M
from pointwork.interlocking.network import Network
from pointwork.plan.conflicts import joined
from pointwork.plan.motion import Motion
from pointwork.plan.plan import Reservation
from pointwork.running.constant_speed import last_circuit_m


class Block(NamedTuple):
    """A block section of a motion, between two of its nodes."""

    first: int
    last: int
    signal: str | None
    set_s: float
    release_s: float  # how long after the tail


def blocks_of(network: Network, motion: Motion) -> list[Block]:
    """A start and a reversal each act as an entry."""
    blocks = []
    entered_s: list[float] = []
    for first, last in pairwise(
        sorted({motion.first, *motion.signal_nodes, *motion.reversals, len(motion.arcs)})
    ):
        reverses = first in motion.reversals
        entered_s = [*([] if reverses else entered_s), motion.departure_s[first]]
        signal = None if reverses else network.signal_into(motion.arcs[first])
        formation_s, release_s = network.block_times_s(signal)
        trigger_s = entered_s[max(len(entered_s) - 1 - (network.settings.aspects - 2), 0)]
        blocks.append(Block(first, last, signal, trigger_s - formation_s, release_s))
    return blocks


def reservations(network: Network, motion: Motion) -> tuple[Reservation, ...]:
    """A train that stays at its platform for good holds it until infinity."""
    blocks = blocks_of(network, motion)
    standing = Block(0, motion.first, None, motion.since_s, network.settings.release_s)
    length_m = motion.train.length_m
    end_platform = network.platforms.get(motion.planned.to_platform or "")
    last_start_m = motion.node_m[motion.last_run]
    along = (
        {p.circuit for p in motion.pieces if p.edge in end_platform.edges} if end_platform else ()
    )
    own: list[Reservation] = []
    latest: dict[str, tuple[int, float]] = {}
    for block in standing, *blocks:
        for piece in motion.pieces_between(block.first, block.last):
            clear_s = motion.reaches_s(piece.to_m + length_m)
            # A train that ends keeps all of its platform that it has not left by its last run.
            if not blocks or (
                piece.circuit in along and piece.to_m + length_m > last_start_m + SAME_PLACE_M
            ):
                clear_s = motion.gone_s
            # A circuit that it needs again before it has left it is released only the second time.
            i, cleared_s = latest.get(piece.circuit, (0, -inf))
            if block.set_s <= cleared_s:
                own[i] = replace(own[i], until_s=cleared_s)
            latest[piece.circuit] = len(own), clear_s
            own.append(
                Reservation(
                    circuit=piece.circuit, from_s=block.set_s, until_s=clear_s + block.release_s
                )
            )
    return joined([*own, *_overlaps(network, motion, blocks)])


def _overlaps(network: Network, motion: Motion, blocks: list[Block]) -> Iterator[Reservation]:
    for block, beyond in pairwise(blocks):
        if beyond.signal is None or not (overlap_m := network.signals[beyond.signal].overlap_m):
            continue
        pieces = motion.pieces_between(block.first, block.last)
        timer_s = motion.stopping.leaves_s(max(last_circuit_m(pieces), pieces[0].from_m))
        until_s = min(timer_s + network.settings.overlap_release_s, beyond.set_s)
        for piece in (
            motion.pieces_between(beyond.first, beyond.last) if until_s > block.set_s else ()
        ):
            if piece.from_m < motion.node_m[beyond.first] + overlap_m - SAME_PLACE_M:
                yield Reservation(
                    circuit=piece.circuit, from_s=block.set_s, until_s=until_s, kind="overlap"
                )

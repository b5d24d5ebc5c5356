"""The checker's rules between trains: rolling stock, connections and pinned orders."""

from collections.abc import Iterator

from pointwork.errors import quoted
from pointwork.interlocking.handovers import MOST_PARTS, needs_stock, turnaround_s
from pointwork.interlocking.uncoupling import uncoupling
from pointwork.plan.plan import Reservation
from pointwork.plan.traffic import LATE_S, TOLERANCE_S, Traffic

Fault = tuple[tuple[str, ...], str]


def stock_faults(traffic: Traffic) -> Iterator[Fault]:
    loose = uncoupling(traffic.project)
    for name, motion in traffic.motions.items():
        train, planned = motion.train, motion.planned
        names = (name, *planned.formed_from)
        formed = f'train "{name}" is formed from {quoted(planned.formed_from) or "nothing"}'
        givers = [
            traffic.motions[other] for other in planned.formed_from if other in traffic.motions
        ]
        if len(givers) < len(planned.formed_from) or bool(givers) != needs_stock(train):
            yield names, f"{formed}, which the project does not allow."
        if not givers:
            continue
        siblings = {t.id: t for other in planned.formed_from for t in traffic.takers[other]}
        if name in loose.penalties:
            allowed = set(planned.formed_from) <= set(train.formed_from) and len(siblings) == 1
        elif train.takes_stock is None:
            allowed = set(planned.formed_from) == set(train.formed_from)
        else:
            taken = sum(traffic.motions[other].train.units for other in siblings)
            sizes = sorted((len(givers), len(siblings)))
            allowed = all(giver.train.gives_stock == train.takes_stock for giver in givers)
            allowed &= taken == sum(g.train.units for g in givers) and sizes <= [1, MOST_PARTS]
        if not allowed or any(
            set(s.formed_from) != set(planned.formed_from) for s in siblings.values()
        ):
            yield names, f"{formed}, which does not match the stock that it needs."
        for giver in givers:
            other = giver.train.id
            if (
                giver.planned.to_platform is None
                or giver.planned.to_platform != planned.from_platform
            ):
                yield (
                    (name, other),
                    f'train "{name}" does not start at the platform where "{other}" ends.',
                )
            if planned.entry_s < giver.exit_s + turnaround_s(traffic.project, train) - TOLERANCE_S:
                yield (name, other), f'train "{name}" leaves too soon after "{other}" has arrived.'


def uncoupling_faults(traffic: Traffic) -> Iterator[Fault]:
    """A plan from elsewhere need not state `left_behind` or `spare`."""
    loose = uncoupling(traffic.project)
    for part, relief in loose.reliefs.items():
        if part in traffic.motions and part not in traffic.takers:
            yield (part, relief), f'train "{part}" is left behind, but "{relief}" does not run.'
    for name, motion in traffic.motions.items():
        stated = motion.planned.left_behind
        left = loose.left_behind(motion.train, motion.planned.formed_from)
        if stated and sorted(stated) != sorted(left):
            text = f"leaves {quoted(left) or 'no part'} behind, and not {quoted(stated)}"
            yield (name,), f'train "{name}" {text}.'
    for name, planned in traffic.planned.items():
        if planned.spare and not (planned.cancelled and loose.is_relief(name)):
            yield (name,), f'train "{name}" is called spare, but is not an unused relief.'


def connection_faults(traffic: Traffic) -> Iterator[Fault]:
    for connection in traffic.project.connections:
        spare_s, delay_s = traffic.transfer(connection) or (0.0, 0.0)
        if connection.threshold_s is None:
            may_drop = connection.penalty is not None
        else:
            may_drop = delay_s > connection.threshold_s + LATE_S / 2
        if spare_s < -TOLERANCE_S and not may_drop:
            yield (
                (connection.from_, connection.to),
                f"{connection.name} is missed by {-spare_s:.2f} s.",
            )


def order_faults(traffic: Traffic) -> Iterator[Fault]:
    for order in traffic.project.orders:
        circuits = traffic.interlocking.circuits_of([order.edge]) if order.edge else None
        first, second = (traffic.reserved.get(name, ()) for name in (order.first, order.second))
        second_on: dict[str, list[Reservation]] = {}
        for reservation in second:
            second_on.setdefault(reservation.circuit, []).append(reservation)
        wrong = (
            a.circuit
            for a in first
            for b in second_on.get(a.circuit, ())
            if (circuits is None or a.circuit in circuits)
            and b.from_s < a.until_s - TOLERANCE_S
            and not traffic.is_shared(a.circuit, {order.first: a.from_s, order.second: b.from_s})
        )
        if (circuit := next(wrong, None)) is not None:
            yield (order.first, order.second), f"{order.name} is not kept on {circuit}."

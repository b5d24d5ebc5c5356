"""The tables that the search works on.

Each is a list of these objects when the search is interpreted, and an array of records with the
same fields when it is compiled. Rows refer to each other by number, with NONE for no row. A pair
of fields `x` and `x_end` is a range of rows.
"""

from dataclasses import dataclass
from math import inf
from typing import NamedTuple

NONE = -1
# Every precedence takes at least this long, so that sorting events by time respects them all.
LEAST_LAG_S = 2.0**-27


@dataclass(slots=True)
class Op:
    """An operation; and, while it is on its train's path, the event of its start."""

    train: int
    duration_s: float
    earliest_s: float
    latest_s: float
    exact: bool
    penalty: float
    bias: float
    claims: int
    claims_end: int
    steps: int  # in `numbers`: its successors, counted from the train's first operation
    steps_end: int
    costs: int
    costs_end: int
    ties: int
    ties_end: int
    avoidable: bool  # some path goes round it
    exits: bool
    to_go_s: float  # the least time to the exit
    floor_s: float  # the earliest exit
    final: int  # the cost at the exit, if all paths from here share one
    time_s: float = 0.0
    before: int = NONE
    after: int = NONE
    opens: int = NONE  # the holds that it begins; NONE while it is off the path
    opens_end: int = 0
    closes: int = NONE  # the first of those that it releases
    queued: bool = False
    stale: bool = False  # it may be able to start earlier
    pass_number: int = 0
    visits: int = 0
    move: int = 0  # the last move that changed its time
    # The rest is valid while `query` or `slack_query` is the current one.
    query: int = 0
    labels: int = NONE
    barred: int = 0
    slack_query: int = 0
    slack_s: float = 0.0
    victim: int = NONE  # the cost that a longer delay would raise; NONE if it breaks a window


@dataclass(slots=True)
class Claim:
    resource: int
    from_s: float
    until_s: float
    to_end: bool
    sharers: int  # in `numbers`
    sharers_end: int


@dataclass(slots=True)
class Cost:
    due_s: float
    rate: float
    jump: float
    guide_rate: float  # what routing goes by, also where the goal is not linear
    guide_jump: float
    lead_s: float
    is_arrival: bool
    is_stop: bool
    train: int


@dataclass(slots=True)
class Hold:
    """A reservation of a placed train, in its resource's list."""

    train: int = NONE
    resource: int = NONE
    first: int = NONE
    from_s: float = 0.0
    last: int = NONE
    until_s: float = 0.0
    opening: int = NONE  # its first and last claims, which name its sharers
    closing: int = NONE
    previous: int = NONE
    next: int = NONE
    also_closed: int = NONE


@dataclass(slots=True)
class Resource:
    tangled: bool = False  # neighbours in its list may overlap
    first: int = NONE
    finger: int = NONE  # where the last look-up ended
    placing: int = 0
    carried: int = NONE
    awaited: int = NONE  # an unplaced train that has to be here at a fixed time
    awaited_from_s: float = 0.0
    awaited_until_s: float = 0.0


@dataclass(slots=True)
class Train:
    first: int
    size: int  # its number of operations
    holds: int
    pins: int
    pins_end: int
    parts: int  # in `numbers`
    parts_end: int
    fixed: bool
    floor: float  # the least that it can cost
    holds_end: int = 0
    placed: bool = False
    changed: bool = True  # since the measures below were taken
    unsaved: bool = True  # since the best schedule was kept
    move: int = 0  # the last move that took it out
    picked: int = 0  # the last move whose group it was in
    cost: float = 0.0
    guide: float = 0.0  # its cost as routing sees it
    old_guide: float = 0.0
    worst_s: float = 0.0
    sum_s: float = 0.0
    recovery_s: float = 0.0
    exit_s: float = 0.0
    effort_s: float = 0.0


@dataclass(slots=True)
class Tie:
    """An operation's part in a link."""

    link: int
    leads: bool
    lag_s: float


@dataclass(slots=True)
class Link:
    stays: bool  # the target only holds a platform for the source, and may be put off freely
    source: int = NONE
    lag_s: float = 0.0
    target: int = NONE


@dataclass(slots=True)
class Pin:
    other: int
    leads: bool
    resource: int  # NONE for all


@dataclass(slots=True)
class Part:
    """A train's part in a coupling. Its operations, and those on no path through them."""

    train: int
    ops: int  # in `numbers`
    ops_end: int
    off_path_end: int
    partners: int  # in `parts`
    partners_end: int


@dataclass(slots=True)
class Label:
    """One way to start an operation, while routing."""

    op: int = NONE
    parent: int = NONE
    time_s: float = 0.0
    rank_s: float = 0.0  # it comes after the placed events up to this time, and before the rest
    limit_s: float = 0.0  # the next start must rank below this
    free_s: float = 0.0  # a next start up to this time delays nobody
    later_s: float = 0.0  # the rank of the next gap, if that is yet to be tried
    cost: float = 0.0
    exit_s: float = 0.0
    pushes: int = NONE
    sibling: int = NONE
    beaten: bool = False


@dataclass(slots=True)
class Entry:
    """A row of a heap, a stack or a log: a number, a value, and a link to another row."""

    number: int = NONE
    value: float = 0.0
    link: int = NONE


@dataclass(slots=True)
class Control:
    """The goal, the settings of the current move, and the fill of each table."""

    whole: bool
    rigid: bool  # whether trains run past some signals without the chance to wait
    max_delay: float
    max_total_delay: float
    delayed_stops: float
    delayed_trains: float
    recovery_time: float
    origin_s: float
    haste: float  # the worth of leaving a second earlier, where the goal is indifferent
    pace_s: float  # a typical time for which one train holds up another
    trespass: float  # what routing charges for track where another train is awaited
    random: int
    reach_s: float = 0.0  # the most by which routing may delay another train
    price: float = 1.0  # a factor on the estimated cost of such delays
    near_price: float = 1.0  # the same between `near_from_s` and `near_until_s`
    near_from_s: float = 0.0
    near_until_s: float = 0.0
    shunned: int = NONE  # an operation to keep off
    most_labels: int = 0
    # Counters, by which a row can tell that a note on it is out of date.
    query: int = 0
    placing: int = 0
    pass_number: int = 0
    move: int = 0
    # Rows in use.
    heap: int = 0
    labels: int = 0
    pushes: int = 0
    stale: int = 0
    log: int = 0
    paths: int = 0
    moved: int = 0
    turn: int = 0  # in `turns`
    value: float = inf  # the objective
    energy: float = inf  # the same, with `haste`
    best_energy: float = inf
    best_value: float = inf
    work: float = 0.0


class State(NamedTuple):
    control: list[Control]
    ops: list[Op]
    claims: list[Claim]
    costs: list[Cost]
    holds: list[Hold]
    resources: list[Resource]
    trains: list[Train]
    ties: list[Tie]
    links: list[Link]
    pins: list[Pin]
    parts: list[Part]
    numbers: list[Entry]
    labels: list[Label]
    pushes: list[Entry]
    heap: list[Entry]
    edges: list[Entry]  # the precedences out of one event
    stack: list[Entry]
    stale: list[Entry]
    log: list[Entry]  # the times that the current move has overwritten
    paths: list[Entry]  # the paths that it has taken out
    moved: list[Entry]  # their trains
    best: list[Entry]  # by operation: the next one, and the time, in the best schedule
    group: list[Entry]  # the trains that a move takes out together
    turns: list[Entry]  # the trains in order of readiness

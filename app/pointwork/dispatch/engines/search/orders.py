"""The order of the placed trains on each resource, and the precedences that follow from it."""

from pointwork.dispatch.engines.search.state import LEAST_LAG_S, NONE, State


def names(s: State, claim: int, train: int) -> bool:
    found = False
    for i in range(s.claims[claim].sharers, s.claims[claim].sharers_end):
        found = found or s.numbers[i].number == train
    return found


def admits(s: State, hold: int, train: int) -> bool:
    return names(s, s.holds[hold].opening, train) or names(s, s.holds[hold].closing, train)


def may_overlap(s: State, a: int, b: int) -> bool:
    one, other = s.holds[a].train, s.holds[b].train
    return one == other or (admits(s, a, other) and admits(s, b, one))


def last_begun(s: State, resource: int, time_s: float) -> int:
    """The last hold on the resource whose first event is no later than `time_s`."""
    holds, ops, own = s.holds, s.ops, s.resources[resource]
    h = own.finger
    while h != NONE and ops[holds[h].first].time_s > time_s:
        h = holds[h].previous
    following = own.first if h == NONE else holds[h].next
    while following != NONE and ops[holds[following].first].time_s <= time_s:
        h, following = following, holds[following].next
    own.finger = h
    return h


def followers(s: State, event: int) -> int:
    """Writes to `edges` the events that wait for this one, with their lags. Returns how many."""
    op, holds, edges = s.ops[event], s.holds, s.edges
    count = 0
    if op.after != NONE:
        edges[0].number, edges[0].value = op.after, op.duration_s
        count = 1
    h = op.closes
    while h != NONE:
        hold = holds[h]
        tangled = s.resources[hold.resource].tangled
        k, lead = hold.next, NONE
        while k != NONE and (lead == NONE or may_overlap(s, lead, k)):
            if not (tangled and may_overlap(s, h, k)):
                edges[count].number = holds[k].first
                edges[count].value = max(hold.until_s - holds[k].from_s, LEAST_LAG_S)
                count += 1
                lead = k if lead == NONE else lead
            k = holds[k].next if tangled else NONE
        h = hold.also_closed
    for i in range(op.ties, op.ties_end):
        link = s.links[s.ties[i].link]
        if s.ties[i].leads and link.target != NONE:
            edges[count].number, edges[count].value = link.target, link.lag_s
            count += 1
    return count


def cleared_s(s: State, event: int) -> float:
    """The earliest start that the event's window and the other trains allow."""
    ops, holds = s.ops, s.holds
    op = ops[event]
    time_s = op.earliest_s
    for h in range(op.opens, op.opens_end):
        hold = holds[h]
        tangled = s.resources[hold.resource].tangled
        k, lead = hold.previous, NONE
        while k != NONE and (lead == NONE or may_overlap(s, lead, k)):
            if not (tangled and may_overlap(s, h, k)):
                lag_s = max(holds[k].until_s - hold.from_s, LEAST_LAG_S)
                time_s = max(time_s, ops[holds[k].last].time_s + lag_s)
                lead = k if lead == NONE else lead
            k = holds[k].previous if tangled else NONE
    for i in range(op.ties, op.ties_end):
        link = s.links[s.ties[i].link]
        if not s.ties[i].leads and link.source != NONE:
            time_s = max(time_s, ops[link.source].time_s + link.lag_s)
    return time_s


def _enlist(s: State, h: int, time_s: float) -> None:
    hold = s.holds[h]
    resource = s.resources[hold.resource]
    hold.previous = last_begun(s, hold.resource, time_s)
    if hold.previous == NONE:
        hold.next, resource.first = resource.first, h
    else:
        hold.next, s.holds[hold.previous].next = s.holds[hold.previous].next, h
    if hold.next != NONE:
        s.holds[hold.next].previous = h


def place(s: State, t: int) -> None:
    """Enter a train whose events have `after` and `time_s`. Those times decide its orders."""
    train, ops, holds, control = s.trains[t], s.ops, s.holds, s.control[0]
    control.placing += 1
    free, event, before = train.holds, train.first, NONE
    while event != NONE:
        op = ops[event]
        op.before, op.closes, op.opens = before, NONE, free
        for c in range(op.claims, op.claims_end):
            claim = s.claims[c]
            resource = s.resources[claim.resource]
            again = resource.placing == control.placing
            h = resource.carried
            if not (again and h != NONE and holds[h].last == event):
                resource.tangled = resource.tangled or again
                h, free = free, free + 1
                hold = holds[h]
                hold.train, hold.resource, hold.opening = t, claim.resource, c
                hold.first, hold.from_s = event, claim.from_s
                _enlist(s, h, op.time_s)
            hold = holds[h]
            hold.last = op.after if claim.to_end else event
            hold.until_s, hold.closing = claim.until_s, c
            resource.placing = control.placing
            resource.carried = h if claim.to_end and claim.until_s == 0 else NONE
        for i in range(op.ties, op.ties_end):
            link = s.links[s.ties[i].link]
            if s.ties[i].leads:
                link.source, link.lag_s = event, s.ties[i].lag_s
            else:
                link.target = event
        op.opens_end = free
        before, event = event, op.after
    for h in range(train.holds, free):
        releasing = ops[holds[h].last]
        holds[h].also_closed, releasing.closes = releasing.closes, h
    train.holds_end = free
    train.placed = train.changed = train.unsaved = True


def unplace(s: State, t: int) -> None:
    train, holds = s.trains[t], s.holds
    for h in range(train.holds, train.holds_end):
        hold = holds[h]
        resource = s.resources[hold.resource]
        if hold.previous == NONE:
            resource.first = hold.next
        else:
            holds[hold.previous].next = hold.next
        if hold.next != NONE:
            holds[hold.next].previous = hold.previous
        resource.finger = hold.previous
    event = train.first
    while event != NONE:
        op = s.ops[event]
        for i in range(op.ties, op.ties_end):
            link = s.links[s.ties[i].link]
            if s.ties[i].leads:
                link.source = NONE
            else:
                link.target = NONE
        op.opens = NONE
        event = op.after
    train.placed = False


def takes_part(s: State, part: int) -> bool:
    """Whether its train, which is placed, runs one of its operations."""
    taken = False
    for i in range(s.parts[part].ops, s.parts[part].ops_end):
        taken = taken or s.ops[s.numbers[i].number].opens != NONE
    return taken

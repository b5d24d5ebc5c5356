"""Seeded random edits, of every kind that the editor offers."""

from pointwork.editing import naming, pins, trains, values
from pointwork.editing.items import Ref
from pointwork.editing.review import review
from pointwork.editing.rules import RULE_KINDS, splice_rules
from pointwork.editing.track import arranging, laying, lineside, switches, templates
from pointwork.editing.track.draft import Draft
from pointwork.editing.track.signalling import place_signals
from pointwork.interlocking.derive import derive
from pointwork.model.geometry import point_on_line
from pointwork.model.project import Closure, Order, SpeedLimit


def dangling(project):
    """The sorts of reference that name something which is not there."""
    edges, trains = ({item.id for item in items} for items in (project.edges, project.trains))
    platforms = {platform.id for platform in project.platforms}
    on_track = (*project.closures, *project.speed_limits, *project.orders)
    linked = [name for t in project.trains for name in t.formed_from]
    linked += [name for c in project.connections for name in (c.from_, c.to)]
    linked += [name for o in project.orders for name in (o.first, o.second)]
    pinned = {edge for t in project.trains for edge in (*t.via, t.from_edge) if edge}
    allowed = {name for t in project.trains for name in (*t.from_platforms, *t.to_platforms)}
    allowed |= {name for t in project.trains for stop in t.stops for name in stop.platforms}
    missing = {
        "rule": {rule.edge for rule in on_track if rule.edge} - edges,
        "link": set(linked) - trains,
        "pin": (pinned - edges) | (allowed - platforms),
    }
    return {sort for sort, names in missing.items() if names}


def random_edit(rng, project):
    """The name of an edit and its result. It may raise InputError, as a refused edit does."""
    draft = Draft(project)

    def spot():
        edge = rng.choice(project.edges).id
        return edge, point_on_line(draft.line(edge), rng.choice([0, 0.25, 0.5, 1, rng.random()]))

    def point():
        on_track = project.edges and rng.random() < 0.4
        return spot()[1] if on_track else (40 * rng.randint(-6, 6), 40 * rng.randint(-2, 2))

    def some():
        refs = sorted(arranging.everything(project))
        refs += [Ref("bend", e.id, i) for e in project.edges for i in range(len(e.via))]
        return frozenset(rng.sample(refs, min(len(refs), rng.choice([1, 1, 2, 8]))))

    def placed(fragment):
        return laying.lay(
            project, arranging.move(fragment, arranging.everything(fragment), point())
        )[0]

    def with_legs(count):
        return [node for node, legs in draft.legs.items() if len(legs) == count]

    edits = {
        "draw": lambda: laying.draw_track(project, [point() for _ in range(rng.randint(2, 5))])
    }
    if project.edges:
        edits |= {
            "signal": lambda: lineside.add_signal(project, *spot(), rng.random() < 0.5),
            "flip": lambda: lineside.flip_signals(
                project, {r.id for r in some() if r.kind == "signal"}
            ),
            "joint": lambda: switches.add_joint(project, *spot()),
            "platform": lambda: lineside.add_platform(
                project, spot(), spot(), *lineside.propose_platform(project, point())
            ),
            "delete": lambda: arranging.delete(project, some()),
            "move": lambda: arranging.move(project, some(), (20, -40)),
            "mirror": lambda: arranging.mirror(project, some(), rng.random() < 0.5),
            "paste": lambda: placed(arranging.extract(project, some())),
            "template": lambda: placed(rng.choice([templates.crossover, templates.loop])()),
            "connect": lambda: laying.connect(project, rng.choice(project.nodes).id),
            "place signals": lambda: place_signals(project),
            "length": lambda: values.set_fields(
                project, "edge", {spot()[0]}, length_m=333.0, length_as_drawn=False
            ),
            "train": lambda: trains.with_train(
                project, trains.new_train(project, *(n.id for n in rng.choices(project.nodes, k=2)))
            ),
        }
        edits["rename"] = lambda: naming.rename(
            project, rng.choice(sorted(arranging.everything(project))), f"x{rng.randrange(9)}"
        )
        edits["one way"] = lambda: values.set_direction(
            project, {spot()[0]}, rng.choice([True, False, None])
        )
        edits["close"] = lambda: splice_rules(
            project, RULE_KINDS["closure"], None, [Closure(edge=spot()[0], from_=0, until=60)]
        )
        edits["limit"] = lambda: splice_rules(
            project,
            RULE_KINDS["speed limit"],
            None,
            [SpeedLimit(edge=spot()[0], max_speed_kmh=40, from_=0, until=60)],
        )
    if project.edges and project.trains:
        one, other = (train.id for train in rng.choices(project.trains, k=2))
        edits |= {
            "pin route": lambda: values.set_fields(project, "train", {one}, via=(spot()[0],)),
            "order": lambda: pins.pin_order(
                project, Order(first=one, second=other, edge=spot()[0])
            ),
            "unpin": lambda: pins.unpin(project, {one}),
            "repeat": lambda: trains.repeat(project, {one, other}, 600, 1),
            "rename train": lambda: naming.rename(
                project, Ref("train", one), f"x{rng.randrange(9)}"
            ),
            "replace train": lambda: arranging.delete(
                trains.repeat(project, {one}, 0, 1), frozenset([Ref("train", one)])
            ),
        }
    if project.platforms:
        edits["station"] = lambda: naming.assign_station(
            project, {rng.choice(project.platforms).id}, f"x{rng.randrange(9)}"
        )
    if joints := with_legs(2):
        edits["slide"] = lambda: arranging.slide(project, rng.choice(joints), point())
    if fours := with_legs(4):
        kind = rng.choice(list(switches.CROSSING_TYPES))
        edits["slip"] = lambda: switches.set_crossing_type(project, rng.choice(fours), kind)
    if threes := with_legs(3):
        node = rng.choice(threes)
        edits["override"] = lambda: switches.set_move(
            project, node, rng.sample(draft.legs[node], 2), rng.random() < 0.5
        )
    if rng.random() < 0.2 and (fixes := [r.fix for r in review(project, derive(project)) if r.fix]):
        return "fix", rng.choice(fixes).apply(project)
    name = rng.choice(sorted(edits))
    return name, edits[name]()

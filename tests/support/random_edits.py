"""Seeded random edits, of every kind that the editor offers."""

from pointwork.editing import (
    arranging,
    laying,
    lineside,
    naming,
    switches,
    templates,
    trains,
    values,
)
from pointwork.editing.draft import Draft
from pointwork.editing.items import Ref
from pointwork.editing.review import review
from pointwork.editing.signalling import place_signals
from pointwork.interlocking.derive import derive
from pointwork.model.geometry import point_on_line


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

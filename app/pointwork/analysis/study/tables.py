"""A study's result in tables and sentences, for the command, the window and the report."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from pointwork.analysis.study.design import Study
from pointwork.analysis.study.estimates import Estimate, Mean
from pointwork.analysis.study.summary import Difference, Figures, StudyResult
from pointwork.errors import counted
from pointwork.model.project import Project
from pointwork.plan.tables import Cell, Table
from pointwork.plan.wording import FIFO_RULE, objective_name


class Arm(NamedTuple):
    """One method on one variant."""

    label: str
    project: Project
    figures: Figures


def arms_of(study: Study, result: StudyResult) -> list[Arm]:
    """In the order of `Study.arms`. A label leaves out the file where there is only one."""
    several = len(result.variants) > 1
    return [
        Arm(f"{variant.file}, {method}" if several else method, project, figures)
        for project, variant in zip(study.projects, result.variants, strict=True)
        for method, figures in variant.methods.items()
    ]


def estimate_text(estimate: Estimate | None, form: str = ".1f") -> str:
    if estimate is None or estimate.value is None:
        return "-"
    low, high = ("?" if end is None else format(end, form) for end in (estimate.low, estimate.high))
    return f"{estimate.value:{form}} ({low} to {high})"


def worst_first(columns: Sequence[Mapping[str, Estimate]]) -> list[str]:
    values = sorted((-(e.value or 0), name) for column in columns for name, e in column.items())
    return list(dict.fromkeys(name for _, name in values))


def place_names(project: Project) -> dict[str, str]:
    """A planner knows a node by its signals."""
    signals: dict[str, list[str]] = {}
    for signal in project.signals:
        signals.setdefault(signal.node, []).append(signal.id)
    return {node: " / ".join(names) for node, names in signals.items()}


def figure_table(result: StudyResult, arms: Sequence[Arm], title: str, most: int) -> Table:
    """A column for each arm, with the `most` worst trains and places."""
    figures = [arm.figures for arm in arms]
    rows: list[Sequence[Cell]] = [
        [f"Draws: {status.replace('_', ' ')}", *(str(own.counts[status]) for own in figures)]
        for status in figures[0].counts
    ]

    def add(name: str, estimates: Sequence[Estimate | None], form: str = ".1f") -> None:
        rows.append([name, *(estimate_text(own, form) for own in estimates)])

    add(
        "Mean objective" + ", over different draws" * (not result.same_draws),
        [own.objective for own in figures],
    )
    if not result.same_draws:
        common = counted(figures[0].common_objective.draws, "common draw")
        add(f"Mean over {common}", [own.common_objective for own in figures])
    for percent in figures[0].quantiles:
        add(f"{percent}% quantile", [own.quantiles[percent] for own in figures], ".10g")
    add(f"At most {result.punctual_s:g} s late", [own.punctuality for own in figures], ".1%")
    trains = [own.delay_by_train for own in figures]
    for name in worst_first(trains)[:most]:
        add(f"Delay of {name} (s)", [own.get(name) for own in trains])
    places = [own.delay_by_place for own in figures]
    signals = {k: v for arm in reversed(arms) for k, v in place_names(arm.project).items()}
    for node in worst_first(places)[:most]:
        place = f"{node}, signal {signals[node]}" if node in signals else node
        add(f"Held at {place} (s)", [_held_at(arm, node) for arm in arms])
    return Table([title, *(arm.label for arm in arms)], rows)


def _held_at(arm: Arm, node: str) -> Estimate | None:
    draws = arm.figures.objective.draws
    if not draws or all(own.id != node for own in arm.project.nodes):
        return None
    return arm.figures.delay_by_place.get(node, Mean().estimate(draws))


def difference_table(result: StudyResult) -> Table:
    rows: list[Sequence[Cell]] = [
        [
            f"{own.file}, {own.method}",
            own.base_method if own.method != own.base_method else own.base_file,
            estimate_text(own.objective, "+.1f"),
            str(own.objective.draws),
        ]
        for own in result.differences
    ]
    return Table(["Objective of", "Less that of", "Paired difference", "Draws"], rows)


def heading(result: StudyResult) -> str:
    draws = counted(result.finished, "draw").capitalize()
    return f"{draws} from seed {result.seed}, with 95% confidence intervals."


def describe_figures(study: Study, result: StudyResult) -> str:
    """What a reader needs to know in order to read the tables."""
    objectives = " or ".join(dict.fromkeys(map(objective_name, study.projects)))
    quantiles = (q for arm in arms_of(study, result) for q in arm.figures.quantiles.values())
    notes = [f"Objective: {objectives}."]
    if any(q.value is not None and None in (q.low, q.high) for q in quantiles):
        notes.append("A ? needs more draws.")
    return " ".join(notes + [FIFO_RULE] * ("fifo" in study.methods))


def describe_draws(study: Study) -> str:
    if study.traffic:
        return f"Random traffic of {counted(study.traffic, 'train')}."
    return f"Primary delays: {study.delay}. Longer dwells: {study.dwell}."


def verdicts(result: StudyResult) -> list[str]:
    """What the paired differences show: between files first, since that is the question then."""
    ordered = sorted(
        result.differences, key=lambda own: (own.method != own.base_method, own.method == "fifo")
    )
    return [_verdict(own, len(result.variants) > 1) for own in ordered]


def _verdict(own: Difference, several: bool) -> str:
    if own.method == own.base_method:
        lead, one, base = f"With {own.method}: ", own.file, own.base_file
    else:
        lead, one, base = f"On {own.file}: " * several, own.method, own.base_method
    value, low, high = own.objective.value, own.objective.low, own.objective.high
    if value is None or low is None or high is None:
        return f"{lead}{one} and {base} have too few draws with a plan in common to compare them."
    if low <= 0 <= high:
        text = estimate_text(own.objective, "+.1f")
        return f"{lead}{one} and {base} show no clear difference: {text}."
    least, most = sorted((abs(low), abs(high)))
    return (
        f"{lead}{one} has an objective {abs(value):.1f} {'lower' if value < 0 else 'higher'} "
        f"than {base} ({least:.1f} to {most:.1f})."
    )

"""What the inspector shows when nothing is selected: the project's settings."""

from collections.abc import Iterator

from msgspec.structs import replace

from pointwork.editing.text.columns import Column, number_column
from pointwork.editing.values import changed, set_settings
from pointwork.errors import sentence
from pointwork.gui.inspector.field import Field, Section, column_field
from pointwork.model.project import MEASURES, Mix, Project, Settings
from pointwork.plan.wording import MEASURE_NAMES

_INTERLOCKING = (
    number_column("Formation time", "formation_s", "s",
                  tip="How long before a train enters a block section it is reserved"),
    number_column("Release time", "release_s", "s",
                  tip="How long a circuit stays reserved after the tail has left it"),
    number_column("Overlap release", "overlap_release_s", "s",
                  tip="How long a train stands at a signal before the overlap beyond is freed"),
    number_column("Signal aspects", "aspects", whole=True,
                  tip="With more than two, a train reserves further ahead"),
)  # fmt: skip
_TRAINS = (
    number_column("Cost of holding", "entry_wait_weight",
                  tip="The extra weight of a second spent outside the border"),
    number_column("Turnaround", "turnaround_s", "s",
                  tip="The least time from a train's arrival to the departure of what it becomes"),
    number_column("Shunting speed", "shunting_speed_kmh", "km/h"),
)  # fmt: skip
_PERIOD = (
    number_column("Period", "period_s", "s", empty="none",
                  tip="The trains, their connections and their turnarounds repeat after this time"),
    number_column("Periods to run", "periods", whole=True),
)  # fmt: skip
_DRAWING = (
    number_column("Sharpest move", "max_turn_deg", "°",
                  tip="A move at a switch turns by less than this"),
    number_column("Switch circuit", "switch_reach_m", "m",
                  tip="How far a switch's circuit reaches along each leg"),
    number_column("Drawing scale", "metres_per_unit", "m/unit",
                  tip="For lengths that follow the drawing; the grid is 20 units"),
)  # fmt: skip
_ENTRY = {"may be held": "wait", "is fixed": "fixed"}
_MEASURES = {measure: sentence(MEASURE_NAMES[measure]) for measure in MEASURES}
_MIXED = "Weighted sum"


def project_sections(project: Project) -> list[Section]:
    def setting(column: Column) -> Field:
        return column_field(
            column,
            [project.settings],
            lambda p, text: set_settings(p, **{column.field: column.read(text, p)}),
        )

    def is_plain(*fields: str) -> bool:
        """A group is folded away while it holds only the defaults."""
        return all(getattr(project.settings, f) == getattr(Settings(), f) for f in fields)

    name = Field("text", "Name", project.name, lambda p, text: replace(p, name=text))
    source = Field(
        "text",
        "Attribution",
        project.attribution,
        lambda p, text: replace(p, attribution=text),
        tip="The credit for its data, which every export carries",
    )
    entry = Field(
        "choice",
        "Entry",
        next(text for text, own in _ENTRY.items() if own == project.settings.entry),
        lambda p, text: set_settings(p, entry=_ENTRY[text]),
        choices=tuple(_ENTRY),
    )
    dynamics = Field(
        "check",
        "Train dynamics",
        project.settings.dynamics,
        lambda p, on: set_settings(p, dynamics=on),
        tip="Trains accelerate and brake as their rolling stock allows. Else speed changes at once",
    )
    period = map(setting, _PERIOD[: 1 if project.settings.period_s is None else 2])
    naming = [name, *[source] * bool(project.attribution)]
    return [
        Section("Project", [*naming, *_objective_fields(project), dynamics, *period]),
        Section(
            "Interlocking",
            [*map(setting, _INTERLOCKING)],
            is_plain(*(c.field for c in _INTERLOCKING)),
        ),
        Section(
            "Trains",
            [entry, *map(setting, _TRAINS)],
            is_plain("entry", *(c.field for c in _TRAINS)),
        ),
        Section("Drawing", [*map(setting, _DRAWING)], is_plain(*(c.field for c in _DRAWING))),
    ]


def _objective_fields(project: Project) -> Iterator[Field]:
    def choose(project: Project, text: str) -> Project:
        named = (measure for measure, title in _MEASURES.items() if title == text)
        return set_settings(project, objective=next(named, project.settings.mix))

    def weight(column: Column) -> Field:
        def put(p: Project, text: str) -> Project:
            mix = changed(p.settings.mix, **{column.field: column.read(text, p)})
            return set_settings(p, objective=mix)

        return column_field(column, [project.settings.mix], put)

    objective = project.settings.objective
    yield Field(
        "choice",
        "Minimise",
        _MIXED if isinstance(objective, Mix) else _MEASURES[objective],
        choose,
        choices=(*_MEASURES.values(), _MIXED),
        tip="The objective. Ties go to the least weighted delay",
    )
    for measure, title in _MEASURES.items() if isinstance(objective, Mix) else ():
        yield weight(number_column(title, measure, default=0.0, tip="Its weight in the sum"))

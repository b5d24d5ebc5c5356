"""Gathers the tables, pictures and explanations of a plan for the HTML report."""

from typing import NamedTuple

from pointwork.analysis.energy import EnergyResult
from pointwork.analysis.energy.tables import energy_tables
from pointwork.errors import counted
from pointwork.formats.reports.html_report import Chapter
from pointwork.formats.reports.result_files import result_tables
from pointwork.gui.charts.occupation import occupation
from pointwork.gui.charts.speed import MOST_BANDS, most_delayed, speed
from pointwork.gui.charts.time_distance import time_distance
from pointwork.gui.pictures import LayoutPictures, Picture, chart_picture, encode
from pointwork.gui.theme import LIGHT
from pointwork.model.titles import title_of
from pointwork.plan.plan import Plan
from pointwork.plan.playback.causes import explain, holds_of
from pointwork.plan.playback.corridor import Corridor
from pointwork.plan.playback.lost_time import explain_slowing
from pointwork.plan.playback.replay import Replay
from pointwork.plan.wording import describe_losses, describe_plan


class Draft(NamedTuple):
    """All that can be made off the GUI thread."""

    chapter: Chapter
    pictures: list[Picture]

    def painted(self) -> Chapter:
        return self.chapter._replace(
            pictures=[encode(own, "svg").decode() for own in self.pictures]
        )


def plan_draft(
    replay: Replay,
    other: Plan | None,
    corridor: Corridor,
    profile: str,
    saving: EnergyResult | None = None,
) -> Draft:
    project, settings = replay.project, replay.project.settings
    figures = [time_distance(replay, corridor, LIGHT, profile)]
    figures += [occupation(replay, LIGHT, "platforms", profile)] if project.platforms else []
    figures += [occupation(replay, LIGHT, "circuits", profile)]
    if replay.motions:
        figures.append(speed(replay, most_delayed(replay, MOST_BANDS), LIGHT, profile))
    pictures = [LayoutPictures(project, None).at(0), *(chart_picture(replay, f) for f in figures)]
    holds = sorted(
        (h for name in replay.number for h in holds_of(replay, name)), key=lambda h: h.wait.from_s
    )
    left = ", parts left uncoupled" * any(train.left_behind for train in replay.plan.trains)
    chapter = Chapter(
        title_of(project),
        [
            f"{describe_plan(project, replay.plan)}.",
            f"{counted(len(project.trains), 'train')}; formation {settings.formation_s:g} s, "
            f"release {settings.release_s:g} s, {settings.aspects} aspects. Made with Pointwork.",
            *filter(None, [project.attribution]),
        ],
        result_tables(project, replay.plan, other) | energy_tables(replay, saving),
        {
            f"Cancellations{left} and missed connections": describe_losses(project, replay.plan),
            "Why trains wait": [explain(replay, hold) for hold in holds],
            "Why trains run slowly": [
                f"{name} {loss}" for name in replay.number for loss in explain_slowing(replay, name)
            ],
            "Warnings": replay.plan.warnings,
        },
        [],
    )
    return Draft(chapter, pictures)

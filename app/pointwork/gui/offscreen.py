"""Draws for the command line, with no window."""

import sys
from typing import TYPE_CHECKING, NamedTuple

from pointwork.formats.reports.html_report import report_html
from pointwork.gui.application import start_qt
from pointwork.gui.charts.occupation import occupation
from pointwork.gui.charts.speed import MOST_BANDS, most_delayed, speed
from pointwork.gui.charts.time_distance import time_distance
from pointwork.gui.displib.figures import FIGURES
from pointwork.gui.export.kinds import MOVING_FORMATS
from pointwork.gui.export.report import plan_draft
from pointwork.gui.pictures import LayoutPictures, chart_picture, encode, figure_picture
from pointwork.gui.theme import LIGHT
from pointwork.interlocking.derive import derive
from pointwork.model.project import Project
from pointwork.plan.displib.timeline import Timeline
from pointwork.plan.plan import Plan
from pointwork.plan.playback.corridor import busiest_corridor, corridor_between
from pointwork.plan.playback.replay import Replay

if TYPE_CHECKING:
    from pointwork.analysis.study.design import Study
    from pointwork.analysis.study.summary import StudyResult


class Request(NamedTuple):
    kind: str
    file_format: str
    time_s: float | None
    corridor: tuple[str, str] | None
    swapped: bool
    rows: str
    trains: tuple[str, ...]
    profile: str
    span_s: tuple[float, float] | None = None


def _start() -> None:
    # Elsewhere the offscreen platform has no fonts, and there is always a display.
    start_qt(*(["-platform", "offscreen"] if sys.platform.startswith("linux") else []))


def draw(project: Project, plan: Plan | None, request: Request) -> bytes:
    _start()
    replay = None if plan is None else Replay(project, derive(project), plan)
    profile = request.profile
    if replay is None:
        return encode(LayoutPictures(project, None).at(0), request.file_format)
    if request.file_format in MOVING_FORMATS:
        from pointwork.gui.export.animation import animate

        return animate(replay, profile, request.file_format, lambda _: None)
    if request.kind == "layout":
        time_s = replay.busiest_s() if request.time_s is None else request.time_s
        return encode(LayoutPictures(project, replay, profile).at(time_s), request.file_format)
    if request.kind == "occupation":
        figure = occupation(replay, LIGHT, request.rows, profile)
    elif request.kind == "speed":
        figure = speed(replay, request.trains or most_delayed(replay, MOST_BANDS), LIGHT, profile)
    else:
        ends = request.corridor
        corridor = (
            corridor_between(replay.interlocking, *ends) if ends else busiest_corridor(replay)
        )
        figure = time_distance(replay, corridor, LIGHT, profile)
    if request.span_s is not None:
        figure.u = figure.u._replace(low=request.span_s[0], high=request.span_s[1])
    swapped = request.swapped and request.kind == "time-distance"
    return encode(chart_picture(replay, figure, swapped), request.file_format)


def draw_displib(
    title: str, summary: str, timeline: Timeline, kind: str, file_format: str
) -> bytes:
    _start()
    return encode(figure_picture(title, summary, FIGURES[kind](timeline, LIGHT)), file_format)


def report_page(project: Project, plan: Plan, other: Plan | None, profile: str) -> bytes:
    _start()
    replay = Replay(project, derive(project), plan)
    draft = plan_draft(replay, other, busiest_corridor(replay), profile)
    return report_html([draft.painted()]).encode()


def study_page(study: "Study", result: "StudyResult") -> bytes:
    from pointwork.gui.study.report import study_chapter

    _start()
    return report_html([study_chapter(study, result)]).encode()

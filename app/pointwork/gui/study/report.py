"""A study's part of an HTML report."""

from pointwork.analysis.study import tables
from pointwork.analysis.study.design import Study
from pointwork.analysis.study.summary import StudyResult
from pointwork.errors import sentence
from pointwork.formats.reports.html_report import Chapter
from pointwork.gui.pictures import encode, figure_picture, heat_picture
from pointwork.gui.study.figures import box_plots, delay_by_train, distribution
from pointwork.gui.study.holds import Holds
from pointwork.gui.theme import LIGHT
from pointwork.plan.tables import Table

_MOST_LISTED = 100


def study_tables(study: Study, result: StudyResult) -> dict[str, Table]:
    figures = tables.figure_table(result, tables.arms_of(study, result), "Figure", _MOST_LISTED)
    paired = {"Differences": tables.difference_table(result)} if result.differences else {}
    return paired | {"Figures": figures}


def study_title(study: Study, result: StudyResult) -> str:
    return f"Study of {study.projects[0].name or result.variants[0].file}"


def study_chapter(study: Study, result: StudyResult) -> Chapter:
    arms, title = tables.arms_of(study, result), study_title(study, result)
    summary = tables.heading(result)
    charts = box_plots(arms, (), LIGHT), distribution(arms, LIGHT), delay_by_train(arms, LIGHT)
    pictures = [
        *(figure_picture(title, summary[:-1], chart) for chart in charts),
        *(heat_picture(title, summary[:-1], Holds(arms, i)) for i in range(len(arms))),
    ]
    return Chapter(
        title,
        [
            f"{summary} {tables.describe_figures(study, result)} {tables.describe_draws(study)} "
            f"Each solve had at most {study.time_limit_s:g} s. Made with Pointwork.",
            *tables.verdicts(result),
            *(f"Warning: {sentence(warning)}" for warning in result.warnings),
            *dict.fromkeys(own.attribution for own in study.projects if own.attribution),
        ],
        study_tables(study, result),
        {},
        [encode(picture, "svg").decode() for picture in pictures],
    )

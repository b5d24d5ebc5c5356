"""The kept files of each format version, which use every field."""

import pointwork
from pointwork.analysis.study.design import Study
from pointwork.analysis.study.distributions import Distribution
from pointwork.analysis.study.journal import open_journal
from support.projects import ROOT

SAVED = ROOT / "tests" / "formats" / "saved"
PROJECT = pointwork.load(SAVED / "project_1.json")
STUDY = Study(
    projects=(PROJECT,),
    seed=7,
    delay=Distribution("exp", (120.0,), 0.5),
    dwell=Distribution("uniform", (0.0, 30.0), 0.25),
    traffic=2,
    methods=("fifo", "search"),
    time_limit_s=5.0,
)


def resumed(path):
    """The scenarios that STUDY finds in a file of results."""
    with open_journal(path, STUDY, ["project_1.json"]) as journal:
        return list(journal.recorded())

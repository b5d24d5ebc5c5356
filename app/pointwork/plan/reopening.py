"""Decides whether a saved plan may be shown with a project."""

from msgspec.structs import replace

from pointwork.errors import refuse
from pointwork.interlocking.derive import Interlocking
from pointwork.interlocking.findings.gathering import findings, refuse_errors
from pointwork.model.fingerprint import fingerprint
from pointwork.model.project import Project
from pointwork.plan.checker.check import check_plan
from pointwork.plan.plan import Plan

CHANGED_SINCE = "the project has changed since this plan was made. A better plan may exist now."


def is_outdated(project: Project, plan: Plan) -> bool:
    return plan.project not in (None, fingerprint(project))


def reopened(project: Project, interlocking: Interlocking, plan: Plan) -> Plan:
    """The plan, without a claim that no longer holds. InputError if it does not fit the project."""
    refuse_errors(findings(project, interlocking))
    violations = check_plan(project, interlocking, plan)
    refuse([v.message for v in violations if v.rule != "conflict" or plan.status != "conflicts"])
    if not is_outdated(project, plan):
        return plan
    status = "feasible" if plan.status == "optimal" else plan.status
    return replace(plan, status=status, bound=None, warnings=(*plan.warnings, CHANGED_SINCE))

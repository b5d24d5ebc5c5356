"""The editor's list of problems: the project's own, doubts about the drawing, and their fixes."""

import math
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import shapely

from pointwork.editing.fixes import Fix, rule_fix, train_fix
from pointwork.editing.items import Ref
from pointwork.editing.rules import RULE_KINDS
from pointwork.editing.track.arranging import delete
from pointwork.editing.track.laying import connect
from pointwork.editing.track.signalling import place_signals
from pointwork.editing.track.spatial import index_lines
from pointwork.editing.track.switches import join_crossing, reset_moves
from pointwork.editing.values import set_fields
from pointwork.interlocking.derive import Interlocking
from pointwork.interlocking.findings.finding import Finding, warning
from pointwork.interlocking.network import Arc, Network
from pointwork.model.geometry import SAME_POINT
from pointwork.model.project import Point, Project
from pointwork.running.findings import all_findings

_MOST_CROSSINGS = 50


class Remark(NamedTuple):
    finding: Finding
    fix: Fix | None = None


def review(project: Project, interlocking: Interlocking) -> list[Remark]:
    """Errors come first."""
    found = all_findings(project, interlocking)
    remarks = [Remark(f, _fix(project, interlocking, f)) for f in found]
    remarks += _unjoined(interlocking.network)
    station_on: dict[str, str] = {}
    for platform in project.platforms:
        others = {station_on.setdefault(edge, platform.station) for edge in platform.edges}
        for other in sorted(others - {platform.station})[:1]:
            finding = warning(
                "platform", platform.id, "shared-track", f'it lies on a platform of "{other}".'
            )
            remarks.append(Remark(finding, _fix(project, interlocking, finding)))
    if interlocking.network.switches and not project.signals:
        text = "There are no signals, so trains can neither pass nor follow each other."
        finding = Finding("warning", "project", "", text, "no-signals")
        remarks.append(Remark(finding, Fix("Place Signals", place_signals)))
    return sorted(remarks, key=lambda remark: remark.finding.severity != "error")


def _fix(project: Project, interlocking: Interlocking, finding: Finding) -> Fix | None:
    name, code = finding.id, finding.code
    if code in ("lone-node", "repeated-signal", "signal-at-switch", "shared-track"):
        refs = frozenset([Ref(finding.kind, name)])
        return Fix(f"Delete {finding.kind.title()}", lambda p: delete(p, refs))
    if code in ("not-an-end", "not-a-crossing"):
        return Fix("Make It Plain", lambda p: set_fields(p, "node", {name}, kind=None))
    if code == "dead-leg" and interlocking.network.nodes[name].moves is not None:
        return Fix("Reset Moves", lambda p: reset_moves(p, name))
    if finding.kind in RULE_KINDS:
        return rule_fix(project, interlocking, finding)
    return train_fix(project, interlocking, finding) if finding.kind == "train" else None


def crossings(network: Network) -> Iterator[tuple[str, str, Point]]:
    """Each place where two edges meet in the drawing, other than at a node that they share."""
    edges = list(network.edges.values())
    tree = index_lines([network.polyline(Arc(e.id, e.from_, e.to)) for e in edges])
    for i, j in tree.query(tree.geometries, "dwithin", SAME_POINT / 2).T.tolist():
        a, b = edges[i], edges[j]
        shared = {a.from_, a.to} & {b.from_, b.to}
        if i < j and (not shared or a.via or b.via):
            met = shapely.intersection(tree.geometries[i], tree.geometries[j])
            met = (
                shapely.shortest_line(tree.geometries[i], tree.geometries[j])
                if met.is_empty
                else met
            )
            places = [(x, y) for x, y in shapely.get_coordinates(met).round(2).tolist()]
            places = [
                p
                for p in places
                if all(math.dist(p, network.point(n)) > SAME_POINT for n in shared)
            ]
            if places:
                yield a.id, b.id, places[0]


def _unjoined(network: Network) -> Iterator[Remark]:
    seen: set[Point] = set()
    for first, second, point in crossings(network):
        if point in seen or len(seen) >= _MOST_CROSSINGS:
            continue
        nodes = [n for e in (first, second) for n in (network.edges[e].from_, network.edges[e].to)]
        here = [n for n in nodes if math.dist(network.point(n), point) <= SAME_POINT]
        if loose := next((n for n in here if len(network.leaving[n]) != 2), None):
            seen.add(point)
            finding = warning(
                "node", loose, "loose-end", "it lies on other track, but is not joined to it."
            )
            yield Remark(finding, Fix("Join", partial(connect, node=loose)))
        elif not all(network.nodes[n].geo for n in nodes):  # a map knows its bridges
            seen.add(point)
            text = f'it crosses edge "{second}" without meeting it, as on a bridge.'
            join = partial(_join, first=first, second=second, point=point)
            yield Remark(warning("edge", first, "flyover", text), Fix("Make Crossing", join))


def _join(project: Project, first: str, second: str, point: Point) -> Project:
    return join_crossing(project, first, second, point)[0]

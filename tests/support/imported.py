"""Ways to look at an imported project."""

import csv

import networkx as nx

from pointwork.interlocking.derive import derive
from support.projects import real_file


def measured(name):
    """A file's row in the table of real files, as numbers."""
    with real_file("sources.tsv").open(encoding="utf-8") as table:
        row = next(row for row in csv.DictReader(table, delimiter="\t") if row["path"] == name)
    return {key: float(row[key].split()[0]) for key in list(row)[5:] if row[key]}


def noted(opened, kind, words):
    """The items of the notes that hold these words. There must be such a note."""
    notes = [note for note in opened.report if note.kind == kind and words in note.text]
    assert notes, opened.report
    return [item for note in notes for item in note.items]


def buffers(project):
    return sorted(node.id for node in project.nodes if node.kind == "buffer")


def joints(project):
    """The nodes inside tracks that divide circuits."""
    leaving = derive(project).network.leaving
    return {node.id for node in project.nodes if node.joint and len(leaving[node.id]) == 2}


def distances_m(project, origin):
    """The shortest way to each node, whatever the moves."""
    graph = nx.MultiGraph([(e.from_, e.to, {"weight": e.length_m}) for e in project.edges])
    return nx.single_source_dijkstra_path_length(graph, origin)


def signal_places(project, origin):
    """For each signal, its distance from a node, and whether it governs trains that run away."""
    away_m = distances_m(project, origin)
    ends = {edge.id: {edge.from_, edge.to} for edge in project.edges}
    return {
        s.id: (round(away_m[s.node], 3), away_m[min(ends[s.edge] - {s.node})] > away_m[s.node])
        for s in project.signals
    }


def platform_places(project, origin):
    """For each platform, its station and the distances of its ends from a node."""
    away_m, network = distances_m(project, origin), derive(project).network
    return {
        p.id: (p.station, *sorted(round(away_m[arc.end], 3) for arc in network.platform_ends(p)))
        for p in project.platforms
    }


def gradients(project, origin):
    """The edges that are not level: from where to where, and their rise away from a node."""
    away_m = distances_m(project, origin)
    found = []
    for edge in project.edges:
        if edge.gradient_permille:
            a, b = away_m[edge.from_], away_m[edge.to]
            found.append((min(a, b), max(a, b), edge.gradient_permille * (1 if a < b else -1)))
    return sorted(found)

"""Exports a project's layout as GraphML."""

import json
from collections.abc import Mapping
from io import BytesIO
from typing import Any

import networkx as nx

from pointwork.formats.graph_export.properties import edge_properties, node_properties
from pointwork.formats.xml_text import check_names
from pointwork.interlocking.derive import derive
from pointwork.model.integrity import sound_project
from pointwork.model.project import Project


def graphml_bytes(project: Project) -> bytes:
    """An undirected graph of the nodes and edges, with the same ids."""
    project = sound_project(project)
    check_names(project)
    interlocking = derive(project)
    signals: dict[str, list[dict[str, str]]] = {}
    for signal in project.signals:
        signals.setdefault(signal.node, []).append({"id": signal.id, "edge": signal.edge})
    platforms: dict[str, list[dict[str, str]]] = {}
    for platform in project.platforms:
        for name in platform.edges:
            platforms.setdefault(name, []).append({"id": platform.id, "station": platform.station})
    graph: nx.MultiGraph[str] = nx.MultiGraph()
    graph.graph.update(_flat({"name": project.name, "attribution": project.attribution}))
    for node in project.nodes:
        place = dict(zip(("longitude", "latitude"), node.geo or (), strict=False))
        own = {"label": node.id, "x": node.x, "y": node.y, "signals": signals.get(node.id, [])}
        graph.add_node(node.id, **_flat({**own, **place, **node_properties(interlocking, node)}))
    for edge in project.edges:
        lists = {"via": list(edge.via), "platforms": platforms.get(edge.id, [])}
        values = _flat({**edge_properties(interlocking, edge), **lists})
        graph.add_edge(edge.from_, edge.to, edge.id, **values)
    file = BytesIO()
    nx.write_graphml(graph, file, named_key_ids=True)
    return file.getvalue()


def _flat(values: Mapping[str, object]) -> dict[str, Any]:
    """GraphML has no lists, so they are JSON text. Empty values are left out."""
    return {
        key: json.dumps(value, ensure_ascii=False) if isinstance(value, list) else value
        for key, value in values.items()
        if value not in ("", [])
    }

"""Tells buffer stops from borders, and names the borders."""

import math
from collections import defaultdict

import numpy as np

from pointwork.formats.osm.extract import Extract
from pointwork.formats.osm.junctions import node_name
from pointwork.formats.osm.runs import Network
from pointwork.formats.osm.segments import Selection
from pointwork.formats.osm.tags import is_side_track, values
from pointwork.formats.survey.parts import Junction, Port
from pointwork.formats.unique_ids import UniqueIds

_TERMINUS_M = 50.0
_SIDE_BY_SIDE_M = 50.0
_EDGE_DEG = 1e-5  # about a metre
_COMPASS = "East", "North", "West", "South"


def end_junctions(
    ends: list[Port], network: Network, selection: Selection, extract: Extract
) -> list[Junction]:
    """Call it once the tracks have their platforms."""
    goes_on = selection.cut | {node for segment in selection.others for node in segment[:2]}
    buffers, borders, guessed, names = [], [], [], UniqueIds()
    for port in ends:
        node = network.node(port)
        is_switch = extract.node_tags.get(node, {}).get("railway") == "switch"
        if network.is_buffer(node):
            guess = None
        elif node in goes_on or _is_at_the_edge(node, extract):
            borders.append(port)
            continue
        elif node in selection.closed:
            guess = "Ends where only disused or planned track goes on are buffer stops"
        elif is_side_track(network.way(port).tags) and not is_switch:
            guess = "Untagged ends of sidings, spurs and yard tracks are buffer stops"
        elif _is_at_a_platform(port) and not is_switch:
            guess = "Untagged ends at a platform are buffer stops"
        else:
            borders.append(port)
            guessed.append(port)
            continue
        buffers.append(Junction(names.claim(node_name(node)), [port], buffer=True))
        if guess:
            extract.notes.assumed(guess, buffers[-1].id)
    named = _border_names(borders, network)
    if guessed:
        text = "Untagged ends of running lines, and ends at a switch, are borders"
        extract.notes.assumed(text, *sorted(named[port] for port in guessed))
    return [*(Junction(name, [port]) for port, name in named.items()), *buffers]


def _is_at_the_edge(node: int, extract: Extract) -> bool:
    """Of the area that the file says it covers, or beyond it."""
    longitude, latitude = extract.places[node]
    return bool(extract.bounds) and not any(
        west + _EDGE_DEG < longitude < east - _EDGE_DEG
        and south + _EDGE_DEG < latitude < north - _EDGE_DEG
        for west, south, east, north in extract.bounds
    )


def _is_at_a_platform(port: Port) -> bool:
    spans = port.track.platforms
    return any(s.from_m - _TERMINUS_M <= port.at_m <= s.to_m + _TERMINUS_M for s in spans)


def _border_names(borders: list[Port], network: Network) -> dict[Port, str]:
    """The side of the map, the line's ref and a number, such as North_3600_1.

    They depend on places alone, so another export of the same area has the same names.
    """
    points = np.concatenate([run.points for run in network.runs.values()])
    centre = (points.min(axis=0) + points.max(axis=0)) / 2
    at = {port: network.runs[port.track].point_at(port.at_m) - centre for port in borders}
    angles = {port: (math.degrees(math.atan2(y, x)) + 45) % 360 for port, (x, y) in at.items()}
    groups: dict[tuple[str, str], list[Port]] = defaultdict(list)
    side, last = "", None
    for port in sorted(borders, key=lambda own: angles[own]):
        # The tracks of one line stay on one side, even at a corner.
        if last is None or math.dist(at[port], at[last]) > _SIDE_BY_SIDE_M:
            side = _COMPASS[int(angles[port] // 90) % 4]
        refs, last = values(network.way(port).tags.get("ref", "")), port
        groups[side, "".join(filter(str.isalnum, refs[0]))[:10] if refs else ""].append(port)
    names = {}
    for (side, line), ports in sorted(groups.items()):
        across = (1, 0) if side in ("North", "South") else (0, -1)
        ports.sort(key=lambda own: (float(at[own] @ across), network.bearing(own)))
        for number, port in enumerate(ports, 1):
            names[port] = "_".join(filter(None, (side, line, str(number))))
    return names

"""Real maps against sources.tsv.

It counts the ways tagged railway=rail and the tagged nodes on them, the shapes tagged
railway=platform of any mode, and lengths on a sphere. Its `open` is the ends without a buffer stop,
less the buffer stops that are not at an end.
"""

import csv
from collections import Counter
from functools import cache

import pytest

import pointwork
from pointwork.formats.opened import ImportOptions
from pointwork.formats.reading import read_project
from support.maps import ends, length_m, reported
from support.projects import real_file
from support.six_trains import six_trains

POELTEN, MEIDLING = "at_sankt_poelten.overpass.json", "at_wien_meidling.osm"
HERSFELD, NEUSS = "de_bad_hersfeld.osm.xml.gz", "de_neuss.osm.pbf"
HELSINKI, COLOGNE = "fi_helsinki.osm.pbf", "de_cologne_railway.osm.pbf"
SMALL = POELTEN, MEIDLING, HERSFELD, NEUSS, HELSINKI
COLUMNS = "switches", "crossings", "signals", "main", "platforms", "buffers", "open", "km"


@cache
def opened(name):
    return read_project(real_file(f"osm/{name}"))


def measured(name):
    with real_file("sources.tsv").open(encoding="utf-8") as file:
        row = next(r for r in csv.DictReader(file, delimiter="\t") if r["path"] == f"osm/{name}")
    return {column: float(row[column] or 0) for column in COLUMNS}


def noted(name, words):
    return len(reported(opened(name), words))


@pytest.mark.parametrize("name", [*SMALL, COLOGNE])
def test_length(name):
    # At these latitudes the ellipsoid is up to 0.4% larger than the sphere, and the table rounds.
    km = measured(name)["km"]
    assert km - 0.05 <= length_m(opened(name).project) / 1000 <= km * 1.004 + 0.05


@pytest.mark.parametrize(
    ("name", "untagged", "too_few_legs"),
    [
        (POELTEN, 449 + 17, 0),  # no node has tags: those with three legs, and with four
        (MEIDLING, 56 + 6, 0),
        (HERSFELD, 13, 0),
        (NEUSS, 0, 18),  # their other legs are clipped, disused or light rail
        (HELSINKI, 0, 2),
        # Narrow gauge adds 31. Beyond the 85 with too few legs, 5 lose a leg tagged disused=yes.
        (COLOGNE, 31, 85 + 5),
    ],
)
def test_switches(name, untagged, too_few_legs):
    edges, row = opened(name).project.edges, measured(name)
    legs = Counter(node for edge in edges for node in (edge.from_, edge.to))
    expected = row["switches"] + row["crossings"] + untagged - too_few_legs
    assert sum(number > 2 for number in legs.values()) == expected


@pytest.mark.parametrize("name", [*SMALL, COLOGNE])
def test_signals(name):
    row, deactivated = measured(name), 35 if name == COLOGNE else 0
    assert len(opened(name).project.signals) == row["main"] - deactivated
    if name != COLOGNE:  # which has a few on disused track too
        assert noted(name, "other than main signals") == row["signals"] - row["main"]


@pytest.mark.parametrize(
    ("name", "more_buffers", "more_ends"),
    [
        (POELTEN, 0, 241 + 2),  # not in the table: the nodes with one leg, and a switch with no toe
        (MEIDLING, 0, 0),
        (HERSFELD, 0, 0),
        (NEUSS, 0, 2 * 2),  # two switches with no toe
        # The same. And 15 ends lie among the missing nodes, whose ways leave the file at 13 places.
        (HELSINKI, 0, 2 * 2 - 15 + 13),
        # 4 buffer stops are on disused track, and 2 have long track on both sides, which adds their
        # far ends. Narrow gauge has 24 ends and a turntable's leg, disused track leaves one end,
        # and 4 switches have no toe.
        (COLOGNE, 2 - 4, 2 + 24 + 1 + 1 + 4 * 2),
    ],
)
def test_ends(name, more_buffers, more_ends):
    row, assumed = measured(name), noted(name, "are buffer stops")
    borders, buffers = ends(opened(name).project)
    assert len(buffers) - assumed == row["buffers"] + more_buffers
    assert len(borders) + assumed == row["open"] + more_ends


@pytest.mark.parametrize(
    ("name", "shapes", "stations"),
    [
        (POELTEN, 0, {}),
        (MEIDLING, 12, {"Wien Meidling": range(1, 9)}),  # 4 islands; 8 are for trams and the metro
        # 2 islands and a side platform. The halt has only stop positions.
        (HERSFELD, 3, {"Bad Hersfeld": (1, 2, 3, 4, 6), "Ludwigsau-Friedlos": (1, 2)}),
        # 5 islands and 2 side platforms; 5 are for trams.
        (NEUSS, 12, {"Neuss Hbf": range(1, 9), "Neuss Süd": (1, 2), "Neuss Am Kaiser": (1, 2)}),
        (HELSINKI, 51, {"Helsinki": range(1, 20)}),  # most are mapped in parts; 4 are the metro's
    ],
)
def test_platforms(name, shapes, stations):
    assert measured(name)["platforms"] == shapes
    found = [(p.station, int(p.id.split("_")[-1])) for p in opened(name).project.platforms]
    assert sorted(found) == sorted((own, n) for own, refs in stations.items() for n in refs)


def test_the_platforms_of_cologne():
    # Of the table's 472 shapes 381 are for trams. The file has no relations, so that the main
    # station is known only by its stop positions.
    own = [p.id for p in opened(COLOGNE).project.platforms if p.station == "Köln Hauptbahnhof"]
    assert sorted(map(int, own)) == list(range(1, 12))


def test_a_halt_is_cropped_out_of_neuss():
    options = ImportOptions(around="Neuss Süd", radius_m=250)
    project = read_project(real_file(f"osm/{NEUSS}"), options).project
    assert sorted((p.station, p.id) for p in project.platforms) == [("Neuss Süd", n) for n in "12"]
    assert len(ends(project)[0]) == 4  # double track


def test_signals_without_a_direction_face_as_their_descriptions_say():
    project = opened(HERSFELD).project
    north = {node.id: node.geo[1] for node in project.nodes}
    edges = {edge.id: north[edge.from_] + north[edge.to] for edge in project.edges}
    northwards = {s.id: edges[s.edge] > 2 * north[s.node] for s in project.signals}
    assert reported(opened(HERSFELD), "without a direction") == ["30 ZR5", "36 F"]
    assert (northwards["30 ZR5"], northwards["36 F"]) == (True, False)


@pytest.mark.parametrize("name", SMALL)
def test_six_trains(name):
    project = opened(name).project
    six_trains(project if project.signals else pointwork.place_signals(project))

"""railML 3 from other producers, against measured counts and against railML 2."""

from functools import cache

import pytest

import pointwork
from pointwork.editing.track.borders import open_outer_buffers, outer_buffers
from pointwork.formats.reading import read_project
from pointwork.interlocking.blocks import walk
from pointwork.interlocking.derive import derive
from support.imported import (
    buffers,
    distances_m,
    gradients,
    joints,
    measured,
    noted,
    platform_places,
    signal_places,
)
from support.projects import real_file
from support.six_trains import six_trains

GICSAFE = "railml3/gicsafe_example_4.railml"
SIMPLE = "railml3/nrd_simple_example_rtc_3.2.xml"
SIMPLEST = "railml3/nrd_simplest_example_3.2.xml"


@cache
def opened(name):
    return read_project(real_file(name))


def older(name):
    return name.replace("railml3", "railml2").replace("3.2", "2.4")


@pytest.mark.parametrize("name", [GICSAFE, SIMPLE, SIMPLEST])
def test_tracks_platforms_and_ends_are_as_measured(name):
    row, project = measured(name), opened(name).project
    info = pointwork.info(project)
    noted(opened(name), "read", f"{row['tracks']:g} netElements")
    assert info.platforms == row["platforms"]
    assert (len(buffers(project)), len(info.borders)) == (row["buffers"], row["open"])
    assert info.problems == ()


@pytest.mark.parametrize(
    ("name", "marked_not_main", "main_not_marked"),
    [
        # A distant signal is a train movement signal too. Nine main signals are known only
        # by their function in the interlocking.
        (SIMPLE, ["sig75"], ["69A", "L03", "B02", "05", "25", "35", "15", "71", "73"]),
        (SIMPLEST, ["sig103"], []),  # a shunting signal
    ],
)
def test_the_norwegian_counts_differ_for_known_reasons(name, marked_not_main, main_not_marked):
    row, file = measured(name), opened(name)
    info = pointwork.info(file.project)
    assert info.length_km == row["km"]
    # The double slip is three switchIS: itself and two parts.
    assert info.switches == row["switches"] - 2
    assert len(noted(file, "read", "parts of a slip")) == 2
    others = noted(file, "left out", "other than main")
    assert info.signals + len(others) == row["signals"]
    assert info.signals == row["main"] - len(marked_not_main) + len(main_not_marked)
    assert set(marked_not_main) <= set(others)
    assert set(main_not_marked) <= {signal.id for signal in file.project.signals}
    # Clearance points are trainDetectionElements, though they detect nothing.
    detectors = [joint for joint in joints(file.project) if joint.startswith("tde")]
    assert len(detectors) + len(noted(file, "left out", "Clearance")) == row["detectors"]


def test_a_file_with_no_lengths_and_no_kinds_of_signal():
    row, file = measured(GICSAFE), opened(GICSAFE)
    info = pointwork.info(file.project)
    assert info.switches == row["switches"]
    assert sum(joint.startswith("tde") for joint in joints(file.project)) == row["detectors"]
    # None is marked as a train movement signal, so all count.
    assert row["main"] == 0
    assert len(noted(file, "assumed", "count as main signals")) == row["signals"]
    assert info.signals == row["signals"]
    # Its mileage runs from 60 to 5000 "Km". From its end, 1,500 m lead to a siding's.
    assert noted(file, "repaired", "read as metres") == ["loc-1"]
    way_m = distances_m(file.project, "E109")["E478"]
    assert way_m == pytest.approx(5000 - 3570 + 20 + 50, abs=0.01)
    # Tracks with no mileage at one end state their lengths in metres, and keep them.
    assert distances_m(file.project, "E16")["sw289"] == pytest.approx(1258.45, abs=0.01)
    assert min(length_m for length_m, _, _ in tracks(file.project)) == 20
    assert outer_buffers(file.project) == ["E16", "E109"]


def tracks(project):
    """The length of each track between switches and ends, and the legs at its two ends."""
    interlocking = derive(project)
    network = interlocking.network
    found = []
    for legs in network.leaving.values():
        for arc in legs if len(legs) != 2 else ():
            length_m = network.edges[arc.edge].length_m
            while len(network.leaving[arc.end]) == 2:
                (arc,) = interlocking.onward[arc]
                length_m += network.edges[arc.edge].length_m
            found.append((round(length_m, 3), len(legs), len(network.leaving[arc.end])))
    return sorted(found)


def routes(project):
    """Each way from one end to another, as the distances of its switches and of its end."""
    interlocking = derive(project)
    network = interlocking.network
    starts = [legs[0] for legs in network.leaving.values() if len(legs) == 1]
    found = []
    for path in walk(interlocking, starts, lambda arc: False, most_steps=10_000):
        if len(network.leaving[path[-1].end]) == 1:
            run_m, route = 0, [network.is_border(path[0].start), network.is_border(path[-1].end)]
            for arc in path:
                run_m += network.edges[arc.edge].length_m
                route += [round(run_m, 3)] * (len(network.leaving[arc.end]) != 2)
            found.append(route)
    return sorted(found)


# Simple: Arnau's two tracks reach three at Cstadt, and the open end two. Simplest: the west
# reaches two ends by two tracks each. Every way counts in both directions.
@pytest.mark.parametrize(("name", "ways", "through"), [(SIMPLE, 16, 0), (SIMPLEST, 8, 4)])
def test_both_versions_give_the_same_tracks_and_routes(name, ways, through):
    new, old = opened(name).project, opened(older(name)).project
    assert tracks(new) == tracks(old)
    assert routes(new) == routes(old)
    assert len(routes(new)) == ways
    assert pointwork.info(new).through_routes == pointwork.info(old).through_routes == through


@pytest.mark.parametrize("name", [SIMPLE, SIMPLEST])
def test_both_versions_have_the_same_main_signals_and_detectors_in_the_same_places(name):
    """The files differ in how they describe them, and in nothing that a dispatcher sees.

    3.2 makes a signalIS of each stop post, and a trainDetectionElement of each clearance point.
    """
    file, row, old_row = opened(name), measured(name), measured(older(name))
    new, old = file.project, opened(older(name)).project
    posts = [s for s in noted(file, "left out", "other than main") if s.startswith("stp")]
    assert row["signals"] - len(posts) == old_row["signals"]
    assert row["detectors"] - len(noted(file, "left out", "Clearance")) == old_row["detectors"]
    assert len(new.signals) == old_row["main"]

    def seen(project):
        origin = next(s.node for s in project.signals if s.id in ("69A", "A101"))
        away_m = distances_m(project, origin)
        info = pointwork.info(project)
        return (
            signal_places(project, origin),
            sorted(round(away_m[joint], 3) for joint in joints(project)),
            sorted(platform_places(project, origin).values()),
            (info.track_circuits, info.block_sections),
        )

    assert seen(new) == seen(old)


def test_a_gradient_rises_as_the_file_says():
    found = gradients(opened(SIMPLEST).project, "ope1")
    assert (found[0][0], found[-1][1]) == (850, 980)
    assert {permille for _, _, permille in found} == {15}


@pytest.mark.parametrize("name", [GICSAFE, SIMPLE, SIMPLEST])
def test_six_trains(name):
    six_trains(open_outer_buffers(opened(name).project))

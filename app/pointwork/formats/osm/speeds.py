"""Gives tracks the speeds and gradients of their ways."""

from pointwork.formats.notes import Notes
from pointwork.formats.osm.extract import Way
from pointwork.formats.osm.runs import Run
from pointwork.formats.osm.tags import default_speed, gradient_permille, speed_kmh
from pointwork.formats.survey.parts import Span


def add_speeds_and_gradients(run: Run, notes: Notes) -> None:
    for way, heading, from_m, to_m in run.ways():
        run.track.speeds_kmh.append(Span(from_m, to_m, _speed_kmh(way, notes)))
        if "incline" in way.tags:
            gradient = gradient_permille(way.tags["incline"])
            if gradient is None:
                notes.left_out("Inclines without a usable figure are left out", f"w{way.id}")
            elif gradient:
                run.track.gradients_permille.append(Span(from_m, to_m, gradient * heading))
        if way.tags.get("oneway") in ("yes", "-1"):
            notes.assumed("One-way track may be run both ways", f"w{way.id}")


def _speed_kmh(way: Way, notes: Notes) -> float:
    name = f"w{way.id}"
    keys = "maxspeed", "maxspeed:forward", "maxspeed:backward"
    both, forward, backward = (speed_kmh(way.tags.get(key, "")) for key in keys)
    if any(key in way.tags and speed_kmh(way.tags[key]) is None for key in keys):
        notes.left_out("Speeds without a usable figure are left out", name)
    speeds = {speed for speed in (forward or both, backward or both) if speed}
    if len(speeds) > 1:
        notes.assumed("Where the speeds of the two directions differ, the lower holds", name)
    if speeds:
        return min(speeds)
    speed, kind = default_speed(way.tags)
    notes.assumed(f"Without a maxspeed, {kind} have a default speed of {speed:g} km/h", name)
    return speed

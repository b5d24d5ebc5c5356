"""From a feed to a Project."""

from pathlib import Path

from msgspec.structs import replace

from pointwork.errors import InputError, counted
from pointwork.formats.gtfs.days import named
from pointwork.formats.gtfs.feed import Feed
from pointwork.formats.gtfs.journeys import journeys_of
from pointwork.formats.gtfs.layout import Layout
from pointwork.formats.gtfs.lines import Lines
from pointwork.formats.gtfs.routes import attribution, chosen_routes, routes_on_rails
from pointwork.formats.gtfs.runs import LEAST_DWELL_S, runs_of
from pointwork.formats.gtfs.sides import sides_of
from pointwork.formats.gtfs.sizing import MOST_TRACKS, STAND_S, Sizes, sizes_of
from pointwork.formats.gtfs.stations import stations_of
from pointwork.formats.gtfs.trains import trains_of
from pointwork.formats.gtfs.trips import trips_of_day
from pointwork.formats.notes import Notes
from pointwork.formats.opened import ImportOptions, Opened
from pointwork.model.integrity import sound_project

HEADWAY_S = 120.0
_MOST_BLOCKS = 200_000
_UNREAD = ("shapes.txt", "transfers.txt", "pathways.txt", "fare_attributes.txt")


def read_gtfs(path: Path, name: str, options: ImportOptions) -> Opened:
    check_options(options)
    notes, headway_s = Notes(), options.headway_s or HEADWAY_S
    feed = Feed(path, notes)
    day, trips = trips_of_day(feed, chosen_routes(feed, options, notes), options.day, notes)
    stations = stations_of(feed, {call.stop for trip in trips for call in trip.calls}, notes)
    if not (journeys := journeys_of(trips, stations, notes)):
        raise InputError(
            f"no rail trip of {day} has times at two stations that have a place. "
            "Check stop_times.txt and stops.txt, or choose another day."
        )
    lines = Lines(journeys, notes)
    sides = sides_of(lines, journeys)
    runs, speeds_kmh = runs_of(journeys, lines, sides, notes)
    sizes = sizes_of(runs, lines, sides, speeds_kmh, options.tracks, headway_s, notes)
    if sum(s.tracks * s.length_m / s.block_m for s in sizes.links.values()) > _MOST_BLOCKS:
        raise InputError(
            f"the lines would have more than {_MOST_BLOCKS:,} blocks. "
            "Choose a longer headway or fewer routes, or check the places in stops.txt."
        )
    agencies = sorted({trip.route.agency for trip in trips})
    if len(agencies) == 1:
        name = agencies[0].name or name
    layout = Layout(sides, sizes)
    project = replace(
        layout.project(),
        name=f"{name}, {named(day)}",
        attribution=attribution(feed, agencies),
        trains=tuple(trains_of(runs, layout, sizes.train_m, notes)),
    )
    length_km = sum(size.length_m for size in sizes.links.values()) / 1000
    notes.read(
        f"{counted(len(runs), 'trip')} of {named(day)}, at {counted(len(sides), 'station')} "
        f"on {length_km:.1f} km of line"
    )
    notes.read("the routes", *sorted({trip.route.name for trip in trips}))
    _note_model(notes, sizes, options.tracks or 2, headway_s)
    for station in (station for station, near in sides.items() if len(near) > 2):
        notes.assumed("lines part at stations, without crossing on the level", station.name)
    notes.assumed("trains start and end at the platforms on their right")
    for station in (station for station, size in sizes.stations.items() if size.bays):
        notes.assumed("trains that start part way along a line use outer platforms", station.name)
    if unread := [table for table in _UNREAD if feed.has(table)]:
        notes.left_out("these tables are not read", *unread)
    notes.left_out("platform numbers, and which trip a vehicle runs next (block_id), are left out")
    return Opened(sound_project(project), "GTFS", notes.report())


def check_options(options: ImportOptions) -> None:
    if options.tracks is not None and options.tracks not in range(1, MOST_TRACKS + 1):
        raise InputError(f"there cannot be {options.tracks} tracks. Choose 1 to {MOST_TRACKS}.")
    if options.headway_s is not None and not 30 <= options.headway_s <= 3600:
        raise InputError(f"the headway cannot be {options.headway_s:g} s. Choose 30 to 3600.")


def route_and_agency_names(path: Path) -> tuple[list[str], list[str]]:
    routes = routes_on_rails(Feed(path, Notes()), Notes())
    return sorted({r.name for r in routes}), sorted({r.agency.name for r in routes} - {""})


def _note_model(notes: Notes, sizes: Sizes, tracks: int, headway_s: float) -> None:
    speeds = [size.speed_kmh for size in sizes.links.values()]
    notes.assumed(
        f"a feed describes no track: lines have {counted(tracks, 'track')}, and blocks for a "
        f"headway of {headway_s:g} s"
    )
    if tracks > 1:
        notes.assumed("trains keep right, and cross over at stations where any of them turns")
    span = " to ".join(f"{kmh:g}" for kmh in sorted({min(speeds), max(speeds)}))
    notes.assumed(f"lines allow what their fastest train needs, {span} km/h")
    notes.assumed("a dwell includes braking and starting, so that a late train makes up about 7%")
    notes.assumed(f"platforms are {sizes.platform_m:g} m long, and trains {sizes.train_m:g} m")
    notes.assumed(
        f"a stop takes at least {LEAST_DWELL_S:g} s, and a train holds its first and its last "
        f"platform for at least {STAND_S:g} s"
    )

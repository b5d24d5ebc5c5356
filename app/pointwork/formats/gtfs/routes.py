"""The routes to import, and who publishes them."""

from collections.abc import Sequence
from typing import NamedTuple

from pointwork.errors import InputError, quoted, suggest
from pointwork.formats.gtfs.feed import Feed
from pointwork.formats.gtfs.values import number
from pointwork.formats.notes import Notes
from pointwork.formats.opened import ImportOptions

# The basic types, and the extended ones.
_RAILWAYS = {2, *range(100, 200), *range(300, 400)}
_URBAN = {0, 1, 5, 7, 12, *range(400, 700), *range(900, 1000), 1400}


class Agency(NamedTuple):
    id: str
    name: str
    url: str


class Route(NamedTuple):
    id: str
    short_name: str
    long_name: str
    agency: Agency
    urban: bool

    @property
    def name(self) -> str:
        return self.short_name or self.long_name or self.id


def routes_on_rails(feed: Feed, notes: Notes) -> list[Route]:
    agencies: dict[str, Agency] = {}
    if feed.has("agency.txt"):
        with feed.rows("agency.txt", "", "agency_id agency_name agency_url") as rows:
            agencies = {row[0]: Agency(*row) for row in rows}
    sole = next(iter(agencies.values())) if len(agencies) == 1 else None
    routes = []
    optional = "route_short_name route_long_name agency_id"
    with feed.rows("routes.txt", "route_id route_type", optional) as rows:
        for key, kind, short, long, agency in rows:
            if (code := number(kind, "route_type")) in _RAILWAYS or code in _URBAN:
                owner = agencies.get(agency) or sole or Agency(agency, agency, "")
                routes.append(Route(key, short, long, owner, code in _URBAN))
            else:
                notes.left_out("routes that are not on rails are left out", short or long or key)
    if not routes:
        raise InputError(
            "routes.txt has no route on rails, by its route_type. Use a feed that has trains."
        )
    return routes


def chosen_routes(feed: Feed, options: ImportOptions, notes: Notes) -> dict[str, Route]:
    routes = on_rails = routes_on_rails(feed, notes)
    if options.agency is not None:
        routes = _called(routes, [r.agency[:2] for r in routes], [options.agency], "agency")
    if options.routes:
        routes = _called(routes, [r[:3] for r in routes], options.routes, "route")
    if others := [route.name for route in sorted(set(on_rails) - set(routes))]:
        notes.left_out("routes that were not asked for are left out", *others)
    urban = [route.name for route in routes if route.urban]
    if urban and not options.trams and not options.routes:
        if len(urban) == len(routes):
            notes.assumed("there is no railway, so trams and metros are read", *urban)
        else:
            notes.left_out("trams and metros are left out, unless they are asked for", *urban)
            routes = [route for route in routes if not route.urban]
    return {route.id: route for route in routes}


def _called(
    routes: list[Route], names: Sequence[Sequence[str]], wanted: Sequence[str], noun: str
) -> list[Route]:
    known = sorted({name for own in names for name in own if name})
    for word in wanted:
        if word.casefold() not in map(str.casefold, known):
            remedy = suggest(word, known, f"Choose from {quoted(known)}.")
            raise InputError(f'the feed has no {noun} "{word}" on rails. {remedy}')
    words = {word.casefold() for word in wanted}
    return [r for r, own in zip(routes, names, strict=True) if words & set(map(str.casefold, own))]


def attribution(feed: Feed, agencies: Sequence[Agency]) -> str:
    """The publisher, or else the agencies; and whoever else the feed credits."""
    credits: list[Sequence[str]] = []
    if feed.has("feed_info.txt"):
        with feed.rows("feed_info.txt", "", "feed_publisher_name feed_publisher_url") as rows:
            credits += rows
    credits = credits or [agency[1:] for agency in agencies]
    if feed.has("attributions.txt"):
        with feed.rows("attributions.txt", "", "organization_name attribution_url") as rows:
            credits += rows
    names = dict.fromkeys(f"{name} ({url})" if url else name for name, url in credits if name)
    return f"Timetable data: {', '.join(names)}" if names else ""

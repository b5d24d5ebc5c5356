"""What is wrong or doubtful about one train."""

from collections.abc import Iterator

from pointwork.errors import quoted
from pointwork.interlocking.derive import Interlocking
from pointwork.interlocking.findings.finding import Finding, error, warning
from pointwork.interlocking.findings.no_route import BERTH, NoRoute
from pointwork.interlocking.network import Network
from pointwork.interlocking.places import ends, only_stands, starts, station_of
from pointwork.model.project import Project, Train
from pointwork.model.suggesting import Suggester


def train_findings(
    project: Project,
    interlocking: Interlocking,
    train: Train,
    no_route: NoRoute,
    suggest: Suggester,
) -> Iterator[Finding]:
    network = interlocking.network
    faults = list(_unknown_names(project, network, train, suggest))
    faults = faults or [("no-route", text) for text in _bad_places(interlocking, train)]
    if not faults and not interlocking.routes(train).starts:
        faults.append(("no-route", no_route.why(train)))
    if faults:
        yield from (error("train", train.id, code, text) for code, text in faults)
        return
    routes = interlocking.routes(train)
    usable = {routes.steps[i].platform for i, _ in routes.calls}
    for platform in project.platforms:
        if platform.id in usable:
            length_m = network.platform_length_m(platform)
            if length_m < train.length_m:
                text = (
                    f'at {train.length_m:g} m it is longer than platform "{platform.id}" of '
                    f'"{platform.station}" ({length_m:g} m), which it may still use.'
                )
                yield warning("train", train.id, "short-platform", text)
    if train.exit is not None and train.exit < train.entry:
        text = "it is due out before it enters. After midnight, write hours past 24."
        yield warning("train", train.id, "exit-before-entry", text)


def _berth(network: Network, train: Train, station: str) -> str:
    own = (p for p in network.platforms.values() if p.station == station)
    longest_m = max(map(network.platform_length_m, own), default=train.length_m)
    figures = f" It has {train.length_m:g} m, and the longest there has {longest_m:.0f} m."
    return f"where it needs {BERTH}." + figures * (longest_m < train.length_m)


def _choose_border(network: Network) -> str:
    return f"The borders are {quoted(network.borders)}." if network.borders else "Add a border."


def _unknown_names(
    project: Project, network: Network, train: Train, suggest: Suggester
) -> Iterator[tuple[str, str]]:
    """Each is a code and a text."""
    stations = {platform.station: None for platform in project.platforms}
    for place in dict.fromkeys((train.from_, train.to)):
        if place not in network.nodes and place not in stations:
            remedy = suggest(place, [*network.borders, *stations], _choose_border(network))
            yield "unknown-place", f'there is no node "{place}", and no such station. {remedy}'
    for stop in train.stops:
        if stop.station not in stations:
            remedy = suggest(stop.station, stations, "Add a platform there, or remove the stop.")
            yield "no-route", f'there is no station "{stop.station}". {remedy}'
    choices = [(train.from_, train.from_platforms), (train.to, train.to_platforms)]
    choices = [(station_of(network, place) or place, names) for place, names in choices]
    for station, names in choices + [(stop.station, stop.platforms) for stop in train.stops]:
        for name in names:
            if name not in network.platforms or network.platforms[name].station != station:
                yield (
                    "unknown-platform",
                    f'"{station}" has no platform "{name}". Choose another, or none.',
                )
    if (stock := train.rolling_stock) and stock not in network.rolling_stock:
        remedy = suggest(
            stock, network.rolling_stock, f"Use {quoted(network.rolling_stock, 'or')}."
        )
        yield "unknown-stock", f'there is no rolling stock "{stock}". {remedy}'
    for edge in train.via:
        if edge not in network.edges:
            remedy = suggest(edge, network.edges, "Unpin its route.")
            yield "unknown-edge", f'there is no edge "{edge}". {remedy}'
    if (ahead := train.from_edge) and ahead not in network.edges:
        remedy = suggest(ahead, network.edges, "Name the edge that it sets out along, or none.")
        yield "unknown-edge", f'there is no edge "{ahead}", which is its "from_edge". {remedy}'


def _bad_places(interlocking: Interlocking, train: Train) -> Iterator[str]:
    network = interlocking.network
    if not starts(network, interlocking.onward, train):
        legs = network.leaving.get(train.from_, [])
        if len(legs) == 1 and (platforms := network.platforms_at(legs[0].reverse())):
            name, station = platforms[0].id, platforms[0].station
            yield (
                f'node "{train.from_}" is the buffer stop of platform "{name}", so it cannot set '
                f'out from there. Start it from "{station}", with "{name}" in "from_platforms".'
            )
        elif train.from_ in network.nodes:
            yield (
                f'node "{train.from_}" is not a border. To start inside the area, name a joint '
                f'and give "from_edge". {_choose_border(network)}'
            )
        else:
            yield f'it cannot start at "{train.from_}", {_berth(network, train, train.from_)}'
    if not ends(network, train):
        if train.to in network.nodes:
            advice = _choose_border(network)
            yield f'node "{train.to}" is not a border, nor the end of {BERTH}. {advice}'
        else:
            yield f'it cannot end at "{train.to}", {_berth(network, train, train.to)}'
    if only_stands(network, train) and train.exit is None:
        yield f'it only stands at "{train.to}". Give "exit", the time until which it does.'

"""What is wrong with the rules between trains, and with closures and speed limits."""

from collections.abc import Iterator, Sequence

from pointwork.errors import suggest
from pointwork.interlocking.derive import Interlocking
from pointwork.interlocking.findings.finding import Finding, error
from pointwork.interlocking.findings.stock import stock_faults
from pointwork.interlocking.network import Network
from pointwork.interlocking.places import only_stands, station_of
from pointwork.model.periods import TooManyRunsError, origins, unrolled
from pointwork.model.project import Closure, Connection, Project, SpeedLimit, Train
from pointwork.model.suggesting import Suggester


def arrival_call(network: Network, train: Train, station: str) -> int | None:
    """The call that brings the train to a station: a stop's number, or one more for its end."""
    stations = [*(stop.station for stop in train.stops), station_of(network, train.to)]
    return (
        stations.index(station) if station in stations and not only_stands(network, train) else None
    )


def departure_call(network: Network, train: Train, station: str) -> int | None:
    """Which call takes it away: a stop's number, or -1 for its start."""
    stations = [station_of(network, train.from_), *(stop.station for stop in train.stops)]
    return (
        stations.index(station) - 1
        if station in stations and not only_stands(network, train)
        else None
    )


def operating_findings(project: Project, interlocking: Interlocking) -> Iterator[Finding]:
    """Items without an id are numbered from 1."""
    network, trains = interlocking.network, {train.id: train for train in project.trains}
    hint = Suggester()

    def unknown(kind: str, *names: str | None) -> Iterator[str]:
        known = trains if kind == "train" else network.edges
        for name in names:
            if name is not None and name not in known:
                yield f'there is no {kind} "{name}". ' + hint(name, known, "Remove this rule.")

    for number, connection in enumerate(project.connections, 1):
        texts = list(unknown("train", connection.from_, connection.to))
        for text in texts or _connection_faults(network, trains, connection):
            yield error("connection", str(number), "broken-rule", text)
    for number, order in enumerate(project.orders, 1):
        texts = [*unknown("train", order.first, order.second), *unknown("edge", order.edge)]
        for text in texts + ["it names one train twice. Name two."] * (order.first == order.second):
            yield error("order", str(number), "broken-rule", text)
    lists: dict[str, Sequence[Closure | SpeedLimit]] = {
        "closure": project.closures,
        "speed limit": project.speed_limits,
    }
    for kind, spans in lists.items():
        for number, span in enumerate(spans, 1):
            backwards = ['"until" is not after "from". After midnight, write hours past 24.']
            for text in *unknown("edge", span.edge), *backwards * (span.until <= span.from_):
                yield error(kind, str(number), "broken-rule", text)
    faults = [(t.id, text) for t in project.trains for text in unknown("train", *t.formed_from)]
    try:
        faults = faults or list(_stock_faults(project, interlocking))
    except TooManyRunsError as refusal:
        yield Finding("error", "settings", "", str(refusal), "too-many-runs")
    for name, text in faults:
        yield error("train", name, "no-stock", text)


def _stock_faults(project: Project, interlocking: Interlocking) -> Iterator[tuple[str, str]]:
    """Stock may go round in a circle if that takes it into a later period. A train is told once."""
    if project.settings.period_s is None:
        yield from stock_faults(project, interlocking)
        return
    runs = origins(project)
    told: dict[str, str] = {}
    for name, text in stock_faults(unrolled(project), interlocking):
        if told.setdefault(runs[name][0], name) == name:
            yield runs[name][0], text


def _connection_faults(
    network: Network, trains: dict[str, Train], connection: Connection
) -> Iterator[str]:
    station = connection.station
    if connection.from_ == connection.to:
        yield "it names one train twice. Name two."
    for name, call, verb in (
        (connection.from_, arrival_call, "ends"),
        (connection.to, departure_call, "starts"),
    ):
        if call(network, trains[name], station) is None:
            remedy = suggest(station, [s.station for s in trains[name].stops], "Give it a stop.")
            yield f'train "{name}" neither stops nor {verb} at "{station}". {remedy}'

"""From the railway elements of a map to a survey."""

from pointwork.formats.opened import ImportOptions
from pointwork.formats.osm.cropping import Region, region_of
from pointwork.formats.osm.ends import end_junctions
from pointwork.formats.osm.extract import Extract
from pointwork.formats.osm.junctions import switches_and_ends
from pointwork.formats.osm.platforms import Platforms
from pointwork.formats.osm.runs import Network
from pointwork.formats.osm.segments import Selection, select
from pointwork.formats.osm.signals import add_signals
from pointwork.formats.osm.speeds import add_speeds_and_gradients
from pointwork.formats.osm.stations import Stations
from pointwork.formats.survey.parts import Survey

ATTRIBUTION = (
    "© OpenStreetMap contributors, under the Open Database License (ODbL) 1.0: "
    "https://www.openstreetmap.org/copyright"
)


def survey_of(extract: Extract, name: str, options: ImportOptions) -> Survey:
    stations = Stations(extract, options.trams)
    region = region_of(options, stations)
    selection = select(extract, region, options.trams)
    network = Network(extract, selection.segments)
    for run in network.runs.values():
        add_speeds_and_gradients(run, extract.notes)
    add_signals(network, extract, _nodes_elsewhere(extract, selection, region))
    switches, ends = switches_and_ends(network, extract)
    Platforms(network, switches, selection, stations, extract).add_to_tracks(region)
    junctions = [*end_junctions(ends, network, selection, extract), *switches]
    title = region.station if region and region.station else name
    return Survey(title, list(network.runs), junctions, attribution=ATTRIBUTION)


def _nodes_elsewhere(extract: Extract, selection: Selection, region: Region | None) -> set[int]:
    """The report already covers these, as it covers their track."""
    nodes = selection.closed | {node for segment in selection.others for node in segment[:2]}
    if region:
        places = extract.places
        nodes |= {n for n in extract.node_tags if n in places and not region.holds(places[n])}
    return nodes

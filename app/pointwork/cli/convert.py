"""The `convert` command."""

from pathlib import Path
from typing import Any

import click

from pointwork import api, exchange
from pointwork.cli import printing
from pointwork.cli.messages import print_note, warn
from pointwork.cli.options import PATH
from pointwork.cli.progress import share_log
from pointwork.cli.reading import (
    blaming,
    open_solvable,
    read_layout,
    with_timetable,
)
from pointwork.cli.saving import save_with_backup
from pointwork.editing.track.offers import lacks_borders, lacks_signals
from pointwork.errors import InputError, counted, quoted
from pointwork.formats.opened import ImportOptions, Opened
from pointwork.formats.overwriting import (
    check_outputs,
    same_file,
)
from pointwork.interlocking.derive import derive
from pointwork.interlocking.findings.gathering import findings, refuse_errors
from pointwork.model.project import Project

_MOST_WARNINGS = 20


@click.command()
@click.argument("source", metavar="IN", type=PATH)
@click.argument("target", metavar="OUT", type=PATH)
@click.option("--place-signals", is_flag=True, help="Add signals to track that has none.")
@click.option("--open-ends", is_flag=True, help="Make the outer buffer stops borders.")
@click.option("--schematic", is_flag=True, help="Draw the layout anew, in parallel tracks.")
@click.option("--timetable", type=PATH, metavar="FILE", help="Take the trains from CSV or xlsx.")
@click.option("--layout", type=PATH, metavar="FILE", help="The layout, if IN is a timetable.")
@click.option("--rolling-stock", type=PATH, metavar="FILE", help="Add types of rolling stock.")
@click.option("--box", type=float, nargs=4, metavar="W S E N", help="Crop a map, in degrees.")
@click.option("--around", metavar="STATION", help="Crop a map around a station.")
@click.option(
    "--radius", "radius_m", type=float, metavar="M", help="How far around it.  [default: 1500]"
)
@click.option("--trams", is_flag=True, help="Read the trams and metros of a map or feed too.")
@click.option("--day", metavar="DAY", help="GTFS: a date or a weekday.  [default: the busiest]")
@click.option("--tracks", type=int, metavar="N", help="GTFS: tracks between stations.")
@click.option(
    "--headway", "headway_s", type=float, metavar="S", help="GTFS: of the blocks.  [default: 120]"
)
@click.option("--route", "routes", multiple=True, metavar="NAME", help="GTFS: a route to keep.")
@click.option("--agency", metavar="NAME", help="GTFS: the agency to keep.")
def convert(
    source: Path, target: Path, layout: Path | None, timetable: Path | None, **options: Any
) -> int:
    """Turn any readable file into a project (.json), or into another format.

    The ending of OUT chooses: .railml, .graphml or .geojson for the layout, .csv or .xlsx for the
    timetable, .lp or .mps for the MILP.
    """
    suffix = target.suffix.lower()
    if suffix not in (".json", *exchange.SUFFIXES):
        raise InputError(
            f"{target}: end the name with .json for a project, "
            f"or with {', '.join(exchange.SUFFIXES[:-1])} or {exchange.SUFFIXES[-1]}."
        )
    # A project may be converted in place.
    spared = [source if layout else None] if suffix == ".json" else [source, layout]
    check_outputs([target], [*spared, timetable, options["rolling_stock"]])
    if layout is not None:
        if timetable is not None:
            raise InputError("--layout is for a timetable as IN. Leave it out, or --timetable.")
        source, timetable = layout, source
    if suffix in exchange.MILP_SUFFIXES and timetable is None and not any(options.values()):
        return _export(open_solvable(source), source, target)

    opened = read_layout(source, _import_options(options))
    _refuse_idle_options(source, opened.imported_from, options)
    if opened.imported_from and same_file(target, source):
        raise InputError(
            f"{target}: this would overwrite the {opened.imported_from} file. Choose another name."
        )
    for note in opened.report:
        print_note(f"{note.kind}: {note}")
    opened = _with_stock(opened, options["rolling_stock"])
    project = with_timetable(_completed(opened, **options), timetable)
    if suffix != ".json":
        return _export(project, source, target)
    found = list(findings(project, derive(project)))
    with blaming(timetable or source):
        refuse_errors(found)
    for finding in found[:_MOST_WARNINGS]:
        warn(finding.message)
    if len(found) > _MOST_WARNINGS:
        warn(f"there are {len(found) - _MOST_WARNINGS} more. `pointwork info` lists them all.")
    save_with_backup(project, target)
    printing.print_written(project, target)
    return 0


def _import_options(options: dict[str, Any]) -> ImportOptions:
    if options["radius_m"] is not None and options["around"] is None:
        raise InputError("--radius needs a centre. Add --around STATION.")
    return ImportOptions(**{k: options[k] for k in ImportOptions._fields if options[k] is not None})


def _refuse_idle_options(source: Path, kind: str | None, options: dict[str, Any]) -> None:
    asked = _import_options(options)._asdict()
    given = {key for key, default in ImportOptions()._asdict().items() if asked[key] != default}
    if kind == "GTFS":
        if given & {"box", "around"}:
            raise InputError(f"{source}: --box and --around are for OpenStreetMap. Use --route.")
    elif given - {"box", "around", "radius_m", "trams"}:
        raise InputError(
            f"{source}: --day, --tracks, --headway, --route and --agency are for GTFS. "
            "Leave them out."
        )
    elif given and kind != "OpenStreetMap":
        raise InputError(
            f"{source}: --box, --around and --trams are for OpenStreetMap. Leave them out."
        )


def _with_stock(opened: Opened, file: Path | None) -> Opened:
    if file is None:
        return opened
    from pointwork.stock_files import load_types, with_types

    types = load_types(file, print_note)
    print_note(f"added the rolling stock {quoted(stock.id for stock in types)}.")
    return opened._replace(project=with_types(opened.project, types, print_note))


def _completed(
    opened: Opened, open_ends: bool, place_signals: bool, schematic: bool, **_: Any
) -> Project:
    """With what was asked for. What else it seems to need is offered."""
    project, imported = opened.project, opened.imported_from is not None
    if open_ends:
        from pointwork.editing.track.borders import open_outer_buffers, outer_buffers

        ends = quoted(outer_buffers(project))
        project = open_outer_buffers(project)
        print_note(f"these buffer stops are now borders: {ends or 'none'}.")
    elif imported and lacks_borders(project):
        _offer("no train can enter, since every end is a buffer stop", "--open-ends")
    if place_signals:
        before, project = len(project.signals), api.place_signals(project)
        print_note(f"placed {counted(len(project.signals) - before, 'signal')}.")
    elif imported and lacks_signals(project):
        _offer("signals are missing, so trains can hardly pass each other", "--place-signals")
    if schematic:
        project = api.make_schematic(project, progress=share_log("Drawing the schematic"))
    elif opened.geographic:
        _offer("it is drawn as a map, in which a station's tracks lie close", "--schematic")
    return project


def _offer(cause: str, option: str) -> None:
    click.echo(f"hint: {cause}. Add {option}.", err=True)


def _export(item: Any, source: Path, target: Path) -> int:
    with blaming(source):
        notes = exchange.export(item, target, share_log(f"Writing {target.name}"))
    for note in notes:
        warn(note)
    click.echo(f"Wrote {target}.")
    return 0

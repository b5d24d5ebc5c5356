"""The `run` command."""

from pathlib import Path

import click

from pointwork.cli.messages import print_json, print_note
from pointwork.cli.options import PATH, json_option
from pointwork.cli.printing import print_table
from pointwork.errors import InputError
from pointwork.formats.files import write_atomically
from pointwork.formats.json_text import format_json
from pointwork.formats.overwriting import check_outputs
from pointwork.formats.reports.run_files import profile_csv, rounded
from pointwork.running.single_run import Run, StalledError, fastest_run


@click.command("run")
@click.argument("train", type=PATH)
@click.argument("path", type=PATH)
@click.option("--train", "train_id", metavar="ID", help="Which train, if TRAIN has several.")
@click.option("--path", "path_id", metavar="ID", help="Which path, if PATH has several.")
@click.option("-o", "--output", type=PATH, metavar="OUT.csv", help="Write the speed profile.")
@json_option
def run_train(
    train: Path,
    path: Path,
    train_id: str | None,
    path_id: str | None,
    output: Path | None,
    as_json: bool,
) -> int:
    """Find a train's shortest running time over a path, and its energy.

    TRAIN is railtoolkit YAML, RailJSON rolling stock, or a built-in type: regional, intercity or
    freight. PATH is a railtoolkit running path.
    """
    from pointwork.stock_files import chosen_path, chosen_type

    check_outputs([output], [train, path])
    if output is not None and output.suffix.lower() not in (".csv", ".txt", ""):
        raise InputError(f"{output}: the speed profile is written as CSV. End the name with .csv.")
    stock, line = chosen_type(train, train_id, print_note), chosen_path(path, path_id, print_note)
    try:
        run = fastest_run(stock, line)
    except StalledError as stall:
        click.echo(f"{path}: {stall}", err=True)
        if as_json:
            result = {"train": stock.id, "path": line.id, "running_time_s": None, "energy_mj": None}
            cause = {"stalls_at_m": round(stall.at_m, 3), "reason": str(stall)}
            print_json(format_json(result | cause))
        return 1
    if output is not None:
        write_atomically(output, profile_csv(run))
    if as_json:
        figures = {key: value for key, value in rounded(run).items() if key != "profile"}
        print_json(format_json(figures | {"points": [rounded(own) for own in run.points]}))
    else:
        _print_run(run)
    return 0


def _print_run(run: Run) -> None:
    minutes, seconds = divmod(round(run.running_time_s), 60)
    rows = [
        ("Running time", f"{run.running_time_s:.1f} s ({minutes} min {seconds} s)"),
        ("Energy at the wheel", f"{run.energy_mj:.1f} MJ ({run.energy_mj / 3.6:.1f} kWh)"),
        ("Length", f"{run.length_m / 1000:.3f} km"),
        ("Top speed", f"{run.top_speed_kmh:.1f} km/h"),
    ]
    print_table((f"{run.train} on {run.path}", ""), rows)
    if run.points:
        click.echo()
        points = [
            (
                own.name,
                own.measure,
                *(
                    "-" if value is None else f"{value:.1f}"
                    for value in (own.position_m, own.time_s, own.speed_kmh)
                ),
            )
            for own in run.points
        ]
        print_table(("Point", "Passed by", "At m", "Time s", "km/h"), points, right=(2, 3, 4))

"""Makes the project's trains."""

from collections.abc import Iterator, Sequence

from pointwork.formats.gtfs.layout import Layout
from pointwork.formats.gtfs.runs import LEAST_DWELL_S, Run, Visit
from pointwork.formats.gtfs.sizing import STAND_S
from pointwork.formats.notes import Notes
from pointwork.formats.unique_ids import UniqueIds
from pointwork.model.project import Stop, Train


def trains_of(
    runs: Sequence[Run], layout: Layout, length_m: float, notes: Notes
) -> Iterator[Train]:
    names = UniqueIds({run.name for run in runs})
    for run in runs:
        parts = _parts(run.visits)
        if len(parts) > 1:
            notes.assumed(
                "a trip round a loop is several trains, each formed from the last", run.name
            )
        before: tuple[str, ...] = ()
        for visits in parts:
            first, last = visits[0], visits[-1]
            stand_before_s = max(STAND_S, first.departure - first.arrival)
            stand_after_s = max(STAND_S, last.departure - last.arrival)
            starts = layout.starting_platforms(first.station, visits[1].station)
            ends = layout.ending_platforms(last.station, visits[-2].station)
            train = Train(
                id=names.claim(run.name),
                from_=first.station.name,
                to=last.station.name,
                entry=float(round(first.departure)),
                exit=float(round(last.arrival)),
                max_speed_kmh=float(run.speed_kmh),
                length_m=length_m,
                stops=tuple(_stop(v) for v in visits[1:-1] if v.calls or v.reverses),
                from_platforms=() if before else starts,
                to_platforms=ends if visits is parts[-1] else (),
                stand_before_s=None if before else float(stand_before_s),
                stand_after_s=float(stand_after_s) if visits is parts[-1] else None,
                formed_from=before,
                turnaround_s=LEAST_DWELL_S if before else None,
            )
            before = (train.id,)
            yield train


def _stop(visit: Visit) -> Stop:
    return Stop(
        station=visit.station.name,
        dwell_s=visit.dwell_s,
        arrival=float(visit.arrival) if visit.calls else None,
        departure=float(visit.departure) if visit.calls else None,
        reverse=visit.reverses,
    )


def _parts(visits: list[Visit]) -> list[list[Visit]]:
    """A route meets no node twice unless it reverses, so a loop is cut at its last call."""
    parts: list[list[Visit]] = []
    start = since = 0
    for i, visit in enumerate(visits):
        if any(earlier.station == visit.station for earlier in visits[since:i]):
            since = next((k for k in range(i - 1, since, -1) if visits[k].calls), i - 1)
            parts.append(visits[start : since + 1])
            start = since
        if visit.reverses:
            since = i
    return [*parts, visits[start:]]

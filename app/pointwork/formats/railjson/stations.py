"""Platforms for operational points, which RailJSON gives only as spots on tracks."""

from collections import Counter
from itertools import pairwise

from pointwork.formats.notes import Notes
from pointwork.formats.railjson.schema import Infrastructure
from pointwork.formats.railjson.tracks import Tracks
from pointwork.formats.survey.parts import PlatformSpan, Survey
from pointwork.formats.survey.stretches import Stretch, junctions_by_port, stretches
from pointwork.formats.unique_ids import UniqueIds

_PLATFORM_M = 400.0
_CLEAR_OF_SWITCH_M = 50.0
# A spot between a signal and its detector means the track on one side of them.
_NEARBY_M = 50.0


def add_platforms(file: Infrastructure, tracks: Tracks, survey: Survey, notes: Notes) -> None:
    at = junctions_by_port(survey)
    stretch_of = {
        part.track: (stretch, part)
        for stretch in stretches(survey.tracks, at, Notes())
        for part in stretch.parts
    }
    buffers_m: dict[str, list[float]] = {}
    for buffer in file.buffer_stops:
        buffers_m.setdefault(buffer.track, []).append(buffer.position)
    spots_on = Counter(spot.track for point in file.operational_points for spot in point.parts)
    names = UniqueIds()
    for point in file.operational_points:
        if not point.parts:
            notes.left_out("Operational points on no track are left out", point.id)
        for spot in point.parts:
            place = tracks.place(point.id, spot.track, spot.position)
            if place is None or place[0] not in stretch_of:
                continue
            stretch, part = stretch_of[place[0]]
            switches = [len(at[port].ports) > 2 for port in (stretch.start, stretch.end)]
            fences_m = _fences_m(stretch, buffers_m, *switches)
            from_m, to_m = _berth(fences_m, part.offset_of(place[1]))
            shared = spots_on[spot.track] > 1
            name = names.claim(f"{spot.track}@{place[1]:g}" if shared else spot.track)
            _lay(stretch, PlatformSpan(name, point.station, from_m, to_m))
            notes.assumed(
                f"RailJSON has no platforms. Each track of an operational point gets one of up to "
                f"{_PLATFORM_M:g} m, clear of signals, detectors and switches",
                point.station,
            )


def _fences_m(
    stretch: Stretch, buffers_m: dict[str, list[float]], from_switch: bool, to_switch: bool
) -> list[float]:
    """The places that a standing train should not straddle, in order."""
    inner_m = [
        part.offset_of(at_m)
        for part in stretch.parts
        for at_m in (
            *(signal.at_m for signal in part.track.signals),
            *(detector.at_m for detector in part.track.detectors),
            *buffers_m.get(part.track.id, ()),
        )
    ]
    clear_m = min(_CLEAR_OF_SWITCH_M, stretch.length_m / 4)
    first_m, last_m = clear_m * from_switch, stretch.length_m - clear_m * to_switch
    # A detector nearer to the switch than that shows where its circuit really ends.
    first_m = min([first_m, *inner_m])
    last_m = max([last_m, *inner_m])
    return sorted({first_m, last_m, *inner_m})


def _berth(fences_m: list[float], at_m: float) -> tuple[float, float]:
    at_m = min(max(at_m, fences_m[0]), fences_m[-1])

    def merit(gap: tuple[float, float]) -> tuple[bool, float]:
        away_m = max(gap[0] - at_m, at_m - gap[1], 0.0)
        return away_m <= _NEARBY_M, min(gap[1] - gap[0], _PLATFORM_M) - away_m

    low_m, high_m = max(pairwise(fences_m), key=merit)
    from_m = max(min(at_m - _PLATFORM_M / 2, high_m - _PLATFORM_M), low_m)
    return from_m, min(from_m + _PLATFORM_M, high_m)


def _lay(stretch: Stretch, platform: PlatformSpan) -> None:
    """`platform` is measured along the stretch, and may run over links."""
    for part in stretch.parts:
        from_m = max(platform.from_m, part.offset_m)
        to_m = min(platform.to_m, part.offset_m + part.track.length_m)
        if from_m < to_m:
            low_m, high_m = sorted(abs(at_m - part.offset_of(0.0)) for at_m in (from_m, to_m))
            part.track.platforms.append(platform._replace(from_m=low_m, to_m=high_m))

"""Signals, detectors and speed sections."""

from pointwork.formats.notes import Notes
from pointwork.formats.railjson.schema import Infrastructure
from pointwork.formats.railjson.tracks import Tracks
from pointwork.formats.survey.parts import Detector, SignalPost, Span

_KMH_PER_MS = 3.6


def add_signals(file: Infrastructure, tracks: Tracks, notes: Notes) -> None:
    """Every signal that ends a block is a main signal, whether or not it also starts a route."""
    for signal in file.signals:
        roles = signal.logical_signals
        if roles is None:
            notes.assumed("Signals that do not say what they are count as main signals", signal.id)
        elif all(role.has("distant") for role in roles):
            text = "Distant signals, and those with no logical signal, are left out"
            notes.left_out(text, signal.id)
            continue
        elif not any(role.has("Nf") for role in roles):
            text = "Automatic block signals (not Nf) count as main signals, and are never passed"
            notes.assumed(f"{text} at stop", signal.id)
        if place := tracks.place(signal.id, signal.track, signal.position):
            heading = 1 if signal.direction == "START_TO_STOP" else -1
            place[0].signals.append(SignalPost(signal.id, place[1], heading))


def add_detectors(file: Infrastructure, tracks: Tracks) -> None:
    for detector in file.detectors:
        if place := tracks.place(detector.id, detector.track, detector.position):
            place[0].detectors.append(Detector(detector.id, place[1]))


def add_speeds(file: Infrastructure, tracks: Tracks, notes: Notes) -> None:
    for section in file.speed_sections:
        if section.speed_limit_by_tag:
            notes.left_out("Speeds for certain kinds of train are left out", section.id)
        if section.on_routes:
            notes.left_out("Speeds that hold only on certain routes are left out", section.id)
        elif section.speed_limit is None:
            if not section.speed_limit_by_tag:
                notes.left_out("Speed sections with no speed are left out", section.id)
        else:
            speed_kmh = round(section.speed_limit * _KMH_PER_MS, 3)
            for part in section.track_ranges:
                if part.applicable_directions != "BOTH":
                    text = "Speeds for one direction hold in both, and the lowest counts"
                    notes.assumed(text, section.id)
                if found := tracks.span(section.id, part.track, part.begin, part.end):
                    track, from_m, to_m = found
                    track.speeds_kmh.append(Span(from_m, to_m, speed_kmh))

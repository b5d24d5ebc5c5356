"""What a reader is asked, and what it returns."""

from typing import NamedTuple

from pointwork.formats.notes import Note
from pointwork.model.project import Project


class ImportOptions(NamedTuple):
    """For maps and GTFS feeds. Other formats have nothing to choose."""

    box: tuple[float, float, float, float] | None = None  # west, south, east, north, in degrees
    around: str | None = None  # a station's name
    radius_m: float = 1500.0
    trams: bool = False  # metros and light rail too
    day: str | None = None  # a date or a weekday
    tracks: int | None = None  # between stations
    headway_s: float | None = None
    routes: tuple[str, ...] = ()
    agency: str | None = None


class Opened(NamedTuple):
    project: Project
    imported_from: str | None = None  # the format, unless it is Pointwork's own
    report: tuple[Note, ...] = ()
    geographic: bool = False  # it is drawn as a map

    @property
    def notes(self) -> tuple[str, ...]:
        """What the import assumed, repaired or left out."""
        return tuple(str(note) for note in self.report if note.kind != "read")

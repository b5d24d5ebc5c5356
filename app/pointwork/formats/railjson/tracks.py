"""Track sections, and finding the place that an item names."""

from pointwork.errors import refuse
from pointwork.formats.notes import Notes
from pointwork.formats.railjson.schema import TrackSection
from pointwork.formats.sphere import is_on_earth, on_earth_m
from pointwork.formats.survey.courses import spread
from pointwork.formats.survey.parts import Span, Track
from pointwork.model.integrity import repeats

# In OSRD, track outside every speed section has no limit at all.
_UNLIMITED_KMH = 160.0
_ROUNDING_M = 0.01


class Tracks:
    def __init__(self, sections: tuple[TrackSection, ...], notes: Notes) -> None:
        self._notes = notes
        refuse(repeats("track section", (section.id for section in sections)))
        self.by_id = {
            section.id: Track(section.id, section.length, default_speed_kmh=_UNLIMITED_KMH)
            for section in sections
        }
        for section in sections:
            for slope in section.slopes or ():
                if found := self.span(section.id, section.id, slope.begin, slope.end):
                    track, from_m, to_m = found
                    track.gradients_permille.append(Span(from_m, to_m, slope.gradient))
            for curve in section.curves or ():
                if found := self.span(section.id, section.id, curve.begin, curve.end):
                    found[0].radii_m.append(Span(*found[1:], curve.radius))
        self._map(sections)

    def place(self, owner: str, name: str, at_m: float) -> tuple[Track, float] | None:
        if (track := self.by_id.get(name)) is None:
            text = f'There is no track section "{name}", so what lies on it is left out'
            self._notes.left_out(text, owner)
            return None
        if not -_ROUNDING_M <= at_m <= track.length_m + _ROUNDING_M:
            self._notes.repaired("Positions beyond the end of their track move to that end", owner)
        return track, min(max(at_m, 0.0), track.length_m)

    def span(
        self, owner: str, name: str, begin_m: float, end_m: float
    ) -> tuple[Track, float, float] | None:
        low, high = (self.place(owner, name, at_m) for at_m in sorted((begin_m, end_m)))
        return (*low, high[1]) if low and high else None

    def _map(self, sections: tuple[TrackSection, ...]) -> None:
        lines = {
            section.id: [(point[0], point[1]) for point in section.geo.coordinates]
            for section in sections
            if section.geo
        }
        # OSRD's generator puts a track at 0, 0 when it is given no coordinates.
        usable = {
            name: line
            for name, line in lines.items()
            if len(line) > 1 and all(map(is_on_earth, line)) and set(line) != {(0, 0)}
        }
        if len({point for line in usable.values() for point in line}) < 2:
            if lines:
                self._notes.left_out("The coordinates are left out: they are no map of the tracks")
        elif lacking := [name for name in self.by_id if name not in usable]:
            text = "The coordinates are left out, since these tracks have none on the globe"
            self._notes.left_out(text, *lacking)
        else:
            for name, track in self.by_id.items():
                track.geo = spread(usable[name], track.length_m, on_earth_m)

"""Imports railML 2 infrastructure."""

from pointwork.errors import InputError
from pointwork.formats.notes import Notes
from pointwork.formats.opened import Opened
from pointwork.formats.railml2.connections import connect
from pointwork.formats.railml2.restoring import restored
from pointwork.formats.railml2.surveying import survey_of
from pointwork.formats.railml2.tracks import read_tracks
from pointwork.formats.survey.assembly import assemble, contents
from pointwork.formats.xml_text import Element

_SOURCE = "railML 2"


def read_railml2(root: Element, name: str) -> Opened:
    """`name` serves where the file gives none."""
    tag = str(root.tag)
    if tag.lower() not in ("railml", "infrastructure"):
        raise InputError(
            f"this XML is <{tag}>. Of XML formats, Pointwork reads railML and OpenStreetMap."
        )
    notes = Notes()
    tracks = read_tracks(root, notes)
    connect(tracks, notes)
    if project := restored(root, tracks, notes):
        notes.read(contents(project))
        return Opened(project, _SOURCE, notes.report())
    title = next((element.get("name", "") for element in root.iter("infrastructure")), "")
    if not title or "\\" in title or "/" in title:  # some producers write their file's path
        title = name[:1].upper() + name[1:]
    return assemble(survey_of(root, tracks, title, notes), _SOURCE, notes)

"""Imports railML 2 infrastructure."""

from pointwork.errors import InputError
from pointwork.formats.opened import Opened
from pointwork.formats.railml2.assembly import assemble
from pointwork.formats.railml2.drawing import draw
from pointwork.formats.railml2.notes import Notes
from pointwork.formats.railml2.tracks import read_tracks
from pointwork.formats.survey.notes import Note
from pointwork.formats.xml_text import parse_xml
from pointwork.model.integrity import sound_project


def read_railml2(data: bytes, name: str) -> Opened:
    """`name` serves where the file gives none."""
    root = parse_xml(data)
    tag = str(root.tag)
    if tag.lower() not in ("railml", "infrastructure"):
        raise InputError(f"this XML is <{tag}>. Of XML formats, Pointwork reads railML 2.")
    if root.find(".//netElements") is not None:
        raise InputError("this is railML 3. Export it as railML 2, which Pointwork reads.")
    notes = Notes()
    tracks = read_tracks(root, notes)
    if not tracks:
        raise InputError("this railML file has no tracks. Export it with its infrastructure.")
    title = next((element.get("name", "") for element in root.iter("infrastructure")), "")
    if not title or "\\" in title or "/" in title:  # some producers write their file's path
        title = name[:1].upper() + name[1:]
    project = assemble(title, tracks, draw(tracks, notes), notes)
    return Opened(
        sound_project(project),
        "railML 2",
        tuple(Note("assumed", line[:-1]) for line in notes.lines()),
    )

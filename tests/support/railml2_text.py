"""Small railML 2 files, written briefly."""

from pointwork.formats.railml2 import read_railml2
from pointwork.formats.xml_text import parse_xml


def imported(data):
    return read_railml2(parse_xml(data), "test")


def read(*tracks, more=""):
    text = element("railml", element("infrastructure", element("tracks", *tracks), more))
    return imported(text.encode())


def track(name, begin, end, *inside, length=1000):
    """An end is XML, a connection such as "1>2", or the id of an open end."""
    return (
        f'<track id="{name}"><trackTopology>'
        f'<trackBegin id="{name}0" pos="0">{_end(begin)}</trackBegin>'
        f'<trackEnd id="{name}1" pos="{length}">{_end(end)}</trackEnd>'
        f"</trackTopology>{''.join(inside)}</track>"
    )


def element(tag, *children, **values):
    words = " ".join(f'{key}="{value}"' for key, value in values.items())
    return f"<{tag} {words}>{''.join(children)}</{tag}>"


def link(text, orientation="", **values):
    own, named = text.split(">")
    return element("connection", id=f"c{own}", ref=f"c{named}", orientation=orientation, **values)


def _end(text):
    return text if "<" in text else link(text) if ">" in text else element("openEnd", id=text)

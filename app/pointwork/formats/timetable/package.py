"""The XML parts of an xlsx file, unpacked within limits and with no entities."""

import io
import posixpath
import zipfile
import zlib
from collections.abc import Iterator

from lxml import etree

from pointwork.errors import InputError
from pointwork.formats.timetable.sheets import MOST_UNPACKED_BYTES, too_much

Element = etree._Element

ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError)
_MOST_TAGS = 8_000_000


def damaged(cause: str) -> InputError:
    return InputError(f"the workbook is damaged: {cause}. Open it and save it again as .xlsx.")


class Package:
    def __init__(self, data: bytes) -> None:
        self._zip = zipfile.ZipFile(io.BytesIO(data))
        self._parts = {i.filename.replace("\\", "/").lower(): i for i in self._zip.infolist()}
        self._bytes = self._tags = 0

    def links(self, part: str) -> dict[str, tuple[str, str]]:
        """The kind and the name of each part that this one refers to, by id."""
        folder, name = posixpath.split(part)
        return {
            link.get("Id", ""): (
                link.get("Type", "").rpartition("/")[2],
                posixpath.normpath(posixpath.join("/", folder, link.get("Target", ""))).lstrip("/"),
            )
            for link in self.elements(
                posixpath.join(folder, "_rels", f"{name}.rels"), "Relationship"
            )
        }

    def elements(self, part: str, *tags: str) -> Iterator[Element]:
        """Each is emptied once the next is asked for."""
        found = etree.iterparse(
            io.BytesIO(self._unpacked(part)),
            tag=[f"{{*}}{tag}" for tag in tags],
            resolve_entities=False,
            remove_comments=True,
            remove_pis=True,
        )
        try:
            for _, element in found:
                yield element
                element.clear()
        except etree.XMLSyntaxError:
            raise damaged(f"{part} is not sound XML") from None

    def _unpacked(self, part: str) -> bytes:
        entry = self._parts.get(part.lower())
        if entry is None:
            raise damaged(f"{part} is missing")
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise damaged(f"{part} is packed in an unusual way")
        self._bytes += entry.file_size
        if self._bytes > MOST_UNPACKED_BYTES:
            raise too_much(f"{MOST_UNPACKED_BYTES >> 20} MB when unpacked")
        with self._zip.open(entry) as file:
            data = file.read(entry.file_size + 1)  # bounded, even if the stated size is false
        self._tags += data.count(b"<")
        if self._tags > _MOST_TAGS:
            raise too_much(f"{_MOST_TAGS:,} XML tags")
        if b"<!DOCTYPE" in data.replace(b"\0", b""):
            raise damaged(f"{part} has a DOCTYPE, and entities are never expanded")
        return data

"""Unpacks gzip, bzip2, xz and zip, up to the size of the largest plain file."""

import io
import re
import zlib
from typing import TYPE_CHECKING, Any

from pointwork.errors import InputError, quoted
from pointwork.formats.files import MOST_BYTES

if TYPE_CHECKING:
    from zipfile import ZipInfo

_STREAMS = {"gzip": rb"\x1f\x8b", "bzip2": rb"BZh[1-9]", "xz": rb"\xfd7zXZ\0"}
ZIP = b"PK\x03\x04"
_ZSTANDARD = b"\x28\xb5\x2f\xfd"
MOST_MEMBERS = 100_000
_CHUNK_BYTES = 2**14
_READ_FROM_ZIP = (".railml", ".xml", ".osm", ".pbf", ".json")
# These hold XML too, but are documents in their own right.
_OFFICE_PARTS = {"[Content_Types].xml", "content.xml", "xl/workbook.xml"}


def unpacked(data: bytes) -> bytes:
    """The content of a packed file, or `data` itself if it is not packed."""
    if data.startswith(_ZSTANDARD):
        raise InputError("it is packed with Zstandard. Unpack it, or pack it with gzip.")
    if data.startswith(ZIP):
        content = _only_file(data)
    elif kind := _stream_kind(data):
        content = _inflated(data, kind)
    else:
        return data
    if _stream_kind(content):
        raise InputError("it is packed twice. Unpack it once.")
    return content


def check_unpacked_size(size: int) -> None:
    if size > MOST_BYTES:
        raise InputError(
            f"it unpacks to more than {MOST_BYTES >> 20} MB, the most that Pointwork reads. "
            "Export a smaller part."
        )


def check_packing(entry: "ZipInfo") -> None:
    """zipfile bounds what it unpacks only if that is stored (0) or deflated (8)."""
    if entry.flag_bits & 1 or entry.compress_type not in (0, 8):
        raise InputError("the zip has a password, or is packed in an unusual way. Unpack it.")


def _stream_kind(data: bytes, position: int = 0) -> str | None:
    head = data[position : position + 8]
    return next((kind for kind, magic in _STREAMS.items() if re.match(magic, head)), None)


def _damaged(kind: str, how: str = "damaged") -> InputError:
    return InputError(f"the {kind} data is {how}. Download or pack the file again.")


def _decompressor(kind: str) -> tuple[Any, type[Exception]]:
    """With the error that it raises. A Python may be built without bzip2 and xz."""
    if kind == "gzip":
        return zlib.decompressobj(wbits=16 + zlib.MAX_WBITS), zlib.error
    try:
        if kind == "bzip2":
            import bz2

            return bz2.BZ2Decompressor(), OSError
        import lzma

        return lzma.LZMADecompressor(memlimit=MOST_BYTES), lzma.LZMAError
    except ImportError:
        raise InputError(f"this Python cannot unpack {kind}. Unpack the file first.") from None


def _inflated(data: bytes, kind: str) -> bytes:
    parts: list[bytes] = []
    position = size = 0
    for _ in range(MOST_MEMBERS):
        member, fault = _decompressor(kind)
        while not member.eof:
            if not (chunk := data[position : position + _CHUNK_BYTES]):
                raise _damaged(kind, "cut off")
            try:
                parts.append(member.decompress(chunk, MOST_BYTES + 1 - size))
            except fault:
                raise _damaged(kind) from None
            position += len(chunk) - len(member.unused_data)
            size += len(parts[-1])
            check_unpacked_size(size)
        if _stream_kind(data, position) != kind:
            if data[position:].strip(b"\0 \r\n"):
                raise InputError(f"other data follows the {kind} data. Pack the file again.")
            return b"".join(parts)
    raise InputError(f"the {kind} data has more than {MOST_MEMBERS:,} parts. Pack the file again.")


def _only_file(data: bytes) -> bytes:
    """The one file in a zip that may hold a railway, or else `data`."""
    import zipfile

    if data.count(b"PK\x01\x02") > MOST_MEMBERS:
        raise InputError(f"the zip has more than {MOST_MEMBERS:,} files. Unpack the one you need.")
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        names = archive.namelist()
        # macOS adds a hidden twin of each file.
        wanted = [n for n in names if n.lower().endswith(_READ_FROM_ZIP) and "/._" not in f"/{n}"]
        if not wanted or _OFFICE_PARTS.intersection(names):
            return data
        if len(wanted) > 1:
            raise InputError(f"the zip holds {quoted(wanted)}. Unpack the one you need.")
        entry = archive.getinfo(wanted[0])
        check_unpacked_size(entry.file_size)
        check_packing(entry)
        with archive.open(entry) as file:
            return file.read(entry.file_size + 1)
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, ValueError):
        raise _damaged("zip") from None

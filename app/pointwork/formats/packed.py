"""Unpacks gzip, up to the size of the largest plain file."""

import zlib

from pointwork.errors import InputError
from pointwork.formats.files import MOST_BYTES

_GZIP = b"\x1f\x8b"
_OTHERS = {b"BZh9": "bzip2", b"\xfd7zXZ\x00": "xz", b"\x28\xb5\x2f\xfd": "Zstandard"}
_MOST_MEMBERS = 100_000
_CHUNK_BYTES = 2**14  # unpacks to 17 MB at most


def unpacked(data: bytes) -> bytes:
    """The content of a gzip file, or `data` itself if it is not packed."""
    for magic, name in _OTHERS.items():
        if data.startswith(magic):
            raise InputError(f"it is packed with {name}. Unpack it, or pack it with gzip.")
    if not data.startswith(_GZIP):
        return data
    try:
        content = _inflated(data)
    except zlib.error:
        raise InputError("the gzip data is damaged. Download or pack the file again.") from None
    if content.startswith(_GZIP):
        raise InputError("it is packed with gzip twice. Unpack it once.")
    return content


def check_unpacked_size(size: int) -> None:
    if size > MOST_BYTES:
        raise InputError(
            f"it unpacks to more than {MOST_BYTES >> 20} MB, the most that Pointwork reads. "
            "Export a smaller part."
        )


def _inflated(data: bytes) -> bytes:
    parts: list[bytes] = []
    position = size = 0
    for _ in range(_MOST_MEMBERS):
        member = zlib.decompressobj(wbits=16 + zlib.MAX_WBITS)
        while not member.eof:
            chunk = data[position : position + _CHUNK_BYTES]
            if not chunk:
                raise InputError("the gzip data is cut off. Download or pack the file again.")
            parts.append(member.decompress(chunk))
            position += len(chunk) - len(member.unused_data)
            size += len(parts[-1])
            check_unpacked_size(size)
        if not data.startswith(_GZIP, position):
            if data[position:].strip(b"\0 \r\n"):
                raise InputError("other data follows the gzip data. Pack the file again.")
            return b"".join(parts)
    raise InputError(f"the gzip data has more than {_MOST_MEMBERS:,} parts. Pack the file again.")

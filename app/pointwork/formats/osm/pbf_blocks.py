"""Measures a PBF file from the headers of its blocks, before any of it is unpacked."""

from pointwork.errors import InputError
from pointwork.formats.packed import check_unpacked_size

MOST_BLOCKS = 50_000
_MOST_FIELDS = 8  # neither message defines more
_DATA_SIZE, _RAW_SIZE = 3, 2  # fields of BlobHeader and of Blob
_DAMAGED = "the PBF data is damaged or cut off. Download the file again."


def check_blocks(data: bytes) -> None:
    """osmium unpacks no block beyond the size that the block declares."""
    position = size = 0
    for _ in range(MOST_BLOCKS):
        start = position + 4 + int.from_bytes(data[position : position + 4])
        position = start + _number(data, position + 4, start, _DATA_SIZE)
        size += max(_number(data, start, position, _RAW_SIZE), position - start)
        check_unpacked_size(size)
        if position == len(data):
            return
    raise InputError(f"the PBF data has more than {MOST_BLOCKS:,} blocks. Export a smaller part.")


def _number(data: bytes, position: int, end: int, wanted: int) -> int:
    """An integer field of the Protocol Buffers message between two positions, or 0."""
    found = 0
    for _ in range(_MOST_FIELDS):
        key, position = _varint(data, position)
        value, position = _varint(data, position)
        if key & 7 == 2:  # bytes, of that length
            position += value
        elif key == wanted << 3:
            found = value
        if position == end <= len(data):
            return found
    raise InputError(_DAMAGED)


def _varint(data: bytes, position: int) -> tuple[int, int]:
    value = 0
    for i, byte in enumerate(data[position : position + 10]):
        value |= (byte & 0x7F) << 7 * i
        if byte < 0x80:
            return value, position + i + 1
    raise InputError(_DAMAGED)

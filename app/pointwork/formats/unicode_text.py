"""Tells UTF-8, UTF-16 and UTF-32 apart, with or without a byte-order mark."""

import json

from pointwork.errors import InputError


def encoding_of(data: bytes) -> str:
    """Without a mark, this relies on a first character in ASCII. The codec drops the mark."""
    return json.detect_encoding(data)


def head_text(data: bytes, size: int) -> str:
    """The first `size` bytes, to tell a format by."""
    return data[:size].decode(encoding_of(data), "ignore")


def undecodable(data: bytes, encoding: str, error: UnicodeError, remedy: str) -> InputError:
    """Names the line where decoding stopped."""
    marked = len(data) - len(getattr(error, "object", data))  # some codecs count after the mark
    read = data[: marked + getattr(error, "start", 0)].decode(encoding, "replace")
    line, name = read.count("\n") + 1, encoding.removesuffix("-sig").upper()
    return InputError(f"line {line} is not {name} text. {remedy}")

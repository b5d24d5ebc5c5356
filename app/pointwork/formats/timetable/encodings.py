"""The text of a file that does not say which encoding it has."""

import codecs
import re
from contextlib import suppress

from pointwork.errors import InputError
from pointwork.formats.notes import Notes
from pointwork.formats.timetable.sheets import Expected

_MARKS = {
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
# What spreadsheets save in, the commonest first.
_CODE_PAGES = (
    *("cp1252", "cp1250", "cp1251", "cp850", "mac_roman", "iso8859_15", "iso8859_2", "cp852"),
    *("cp1253", "cp1254", "cp1257", "cp1255", "cp1256", "cp866", "koi8_r", "cp874"),
    *("cp932", "gb18030", "cp949", "cp950", "euc_jp"),
)
_NOT_WESTERN = r"[^\0-\x7fÀ-ÿŒœ€–—…©®°§«»\xa0\u2018-\u201e]|[À-ÿ]{4}|\w[…\u201a-\u201e]\w"


def wide_or_marked(data: bytes) -> str | None:
    """The encoding that a byte-order mark shows, or the zero bytes of UTF-16 and UTF-32."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    start = data[:4096]
    zeros = [start[i::4].count(0) > len(start) / 20 for i in range(4)]
    if zeros[1] and zeros[2] and zeros[0] != zeros[3]:
        return "utf-32-be" if zeros[0] else "utf-32-le"
    if zeros[0] == zeros[2] != zeros[1] == zeros[3]:
        return "utf-16-be" if zeros[0] else "utf-16-le"
    return None


def decoded(data: bytes, expected: Expected, notes: Notes) -> str:
    encoding = wide_or_marked(data)
    if encoding is None and not _mostly_utf8(data):
        encoding = _code_page(data, expected)
        name = encoding.replace("cp125", "Windows-125")
        notes.assumed(f"The text is not UTF-8, and is read as {name}")
    encoding = encoding or "utf-8"
    try:
        return data.decode(encoding).lstrip("\ufeff")
    except UnicodeDecodeError as error:
        before = data[: error.start].decode(encoding, "replace")
        row = max(before.count("\n"), before.count("\r")) + 1
        raise InputError(
            f"row {row}: a character is not {encoding.upper()}, as the others are. "
            "Type it again, and save the file as CSV UTF-8."
        ) from None


def _mostly_utf8(data: bytes) -> bool:
    text = data.decode("utf-8", "replace")
    bad = text.count("\ufffd") - data.count("\ufffd".encode())
    return len(text) - len(text.encode("ascii", "ignore")) >= 2 * bad


def _code_page(data: bytes, expected: Expected) -> str:
    """A timetable has too few words for statistics alone, so the names in it count first."""
    lines = [line[:2000] for line in data.splitlines() if not line.isascii()][:300]
    cells = dict.fromkeys(re.split(rb'[,;\t|"\n]', b"\n".join(lines)))
    odd = [cell for cell in cells if not cell.isascii()][:300]
    words = odd + [word for cell in odd if b"(" in cell for word in cell.split(b"(")[:1]]
    sample, hits = b"\n".join(lines), {}
    for page in _CODE_PAGES:
        with suppress(UnicodeDecodeError):
            sample.decode(page)
            hits[page] = sum(expected(word.decode(page, "replace").strip()) for word in words)
    most = max(hits.values())
    best = [page for page in hits if hits[page] == most]
    if len(best) == 1 or (
        best[0] == "cp1252" and not re.search(_NOT_WESTERN, sample.decode("cp1252"))
    ):
        return best[0]
    from charset_normalizer import from_bytes

    guess = from_bytes(sample, cp_isolation=best).best()
    return guess.encoding if guess else best[0]

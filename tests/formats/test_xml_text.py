import pytest

from pointwork import InputError
from pointwork.formats.xml_text import MOST_DEPTH, MOST_ELEMENTS, parse_xml

DECLARATION = '<?xml version="1.0" encoding="{}"?>'


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "utf-32", "utf-7"])
def test_entities_are_refused_in_any_encoding(encoding):
    text = '<!DOCTYPE a [<!ENTITY b "c">]><a d="&b;"/>'
    data = text.encode(encoding)
    if encoding == "utf-7":
        data = DECLARATION.format(encoding).encode() + data.replace(b"<!", b"+ADwAIQ-")
    with pytest.raises(InputError, match="declares entities"):
        parse_xml(data)


def test_a_definition_in_another_file_is_not_read(tmp_path):
    (path := tmp_path / "own.dtd").write_text(
        '<!ENTITY b "c"><!ATTLIST a e CDATA "f">', encoding="utf-8"
    )
    doctype = f'<!DOCTYPE a SYSTEM "{path.as_uri()}">'
    assert parse_xml(f"{doctype}<a/>".encode()).items() == []
    with pytest.raises(InputError, match="uses entities from another file"):
        parse_xml(f'{doctype}<a d="&b;"/>'.encode())


def test_the_limit_of_depth():
    assert len(list(parse_xml(b"<a>" * MOST_DEPTH + b"</a>" * MOST_DEPTH).iter())) == MOST_DEPTH
    with pytest.raises(InputError, match="nested more than 256 deep"):
        parse_xml(b"<a>" * (MOST_DEPTH + 1) + b"</a>" * (MOST_DEPTH + 1))


def test_the_limit_of_elements():
    with pytest.raises(InputError, match="more than 3,000,000 elements"):
        parse_xml(b"<a>" + b"<b/>" * MOST_ELEMENTS + b"</a>")


@pytest.mark.parametrize(
    ("declared", "used"),
    [("UTF-8", "utf-16"), ("UTF-16", "utf-8"), ("windows-1252", "cp1252"), ("latin1", "utf-8-sig")],
)
def test_the_first_bytes_outrank_the_declaration(declared, used):
    text = DECLARATION.format(declared) + '<a b="Bjørkli"/>'
    assert parse_xml(text.encode(used)).get("b") == "Bjørkli"


@pytest.mark.parametrize(
    ("declared", "words"), [("UTF-8", "line 2 is not UTF-8"), ("zlib", '"zlib" is unknown')]
)
def test_a_wrong_encoding_is_named(declared, words):
    with pytest.raises(InputError, match=words):
        parse_xml((DECLARATION.format(declared) + '\n<a b="ø"/>').encode("latin-1"))

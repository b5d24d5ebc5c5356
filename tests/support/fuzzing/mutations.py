"""Ways to spoil a file. Most keep its syntax sound, so that the fault gets past the parser."""

import copy
import csv
import io
import json
import re
import zipfile

import yaml
from lxml import etree

NUMBERS = [0, -1, 1, 2, 0.5, 1e-3, 1e-9, 5e-324, 90, 180, 999, 1e6, 1e7, -1e7, 1e9, 2**31, 2**63]
NUMBERS += [10**30, 10**400, 1e308, -1e308, float("inf"), float("nan")]
WORDS = ["", " ", "x", "-", "?", '"', "'", "(", ",", ";", "a\nb", "\t", "\x7f", "ß", "²", "٣", "🚂"]
WORDS += ["true", "up", "left", "both", "0:00", "8:60", "99999:00:00", "-8:00", "1,5", "1 2 3"]
WORDS += ["20250230", "99991231", "00010101", "=1/0", "{0}%s", "9" * 5000, "x" * 300]
_VALUES = [None, True, False, [], [[]], [None], {}, {"id": None}, "\0", *NUMBERS, *WORDS]
_BYTES = [b"\0", b"\xff", b"\xff\xfe", b"\xef\xbb\xbf", b"\xed\xa0\x80", b"\r", b"\n", b"\\ud800"]
_BYTES += [b"&x;", b"&#0;", b"*a", b"&a ", *(bytes([mark]) for mark in b'"<>[]{}\\,:;')]


def in_bytes(data, rng):
    at = rng.randrange(len(data) + 1)
    end = at + rng.choice([1, 1, 2, 4, 20, 200])
    return rng.choice(
        [
            data[:at],
            data[:at] + data[end:],
            data[:end] + data[at:],
            data[:at] + rng.choice(_BYTES) + data[at:],
            data[:at] + rng.randbytes(end - at) + data[end:],
            data[:at]
            + bytes(b ^ 1 << rng.randrange(8) for b in data[at : at + 1])
            + data[at + 1 :],
        ]
    )


def in_words(data, rng):
    words = re.findall(r"[\w.]+|.", data.decode(), re.DOTALL) or [""]
    at = rng.randrange(len(words))
    words[at] = _text(words[at], words, rng)
    return "".join(words).encode()


def _near(number, rng):
    return rng.choice(
        [-number, number + 1, number - 1, number * 1000, number / 1000, number + 1e-4]
    )


def _text(old, others, rng):
    """Another's text makes references cross, and ids repeat."""
    way = rng.randrange(4)
    if way == 0:
        return rng.choice(others)
    if re.fullmatch(r"-?[0-9]{1,20}(\.[0-9]+)?", old) and way < 3:
        number = _near(float(old), rng) if way == 1 else rng.choice(NUMBERS)
        return str(number).removesuffix(".0")
    return str(rng.choice(WORDS + NUMBERS))


def _places(value):
    if isinstance(value, dict | list):
        for key in list(value) if isinstance(value, dict) else range(len(value)):
            yield value, key
            yield from _places(value[key])


def _in_values(document, rng):
    if not (places := list(_places(document))):
        return document
    owner, key = rng.choice(places)
    old, way = owner[key], rng.randrange(10)
    if way > 7:  # the same everywhere, as a faulty producer would write it
        new = rng.choice([old, *rng.sample(NUMBERS[:15], 3)]) if type(old) in (int, float) else old
        for other, name in places:
            if name == key and type(other[name]) is type(old):
                other[name] = copy.deepcopy(new)
    elif way == 0:
        del owner[key]
    elif way == 1 and isinstance(owner, list):
        owner.insert(rng.randrange(len(owner)), copy.deepcopy(old))
    elif way == 1:  # a key that another item has
        donor, name = rng.choice(places)
        owner[str(name)] = copy.deepcopy(donor[name])
    elif way == 2:
        owner[key] = copy.deepcopy(rng.choice(_VALUES))
    elif way < 6 and type(old) in (int, float):
        owner[key] = _near(old, rng) if way == 3 and abs(old) < 1e30 else rng.choice(NUMBERS)
    elif way == 3 and isinstance(old, str):
        owner[key] = rng.choice(WORDS)
    else:
        alike = [o[k] for o, k in places if (k == key if way % 2 else type(o[k]) is type(old))]
        owner[key] = copy.deepcopy(rng.choice(alike))
    return document


def in_json(data, rng):
    return json.dumps(_in_values(json.loads(data), rng)).encode()


def in_yaml(data, rng):
    document = _in_values(yaml.load(data, getattr(yaml, "CSafeLoader", yaml.SafeLoader)), rng)
    return yaml.dump(document, Dumper=getattr(yaml, "CSafeDumper", yaml.SafeDumper)).encode()


def in_xml(data, rng):
    root = etree.fromstring(data)
    elements = list(root.iter(etree.Element))
    element, other = rng.choice(elements), rng.choice(elements)
    attributes = [(own, key) for own in elements for key in own.attrib]
    texts = [own for own in elements if (own.text or "").strip()]
    way = rng.randrange(15)
    if way == 0 and element is not root:
        element.getparent().remove(element)
    elif way == 1 and element is not root:
        element.addnext(copy.deepcopy(element))
    elif way == 2:
        element.append(copy.deepcopy(other))
    elif way == 3:
        element.tag = other.tag
    elif way < 7 and texts:
        element = rng.choice(texts)
        element.text = _text(element.text, [own.text for own in texts], rng)
    elif attributes:
        element, key = rng.choice(attributes)
        if way == 7:
            del element.attrib[key]
        elif way == 12:
            etree.strip_attributes(root, key)
        elif way > 12:
            new = _text(element.get(key), [element.get(key)], rng)
            for own in (own for own, name in attributes if name == key and own.tag == element.tag):
                own.set(key, new)
        else:
            alike = [own.get(key) for own, name in attributes if name == key]
            element.set(key, _text(element.get(key), alike, rng))
    return etree.tostring(root, encoding="utf-8")


def in_csv(data, rng, delimiter=","):
    rows = list(csv.reader(io.StringIO(data.decode(), newline=""), delimiter=delimiter)) or [[]]
    at = rng.randrange(len(rows))
    row, way = rows[at], rng.randrange(10)
    column = rng.randrange(len(row) or 1)
    if way == 0 or not row:
        del rows[at]
    elif way == 1:
        rows.insert(rng.randrange(len(rows) + 1), row)
    elif way == 2:
        del row[column:]
    elif way == 3:
        rows = [own[:column] + own[column + 1 :] for own in rows]
    elif way == 9:
        new = _text(row[column], [row[column]], rng)
        rows[1:] = [[*own[:column], new, *own[column + 1 :]] for own in rows[1:]]
    elif way < 6:
        row[column] = in_words(row[column].encode(), rng).decode()
    else:
        row[column] = _text(row[column], [own[column] for own in rows if own[column:]], rng)
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(rows)
    return text.getvalue().encode()


def in_tabs(data, rng):
    return in_csv(data, rng, "\t")


def zipped(members):
    """With no time of writing, so that the same members give the same bytes."""
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return data.getvalue()


def members_of(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def in_zip(data, rng):
    members = members_of(data)
    (name,) = rng.choices(list(members), [len(own) + 1 for own in members.values()])
    if rng.random() < 0.05 and len(members) > 1:
        del members[name]
    else:
        inside = in_csv if name.endswith(".txt") else in_xml
        try:
            members[name] = (in_bytes if rng.random() < 0.1 else inside)(members[name], rng)
        except (UnicodeError, csv.Error, etree.XMLSyntaxError):  # its bytes are spoilt already
            members[name] = in_bytes(members[name], rng)
    return zipped(members)


def spoilt(data, in_structure, rng):
    """One input in six has its bytes changed, and the others their structure."""
    change = in_bytes if rng.randrange(6) == 0 else in_structure
    for _ in range(rng.choice([1, 1, 1, 2, 2, 3, 6])):
        data = change(data, rng)
    return data

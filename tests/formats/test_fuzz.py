"""Whatever a reader is given, it loads or is refused by name. benchmarks/fuzz.py tries more."""

import pytest

from pointwork import InputError, Project
from pointwork.model.project import Node
from support.fuzzing.mutations import in_bytes
from support.fuzzing.readers import READERS, Reader

INPUTS = 75


@pytest.mark.parametrize("name", READERS)
def test_a_spoilt_input_loads_or_is_refused(name, tmp_path):
    reader = READERS[name](tmp_path)
    assert reader.loads(reader.sample, tmp_path)
    ends = set()
    for seed in range(INPUTS):
        try:
            ends.add(reader.loads(reader.input(seed), tmp_path))
        except Exception as error:
            error.add_note(f"Seed {seed} made the input, which is in {tmp_path}.")
            raise
    # Packed data has a checksum. Any other sample must also be spoilt in ways that get through.
    assert ends == {True, False} or (reader.in_structure is in_bytes and False in ends)


def refusing(_):
    raise InputError("no")


@pytest.mark.parametrize(
    ("read", "fault"),
    [
        (lambda path: int(path.read_bytes()), "invalid literal"),
        (refusing, "names no cause"),
        (lambda _: Project(nodes=(Node(id="", x=0, y=0),)), "it is empty"),
    ],
)
def test_a_faulty_reader_is_found_out(read, fault, tmp_path):
    with pytest.raises((ValueError, AssertionError), match=fault):
        Reader(b"", in_bytes, read).loads(b"x", tmp_path)

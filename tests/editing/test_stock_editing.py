"""Rolling stock as it is typed and pasted, and as timetables name it."""

import pytest

from pointwork.editing.text.stock import pasted_effort
from pointwork.errors import InputError
from pointwork.timetable_files import import_timetable
from support.operating_cases import line
from support.projects import project_of


@pytest.mark.parametrize(
    "text",
    [
        "0\t200\r\n36\t150.5\r\n",
        "36;150,5\n\n0;200",
        "0,200\n36,150.5",
        "0, 200\n36, 150.5",
        "  0   200\n 36   150,5\n 36   150,5",
        "Speed (km/h)\tEffort (kN)\n0 km/h\t200 kN\n36\t150.5",
        "v [m/s]\tF [N]\n0\t200000\n10\t150500",
    ],
)
def test_pasted_effort(text):
    assert pasted_effort(text) == ((0, 200), (36, 150.5))


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("", "from 1 to 10,000 rows"),
        ("0\t1\t2", "row 1: it needs two numbers"),
        ("0\t1\n5\tnan", 'row 2: "nan" is not a number'),
        ("-1\t1", "the speed must be"),
        ("0\t300000", "Is it in N?"),
        ("10\t1\n10\t2", "10 km/h has an effort already"),
    ],
)
def test_bad_effort_is_refused(text, reason):
    with pytest.raises(InputError, match=reason):
        pasted_effort(text)


def test_a_timetable_may_name_stock_that_the_project_lacks():
    data = b"Train,From,To,Entry,Rolling stock\nA,W,E,8:00,Freight\nB,W,E,9:00,Class 7\n"
    opened = import_timetable(project_of(line()), data, True)
    assert [train.rolling_stock for train in opened.project.trains] == ["freight", None]
    assert any(note.items == ("Class 7",) for note in opened.report)

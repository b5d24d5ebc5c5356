"""Timetable files for the tests, and a layout with two stations to import them into."""

import io

import openpyxl

from pointwork.timetable_files import import_timetable, is_timetable
from support.projects import case, project_of

_DATA = case("meet") | {"trains": []}
_DATA["platforms"].append({"id": "Süd 1", "station": "Köln Süd", "edges": ["W-A"]})
LINE = project_of(_DATA)


def clock(hours, minutes, seconds=0):
    return hours * 3600 + minutes * 60 + seconds


def opened(content, project=LINE, replace=True):
    data = content.encode() if isinstance(content, str) else content
    assert is_timetable(data)
    return import_timetable(project, data, replace)


def trains(content, project=LINE):
    return opened(content, project).project.trains


def said(content):
    return "\n".join(opened(content).notes)


def workbook(*rows, change=lambda sheet: None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    change(book.active)
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()

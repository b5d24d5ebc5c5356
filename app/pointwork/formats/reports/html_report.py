"""One HTML page with everything in it: no scripts, and nothing fetched."""

from collections.abc import Mapping, Sequence
from html import escape
from typing import NamedTuple

from pointwork.bundled import RESOURCES
from pointwork.plan.tables import Table, cell_text


class Chapter(NamedTuple):
    """`pictures` are SVG documents; everything else is plain text."""

    title: str
    summary: Sequence[str]
    tables: Mapping[str, Table]
    lists: Mapping[str, Sequence[str]]
    pictures: Sequence[str]


def report_html(chapters: Sequence[Chapter]) -> str:
    style = (RESOURCES / "report.css").read_text(encoding="utf-8")
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width">'
        f"<title>{escape(chapters[0].title)}</title><style>{style}</style></head>\n<body>\n"
        + "\n".join(map(chapter_html, chapters))
        + "\n</body></html>\n"
    )


def chapter_html(chapter: Chapter) -> str:
    title, summary, tables, lists, pictures = chapter
    parts = [f"<h1>{escape(title)}</h1>", *(f"<p>{escape(line)}</p>" for line in summary)]
    parts += [f"<h2>{escape(heading)}</h2>{_table(table)}" for heading, table in tables.items()]
    parts += [picture[picture.index("<svg") :] for picture in pictures]
    for heading, items in lists.items():
        if items:
            parts.append(f"<h2>{escape(heading)}</h2><ul>")
            parts += [*(f"<li>{escape(item)}</li>" for item in items), "</ul>"]
    return "\n".join(parts)


def _table(table: Table) -> str:
    numeric = [
        any(isinstance(row[c], int | float) for row in table.rows) for c in range(len(table.header))
    ]

    def row(cells: Sequence[object], tag: str) -> str:
        starts = (f'<{tag} class="number">' if number else f"<{tag}>" for number in numeric)
        texts = (escape(cell_text(cell)) for cell in cells)
        return f"<tr>{''.join(f'{s}{t}</{tag}>' for s, t in zip(starts, texts, strict=True))}</tr>"

    body = "\n".join(row(cells, "td") for cells in table.rows)
    return f"<table><thead>{row(table.header, 'th')}</thead><tbody>\n{body}\n</tbody></table>"

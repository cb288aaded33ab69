"""Small tables, as aligned Markdown text or as one self-contained HTML page."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from html import escape
from numbers import Integral, Real
from typing import Any

import numpy as np

_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; margin: 2rem auto; max-width: 70rem; padding: 0 1rem }
h1 { font-size: 1.4rem } h2 { font-size: 1.1rem; margin: 1.8rem 0 .4rem }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { border-bottom: 1px solid #8885; padding: .2rem .7rem; text-align: left }
.number { text-align: right }
:root { color-scheme: light dark }
"""


@dataclass
class Table:
    """Rows of plain values under a title.

    Attributes
    ----------
    title : str
    columns : sequence of str
    rows : list of sequences
        A float shows four significant digits, None shows nothing, and text is kept as it is.
    notes : list of str
        Sentences to print below.
    failed : bool
        Whether the table shows a failed check.
    """

    title: str
    columns: Sequence[str]
    rows: list[Sequence[Any]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    failed: bool = False

    def add(self, *cells: Any) -> None:
        """Append one row."""
        if len(cells) != len(self.columns):
            raise ValueError(f"{self.title} has {len(self.columns)} columns, not {len(cells)}.")
        self.rows.append(cells)

    def _numeric(self) -> list[bool]:
        return [
            any(_is_number(row[index]) for row in self.rows) for index in range(len(self.columns))
        ]

    def __str__(self) -> str:
        blocks = [f"## {_one_line(self.title)}"]
        if self.rows:
            lines = [[_one_line(_text(cell)) for cell in row] for row in [self.columns, *self.rows]]
            widths = [max(3, *map(len, column)) for column in zip(*lines, strict=True)]
            layout = list(zip(widths, self._numeric(), strict=True))
            lines.insert(
                1, ["-" * (width - 1) + (":" if right else "-") for width, right in layout]
            )
            padded = [
                [
                    cell.rjust(width) if right else cell.ljust(width)
                    for cell, (width, right) in zip(line, layout, strict=True)
                ]
                for line in lines
            ]
            blocks.append("\n".join(f"| {' | '.join(line)} |" for line in padded))
        return "\n\n".join([*blocks, *self.notes])

    def to_html(self) -> str:
        """The table as an HTML fragment, in which every value is text."""
        kinds = [' class="number"' if right else "" for right in self._numeric()]

        def line(cells: Sequence[Any], tag: str) -> str:
            pairs = zip(cells, kinds, strict=True)
            inner = "".join(f"<{tag}{kind}>{escape(_text(cell))}</{tag}>" for cell, kind in pairs)
            return f"<tr>{inner}</tr>"

        parts = [f"<h2>{escape(self.title)}</h2>"]
        if self.rows:
            body = [line(row, "td") for row in self.rows]
            parts += ["<table>", line(self.columns, "th"), *body, "</table>"]
        return "\n".join(parts + [f"<p>{escape(note)}</p>" for note in self.notes])


def html_page(title: str, paragraphs: Iterable[str], tables: Iterable[Table]) -> str:
    """One page with no scripts and nothing to fetch."""
    return "\n".join(
        [
            '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
            f"<title>{escape(title)}</title>\n<style>{_STYLE}</style>\n</head>\n<body>",
            f"<h1>{escape(title)}</h1>",
            *(f"<p>{escape(paragraph)}</p>" for paragraph in paragraphs),
            *(table.to_html() for table in tables),
            "</body>\n</html>\n",
        ]
    )


def _is_number(cell: Any) -> bool:
    if isinstance(cell, str):
        return cell.lstrip("-").replace(".", "", 1).isdigit()
    return isinstance(cell, Real) and not isinstance(cell, bool)


def _text(cell: Any) -> str:
    if cell is None:
        return ""
    if isinstance(cell, bool | np.bool_):
        return "yes" if cell else "no"
    if isinstance(cell, Real) and not isinstance(cell, Integral):
        number = float(cell)
        return (
            f"{number:.0f}"
            if math.isfinite(number) and 1e4 <= abs(number) < 1e9
            else f"{number:.4g}"
        )
    return str(cell)


def _one_line(text: str) -> str:
    """Keep a label from breaking the table or steering the terminal."""
    shown = (char if char.isprintable() else repr(char)[1:-1] for char in text)
    return "".join(shown).replace("|", "\\|")

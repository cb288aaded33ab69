"""Where a table starts among rows of cells, and what its columns are called."""

import itertools
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from ..errors import InputError
from .cells import Kind, any_number, kind, label
from .text import Record

_ROWS_SEEN = 100
_COLUMNS_SEEN = 200


@dataclass(frozen=True)
class Heading:
    """The columns' names ("" for none), the line that has them, and the first line of data."""

    names: list[str]
    line: int | None
    start: int


def find_heading(rows: Iterable[Record], header: bool | None, unit: str) -> Heading:
    """Pass over any titles, and tell the names from the data unless `header` does."""
    sample = list(itertools.islice(rows, _ROWS_SEEN))
    if not sample:
        raise InputError("It is empty.")
    lower = [cells for _, cells in sample[len(sample) // 2 :]]
    widths = Counter(map(len, lower))
    width = max(widths, key=lambda each: (widths[each], each))
    body = [cells for cells in lower if len(cells) == width]
    shape = _Shape(width, body)
    if not shape.numeric:
        raise InputError(
            f"It has no rows of numbers: {unit} {sample[-1][0]} holds {_shown(sample[-1][1])}."
        )

    at = shape.line_of_names(sample, unit) if header is not False else None
    if at is None:
        at = next((k for k, (_, cells) in enumerate(sample) if not shape.is_title(cells)), 0)
        if header is None:
            header = shape.numbers_are_names(sample[at], unit)
        if not header:
            return Heading([f"V{j + 1}" for j in range(width)], None, sample[at][0])
    line, cells = sample[at]
    return Heading(shape.names(cells), line, line + 1)


def _shown(cells: list[str]) -> str:
    return ", ".join(repr(cell[:30]) for cell in cells[:4]) + ", ..." * (len(cells) > 4)


def _is_word(cell: str) -> bool:
    return kind(cell) in (Kind.TEXT, Kind.DATE)


def _rising(values: list[float]) -> bool:
    return all(a < b for a, b in itertools.pairwise(values))


class _Shape:
    """What the rows of data look like, which tells them from the lines above them."""

    def __init__(self, width: int, body: list[list[str]]) -> None:
        self.width = width
        self.body = body
        self.numeric = [
            j
            for j in range(min(width, _COLUMNS_SEEN))
            if any(kind(cells[j]) is Kind.NUMBER for cells in body)
        ]
        self.last_is_empty = not any(cells[-1].strip() for cells in body)

    def names(self, cells: list[str]) -> list[str]:
        """Return a line's cells as names, each above its column."""
        names = [label(cell) for cell in cells]
        if names[0] == "#" and len(names) > self.width:  # As numpy.savetxt writes them.
            del names[0]
        elif names[0].startswith("# ") and kind(self.body[0][0]) is Kind.NUMBER:
            names[0] = names[0][2:] if names[0][2:].isidentifier() else names[0]
        if len(names) == self.width - 1 and not self.last_is_empty:  # As R's write.table does.
            names.insert(0, "")
        return names + [""] * (self.width - len(names))

    def _above_numbers(self, cells: list[str]) -> list[str]:
        names = self.names(cells)
        return [names[j] for j in self.numeric]

    def is_title(self, cells: list[str]) -> bool:
        """Tell whether a line is a remark: text that does not fill the table's width."""
        filled = [cell for cell in cells if cell.strip()]
        if filled[0].startswith("#") and _is_word(filled[0]) and len(cells) != self.width:
            return True
        if not _is_word(filled[0]):
            return False
        words = sum(map(_is_word, filled[:_COLUMNS_SEEN]))
        if len(cells) not in (self.width, self.width - 1):
            return 2 * words >= len(filled[:_COLUMNS_SEEN])
        return self.width > 1 and (len(filled) == 1 or filled[0].rstrip().endswith(":"))

    def _could_be_names(self, cells: list[str]) -> bool:
        words = sum(map(_is_word, self._above_numbers(cells)))
        alone = self.width > 2 and sum(bool(cell.strip()) for cell in cells) == 1
        return 2 * words > len(self.numeric) and not alone

    def _is_data(self, cells: list[str]) -> bool:
        if len(cells) != self.width or self.is_title(cells):
            return False
        return 2 * sum(kind(cells[j]) is Kind.NUMBER for j in self.numeric) > len(self.numeric)

    def line_of_names(self, sample: list[Record], unit: str) -> int | None:
        """Return the position of the line that has words above the columns of numbers, if any."""
        above = list(itertools.takewhile(lambda row: not self._is_data(row[1]), sample))
        found = [k for k, (_, cells) in enumerate(above) if self._could_be_names(cells)]
        # A line that fits the table beats one that does not, and a plain line beats a comment.
        fitting = [k for k in found if not any(self.names(above[k][1])[self.width :])]
        fitting = [k for k in fitting if not self.is_title(above[k][1])] or [
            k for k in fitting if len(above[k][1]) >= self.width
        ]
        plain = [k for k in fitting if not above[k][1][0].startswith("#")]
        found = plain or fitting[-1:]
        if not found:
            self._refuse_misfit(above, sample, unit)
            return None
        if len(found) > 1:
            (first, upper), (second, lower) = above[found[-2]], above[found[-1]]
            if second == first + 1:
                raise InputError(
                    f"Both {unit} {first} ({_shown(upper)}) and {unit} {second} ({_shown(lower)}) "
                    "could name the columns. Give the number of the other one to `drop_lines`."
                )
        return found[-1]

    def _refuse_misfit(self, above: list[Record], sample: list[Record], unit: str) -> None:
        """Refuse what looks like a header for another number of columns."""
        if not 0 < len(above) < len(sample):
            return
        line, cells = above[-1]
        touching = sample[len(above)][0] == line + 1
        plain = len(cells) not in (1, self.width) and not cells[0].startswith("#")
        if touching and plain and self.is_title(cells):
            raise InputError(
                f"The rows have {self.width} cells, but {unit} {line} above them has {len(cells)} "
                f"({_shown(cells)}). Give each column one name, give the `delimiter`, or if it is "
                "a title give its number to `drop_lines`."
            )

    def numbers_are_names(self, record: Record, unit: str) -> bool:
        """Tell whether a first line that is mostly numbers is a header, or ask."""
        line, cells = record
        if len(cells) == self.width - 1 and not self.last_is_empty:
            return True
        unnamed_first = not cells[0].strip() and all(row[0].strip() for row in self.body)
        tops = self._above_numbers(cells)
        values = [any_number(cell) or 0.0 for cell in tops if kind(cell) is Kind.NUMBER]
        whole = all(cell.isdigit() for cell in tops if kind(cell) is Kind.NUMBER)
        rows = [[any_number(row[j]) or 0.0 for j in self.numeric] for row in self.body[-5:]]
        fractions = any(value % 1 > 0 for row in rows for value in row)
        counting = whole and len(values) > 1 and values == list(range(len(values)))
        ordered = len(values) > 1 and _rising(values) and not any(map(_rising, rows))
        if any(map(_is_word, tops)):
            if whole and len(set(tops)) == len(tops) and (fractions or ordered or len(values) < 2):
                return True
        elif counting and (fractions or unnamed_first):  # As pandas numbers its columns.
            return True
        elif whole and _rising(values) and fractions and len(values) > 1:
            if unnamed_first or _is_word(cells[0]):
                return True
        elif not (ordered and ((counting and len(values) > 3) or len(values) > 6)):
            return False
        raise InputError(
            f"It is not clear whether {unit} {line} ({_shown(cells)}) holds names or data. Say "
            "which with `header=True` or `header=False`."
        )

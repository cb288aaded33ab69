"""From the bytes of a text file to rows of cells."""

import codecs
import csv
import itertools
import re
from collections import Counter
from collections.abc import Collection, Iterator

from ..errors import InputError, InputWarning, warn
from .cells import Kind, kind

# A row's line number, from 1, and its cells.
Record = tuple[int, list[str]]

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_DELIMITERS = ("\t", ";", ",", "|", " ")
_NAMED_DELIMITERS = {"tab": "\t", "\\t": "\t", "space": " ", "whitespace": " "}
_WORD = re.compile(r'"((?:[^"\\]|\\.|"")*)"(?!\S)|(\S+)')
_BINARY = re.compile(r"[\x00-\x08\x0e-\x19]")


def decode(content: bytes, encoding: str | None) -> str:
    """Return the text, by the given encoding, its byte-order mark, UTF-8 or else Windows-1252."""
    marked = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    chosen = encoding or marked or _unmarked_utf16(content[:2000]) or "utf-8"
    try:
        text = content.decode(chosen)
    except LookupError:
        raise InputError(f"`encoding` {chosen!r} is unknown. Try 'cp1252' or 'utf-16'.") from None
    except UnicodeDecodeError as error:
        line = len(re.findall(rb"\r\n?|\n", content[: error.start])) + 1
        if encoding or chosen != "utf-8":
            raise InputError(f"Line {line} is not valid {chosen}. Give its `encoding`.") from None
        text = _require_text(content.decode("cp1252", errors="replace"))
        shown = re.split(r"[\r\n]", text[max(error.start - 12, 0) : error.start])[-1]
        shown += re.split(r"[\r\n]", text[error.start : error.start + 12])[0]
        warn(
            f"Line {line} is not UTF-8, so the file was read as Windows-1252: {shown!r}. If that "
            "looks wrong, give its `encoding`.",
            InputWarning,
        )
    return _require_text(text).lstrip("\ufeff").rstrip("\x1a")


def _unmarked_utf16(start: bytes) -> str | None:
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 and min(even, odd) < len(start) / 20:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _require_text(text: str) -> str:
    if _BINARY.search(text[:10_000]):
        raise InputError(
            "It is not in a format that can be read. Save it as CSV, TSV, xlsx, npy, rds or RData."
        )
    return text


class TextRows:
    """The rows of a delimited text that are not blank. They can be gone through more than once."""

    def __init__(self, text: str, delimiter: str | None, dropped: Collection[int]) -> None:
        self.lines = text.replace("\r\n", "\n").replace("\r", "\n").split("\n")
        declared = re.fullmatch(r'"?sep=(.)"?\W*', self.lines[0], re.IGNORECASE)
        for at, line in enumerate(self.lines):
            if at + 1 in dropped or line.startswith("```") or (at == 0 and declared):
                self.lines[at] = ""
        delimiter = delimiter or (declared[1] if declared else self._likeliest_delimiter())
        self.delimiter = _NAMED_DELIMITERS.get(delimiter, delimiter)
        if len(self.delimiter) != 1 or self.delimiter in '"\r\n':
            raise InputError(
                f"`delimiter` must be one character, 'tab' or 'space'; got {delimiter!r}."
            )

    def __iter__(self) -> Iterator[Record]:
        return _records(self.lines, self.delimiter)

    def _likeliest_delimiter(self) -> str:
        """Return the delimiter that cuts lines into equally many cells, most of them numbers."""
        filled = (line for line in self.lines if line.strip())
        sample = list(itertools.islice(filled, 100))
        sample = sample[len(sample) // 2 :][-12:]
        scores = {mark: _score(sample, mark) for mark in _DELIMITERS}
        if any(scores[mark] for mark in "\t;|"):  # These are never part of a number or a name.
            del scores[" "]
        if not any(scores.values()):
            return next((mark for mark in _DELIMITERS if any(mark in s for s in sample)), ",")
        return max(scores, key=scores.__getitem__)


def _score(lines: list[str], delimiter: str) -> float:
    rows = []
    for line in lines:
        try:
            rows += [cells for _, cells in _records([line], delimiter)]
        except InputError:
            continue
    widths = Counter(len(cells) for cells in rows if len(cells) > 1)
    if 2 * widths.total() < len(lines) or not widths:
        return 0.0
    width, agreeing = widths.most_common(1)[0]
    kinds = Counter(kind(cell) for cells in rows if len(cells) == width for cell in cells[:60])
    return agreeing * kinds[Kind.NUMBER] / max(kinds.total() - kinds[Kind.MISSING], 1)


def _records(lines: list[str], delimiter: str) -> Iterator[Record]:
    if delimiter == " ":
        for number, line in enumerate(lines, 1):
            if cells := _words(line):
                yield number, cells
        return
    # A quote that is never closed swallows this last line, and so gives itself away.
    ended = itertools.chain((line + "\n" for line in lines), ["\n"])
    reader = csv.reader(ended, delimiter=delimiter, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            if cells and reader.line_num > len(lines):
                raise csv.Error
            if any(map(str.strip, cells)):
                yield number, cells
            number = reader.line_num + 1
    except csv.Error:
        raise InputError(
            f"Line {number} has a quotation mark that is never closed, or a cell of over "
            f"{csv.field_size_limit():,} characters."
        ) from None


def _words(line: str) -> list[str]:
    if '"' not in line:
        return line.split()
    return [bare or re.sub(r'[\\"]"', '"', quoted) for quoted, bare in _WORD.findall(line)]

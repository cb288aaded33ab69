"""Workbooks, numpy arrays and R's data files."""

import contextlib
import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Collection, Iterator
from typing import Any

import numpy as np
import pandas as pd

from ..errors import InputError
from .cells import Kind, kind
from .files import reader_library, require_size
from .tables import TypedTable
from .text import Record

WORKBOOK = re.compile(rb"PK\x03\x04")
OLD_WORKBOOK = re.compile(rb"\xd0\xcf\x11\xe0")
ARRAY = re.compile(rb"\x93NUMPY")
R_DATA = re.compile(
    rb"RD[ABX][23]\r?\n|X\n\x00\x00\x00[\x02\x03]|A\r?\n[23]\r?\n\d{6}\r?\n\d{6}\r?\n"
)

MAX_WORKBOOK_CELLS = 20_000_000


@contextlib.contextmanager
def _parsing(what: str) -> Iterator[None]:
    """Silence a library's remarks, and report whatever it raises on a damaged file."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except (InputError, ImportError):
        raise
    except Exception as error:
        cause = str(error) or type(error).__name__
        raise InputError(f"It cannot be read as {what} ({cause:.200}).") from None


def _one_of(tables: dict[str, Any], wanted: str | None, plural: str) -> Any:
    listed = ", ".join(map(repr, tables)) or "none"
    if wanted is None and len(tables) == 1:
        return next(iter(tables.values()))
    if wanted in tables:
        return tables[wanted]
    if not tables:
        raise InputError(f"It has no {plural}.")
    problem = "It has several" if wanted is None else f"{wanted!r} is not among its"
    raise InputError(f"{problem} {plural}: {listed}. Choose one with `sheet`.")


def workbook_rows(
    content: bytes, sheet: str | None, dropped: Collection[int], decimal: str, megabytes: float
) -> list[Record]:
    """Return the rows of a worksheet that are not blank, all equally long."""
    with _parsing("an xlsx workbook"):
        members = zipfile.ZipFile(io.BytesIO(content)).infolist()
        require_size(sum(member.file_size for member in members), megabytes, "Unpacked, it is")
        if not any(member.filename.startswith("xl/") for member in members):
            raise InputError("It is a zip archive, but no xlsx workbook. Unpack it or save as CSV.")
        openpyxl = reader_library("openpyxl", "a workbook")
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        filled = {
            page.title: page
            for page in book.worksheets
            if page.title == sheet or (page.sheet_state == "visible" and any(_filled_rows(page)))
        }
        if sheet is None and len(filled) > 1:  # A sheet of notes is no rival.
            filled = {title: page for title, page in filled.items() if _has_numbers(page)} or filled
        page = _one_of(filled, sheet, "sheets with data")
        rows, unsure = [], set()
        for number, row in _filled_rows(page):
            if number not in dropped:
                rows.append((number, [_cell_text(each.value, decimal) for each in row]))
                unsure |= {each.coordinate for each in row if _is_stored_blank(each)}
        if unsure:
            formulas = openpyxl.load_workbook(io.BytesIO(content), read_only=True)
            _require_results(formulas[page.title], unsure)
    width = max((len(cells) for _, cells in rows), default=0)
    _require_cells(width * len(rows))
    return [(number, cells + [""] * (width - len(cells))) for number, cells in rows]


def _filled_rows(page: Any) -> Iterator[tuple[int, Any]]:
    page.reset_dimensions()  # Some programs record them wrongly.
    count = 0
    for number, row in enumerate(page.iter_rows(), 1):
        _require_cells(count := count + len(row))
        if any(str(each.value).strip() for each in row if each.value is not None):
            yield number, row


def _has_numbers(page: Any) -> bool:
    rows = (row for _, row in _filled_rows(page))
    return any(sum(kind(str(each.value)) is Kind.NUMBER for each in row) > 1 for row in rows)


def _require_cells(count: int) -> None:
    if count > MAX_WORKBOOK_CELLS:
        raise InputError(f"Its sheet spans over {MAX_WORKBOOK_CELLS:,} cells. Save it as CSV.")


def _is_stored_blank(cell: Any) -> bool:
    return cell.value is None and cell.data_type == "n" and hasattr(cell, "coordinate")


def _require_results(page: Any, blanks: set[str]) -> None:
    for _, row in _filled_rows(page):
        for cell in row:
            if cell.data_type == "f" and cell.coordinate in blanks:
                raise InputError(
                    f"Cell {cell.coordinate} holds a formula that was never calculated. Open the "
                    "workbook in a spreadsheet program and save it."
                )


def _cell_text(value: Any, decimal: str) -> str:
    if isinstance(value, float):
        # A further zero keeps 1.234 from looking like a thousand and more.
        text = re.sub(r"\.\d{3}$", r"\g<0>0", repr(value).removesuffix(".0"))
        return text.replace(".", decimal)
    if isinstance(value, datetime.datetime):
        return str(value).removesuffix(" 00:00:00")
    return "" if value is None else str(value)


def array_table(content: bytes) -> TypedTable:
    """Return the table in a .npy file. Pickled objects are never loaded."""
    with _parsing("a numpy array"):
        array = np.load(io.BytesIO(content), allow_pickle=False)
        if array.dtype.names and array.ndim == 1:
            return TypedTable(pd.DataFrame(array))
    return _matrix_table(array)


def _matrix_table(array: Any, rows: Any = None, columns: Any = None) -> TypedTable:
    if array.ndim != 2 or array.dtype.kind not in "biuf" or array.size == 0:
        raise InputError(
            f"It holds an array of shape {array.shape} and type {array.dtype.name}, but a table "
            "has rows and columns of real numbers."
        )
    if columns is None:
        columns = [f"V{j + 1}" for j in range(array.shape[1])]
    values = np.ma.filled(array.astype(np.float64, copy=False), np.nan)
    return TypedTable(pd.DataFrame(values, columns=columns, copy=False), rows)


def r_table(content: bytes, name: str | None) -> TypedTable:
    """Return the data frame or matrix in an rds or RData file, without running R."""
    rdata = reader_library("rdata", "R's data files")
    # Without these, a date would arrive as a plain number and be taken for a variable.
    times = {
        "Date": lambda days, _: pd.to_datetime(np.ma.filled(days * 1.0, np.nan), unit="D"),
        "POSIXct": lambda ticks, _: pd.to_datetime(np.ma.filled(ticks * 1.0, np.nan), unit="s"),
    }
    workspace = content.startswith(b"RD")
    with _parsing("an R data file"):
        parsed = rdata.parser.parse_data(content, extension=".rda" if workspace else ".rds")
        classes = {**rdata.conversion.DEFAULT_CLASS_MAP, **times}
        stored = rdata.conversion.convert(parsed, classes, default_encoding="utf-8")
    objects = stored if isinstance(stored, dict) else {name or "": stored}
    tables = {str(key): value for key, value in objects.items() if getattr(value, "ndim", 0) == 2}
    table = _one_of(tables, name, "data frames or matrices")
    if isinstance(table, pd.DataFrame):
        numbered = table.index.dtype.kind in "iu"
        return TypedTable(table, None if numbered else table.index)
    if isinstance(table, np.ndarray):
        return _matrix_table(table)
    labels = [table.coords[axis].values if axis in table.coords else None for axis in table.dims]
    return _matrix_table(table.values, *labels)

"""Turn any source of a table into rows of cells. Nothing here knows what the cells mean."""

import codecs
import csv
import io
import os
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import pandas as pd

from pinchlab._errors import InputError

Source: TypeAlias = "str | os.PathLike[str] | bytes | pd.DataFrame"
Row = tuple[int, list[Any]]
"""A row's number in the source, and its cells. An empty cell is None."""

MOST_BYTES, MOST_UNPACKED, MOST_ROWS, MOST_COLUMNS = 50_000_000, 250_000_000, 500_000, 1_000
_SEPARATORS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", "  ": "wide spaces", " ": "spaces"}


class Layout(NamedTuple):
    """One way to see the source as a table: a worksheet, or its text split at one separator."""

    description: str
    rows: Callable[[], Iterator[Row]]
    separator: str | None = None
    notes: tuple[str, ...] = ()


def layouts(source: Source, sheet: str | int | None, encoding: str | None) -> list[Layout]:
    """The ways to read a path, a file's bytes, pasted text or a DataFrame."""
    if isinstance(source, str) and not source.strip():
        raise InputError("The table is empty. Give a header row, and at least one row below it.")
    if isinstance(source, os.PathLike) or (isinstance(source, str) and not re.search("[\n\r\t]", source)):
        source = _file_bytes(Path(source))
    elif hasattr(source, "read") and not isinstance(source, pd.DataFrame):
        source = source.read(MOST_BYTES + 1)
    if isinstance(source, (bytearray, memoryview)):
        source = bytes(source)
    if isinstance(source, (str, bytes)):
        _within(len(source), MOST_BYTES, "bytes")
    if isinstance(source, bytes) and source.startswith(b"PK\x03\x04"):
        return _worksheets(source, sheet)
    if sheet is not None:
        raise InputError(f"sheet is {sheet!r}, but the source is not an .xlsx workbook. Leave sheet out.")
    if isinstance(source, pd.DataFrame):
        _within(len(source), MOST_ROWS, "rows")
        return [Layout("a DataFrame", partial(_frame_rows, source))]
    if not isinstance(source, (str, bytes)):
        raise InputError(
            f"Cannot read a table from a {type(source).__name__}. Give a path, text, bytes or a DataFrame."
        )
    text, notes = (source, ()) if isinstance(source, str) else _decode(source, encoding)
    _within(max(text.count("\n"), text.count("\r")), MOST_ROWS, "rows")
    return [
        Layout(f"text separated by {name}", partial(_text_rows, text, mark), mark, notes)
        for mark, name in _SEPARATORS.items()
        if mark in text or mark == ","
    ]


def _within(count: int, most: int, what: str) -> None:
    if count > most:
        raise InputError(
            f"The table is too large: it has more than the limit of {most:,} {what}. Keep only the part you need."
        )


def _file_bytes(path: Path) -> bytes:
    try:
        with path.expanduser().open("rb") as file:
            return file.read(MOST_BYTES + 1)
    except FileNotFoundError:
        raise InputError(f"There is no file {str(path)!r}. Check the name, and the folder that you are in.") from None
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot open {str(path)!r}: {getattr(error, 'strerror', error)}. Give a file.") from None


def _decode(data: bytes, encoding: str | None) -> tuple[str, tuple[str, ...]]:
    marks = {
        codecs.BOM_UTF32_LE: "utf-32",
        codecs.BOM_UTF32_BE: "utf-32",
        codecs.BOM_UTF16_LE: "utf-16",
        codecs.BOM_UTF16_BE: "utf-16",
    }
    found = encoding or next((name for mark, name in marks.items() if data.startswith(mark)), None)
    if not found and (head := data[:400]).count(0) > len(head) / 4:  # UTF-16 with no mark: every other byte is zero
        found = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    notes: tuple[str, ...] = ()
    try:
        text = data.decode(found or "utf-8")
    except (UnicodeError, LookupError) as error:
        if encoding:
            raise InputError(f"The file cannot be read with encoding={encoding!r}: {error}. Try another.") from None
        text = "\0" if found else data.decode("cp1252", errors="replace")
        notes = ("The file is not Unicode, and was read as Windows-1252. If names look wrong, give encoding=.",)
    if "\0" in text or data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("The file is not text or an .xlsx workbook (an old .xls, perhaps). Save it as CSV or .xlsx.")
    return text, notes


def _text_rows(text: str, separator: str) -> Iterator[Row]:
    lines = io.StringIO(text.replace("\ufeff", "").rstrip("\x1a"), newline="")
    if separator.strip(" "):
        reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
        try:
            yield from _tidy((reader.line_num, row) for row in reader)
        except csv.Error as error:
            raise InputError(f"Row {reader.line_num} cannot be read: {error}. Check its quotation marks.") from None
    elif separator == " ":
        # A quoted name is one cell, and a unit in brackets belongs to the word before it.
        word = re.compile(r'"[^"]*"|[(\[][^)\]]*[)\]]|[^\s(\[]+(?:\s*[(\[][^)\]]*[)\]])?')
        yield from _tidy((n, [cell.strip('"') for cell in word.findall(line)]) for n, line in enumerate(lines, 1))
    else:
        yield from _tidy((n, re.split(r"\s{2,}", line.strip())) for n, line in enumerate(lines, 1))


def _frame_rows(frame: pd.DataFrame) -> Iterator[Row]:
    if frame.index.names != [None] or not pd.api.types.is_integer_dtype(frame.index):
        frame = frame.reset_index(names=[name or "name" for name in frame.index.names], allow_duplicates=True)
    header = [list(frame.columns.get_level_values(level)) for level in range(frame.columns.nlevels)]
    # The header is row 0, so that "row 1" in a message is the first row of data.
    return _tidy(enumerate([*header, *frame.astype(object).to_numpy().tolist()], start=1 - len(header)))


def _worksheets(data: bytes, sheet: str | int | None) -> list[Layout]:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            # A part cannot unpack to more than its stated size, so this is known before anything is unpacked.
            _within(sum(part.file_size for part in archive.infolist()), MOST_UNPACKED, "bytes when unpacked")
            for name in (name for name in archive.namelist() if "worksheets/" in name):
                _within(archive.read(name).count(b"row>"), MOST_ROWS, "rows")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    except InputError:
        raise
    except Exception as error:  # a damaged file raises many kinds
        raise _damaged(error) from None
    pages = [
        page
        for i, page in enumerate(book.worksheets)
        if (page.sheet_state == "visible" if sheet is None else sheet in (i, page.title))
    ]
    if not pages:
        raise InputError(f"The workbook has no sheet {sheet!r}. Choose from: {', '.join(map(repr, book.sheetnames))}.")
    return [Layout(f"the sheet {page.title!r}", partial(_sheet_rows, page)) for page in pages]


def _sheet_rows(page: Any) -> Iterator[Row]:
    page.reset_dimensions()  # some programs state them wrongly
    try:
        for number, row in enumerate(page.iter_rows(values_only=True), start=1):
            _within(number, 2**20, "rows")
            yield from _tidy([(number, row)])
    except InputError:
        raise
    except Exception as error:
        raise _damaged(error) from None


def _damaged(error: Exception) -> InputError:
    return InputError(f"The file is not a readable .xlsx workbook ({error}). Save it again as .xlsx.")


def _tidy(rows: Iterable[tuple[int, Iterable[Any]]]) -> Iterator[Row]:
    for number, row in rows:
        cells = [_cell(value) for value in row]
        if any(cell is not None for cell in cells):
            _within(MOST_COLUMNS + any(cells[MOST_COLUMNS:]), MOST_COLUMNS, "columns")
            yield number, cells


def _cell(value: Any) -> Any:
    if isinstance(value, str):
        return value.replace("\u200b", "").strip() or None
    return None if value is None or pd.isna(value) is True else value

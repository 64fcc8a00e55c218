"""Turn any source of a table into rows of cells. Nothing here knows what the cells mean."""

import codecs
import csv
import io
import os
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

from pinchlab._errors import InputError

Source: TypeAlias = "str | os.PathLike[str] | bytes | pd.DataFrame"
Grid = list[tuple[int, list[Any]]]
"""The rows that are not blank, each with its number in the source. An empty cell is None."""


def read_grid(source: Source, sheet: str | int | None = None) -> Grid:
    """Read a path, a file's bytes, pasted text or a DataFrame."""
    if isinstance(source, os.PathLike) or (isinstance(source, str) and "\n" not in source):
        source = _file_bytes(Path(source))
    if isinstance(source, (bytearray, memoryview)):
        source = bytes(source)
    if isinstance(source, bytes) and source.startswith(b"PK\x03\x04"):
        return _tidy(_workbook_rows(source, sheet))
    if sheet is not None:
        raise InputError(f"sheet is {sheet!r}, but the source is not an .xlsx workbook. Leave sheet out.")
    if isinstance(source, pd.DataFrame):
        has_names = source.index.name is not None or not pd.api.types.is_integer_dtype(source.index)
        frame = source.reset_index(names=source.index.name or "name", allow_duplicates=True) if has_names else source
        # The header is row 0, so that "row 1" in a message is the first row of data.
        return _tidy([list(frame.columns), *frame.astype(object).to_numpy().tolist()], first=0)
    if isinstance(source, (str, bytes)):
        return _tidy(_text_rows(source if isinstance(source, str) else _decode(source)))
    raise InputError(f"Cannot read a table from a {type(source).__name__}. Give a path, text, bytes or a DataFrame.")


def _file_bytes(path: Path) -> bytes:
    try:
        return path.expanduser().read_bytes()
    except FileNotFoundError:
        raise InputError(f"There is no file {str(path)!r}. Check the name, and the folder that you are in.") from None
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot open {str(path)!r}: {getattr(error, 'strerror', error)}. Give a file.") from None


def _decode(data: bytes) -> str:
    encoding = "utf-16" if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        text = "\0"
    if "\0" in text:
        raise InputError("The file is neither UTF-8 text nor an .xlsx workbook. Save it as 'CSV UTF-8' or as .xlsx.")
    return text


def _text_rows(text: str) -> list[list[str]]:
    header = next((line for line in text.splitlines() if line.strip()), "")
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=max(",\t;", key=header.count), skipinitialspace=True)
    try:
        return list(reader)
    except csv.Error as error:
        raise InputError(f"Row {reader.line_num} cannot be read: {error}. Check its quotation marks.") from None


def _workbook_rows(data: bytes, sheet: str | int | None) -> list[list[Any]]:
    import openpyxl

    try:
        book = openpyxl.load_workbook(io.BytesIO(data), data_only=True)
    except Exception as error:  # openpyxl raises many kinds for a damaged file
        raise InputError(f"The file is not a readable .xlsx workbook ({error}). Save it again as .xlsx.") from None
    sheets = {key: page for i, page in enumerate(book.worksheets) for key in (i, page.title)}
    if (sheet or 0) not in sheets:
        raise InputError(f"The workbook has no sheet {sheet!r}. Choose from: {', '.join(map(repr, book.sheetnames))}.")
    return [list(row) for row in sheets[sheet or 0].iter_rows(values_only=True)]


def _tidy(rows: list[list[Any]], first: int = 1) -> Grid:
    cleaned = ([_cell(value) for value in row] for row in rows)
    return [(number, row) for number, row in enumerate(cleaned, start=first) if any(cell is not None for cell in row)]


def _cell(value: Any) -> Any:
    if isinstance(value, str):
        return value.strip() or None
    return None if pd.isna(value) is True else value

"""Match a grid's header to named fields, and build one object from each row below it."""

import re
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

from pinchlab._errors import InputError
from pinchlab.files.grid import Grid

T = TypeVar("T")


@dataclass(frozen=True)
class Field:
    """A column that a table may have."""

    spellings: tuple[str, ...] = ()
    """Other headers that mean it, in lower case and with no spaces or punctuation."""
    units: tuple[str, ...] = ()
    """The units that its header may state, the usual one first."""
    is_text: bool = False
    is_needed: bool = False


def read_rows(
    grid: Grid, fields: Mapping[str, Field], columns: Mapping[str, str] | None, build: Callable[..., T]
) -> list[T]:
    """Call `build` with each row's fields. `columns` maps a field to its header, where that is unusual."""
    if len(grid) < 2:
        raise InputError("The table has no rows of data. Give a header row, and at least one row below it.")
    header = ["" if cell is None else str(cell) for cell in grid[0][1]]
    places = _match(header, fields, dict(columns or {}))
    items = []
    for number, row in grid[1:]:
        cells = {name: row[i] for name, i in places.items() if i < len(row) and row[i] is not None}
        where = f"Row {number} ({cells['name']})" if "name" in cells else f"Row {number}"
        if _squeezed(str(cells.get("name"))) in ("total", "totals", "sum", "subtotal"):
            raise InputError(f"{where} looks like a total. Delete that row, or give it another name.")
        if any(cell is not None for cell in row[len(header) :]):
            raise InputError(f"{where} has more cells than the header. Write decimals with a point, not a comma.")
        for name, field in fields.items():
            if field.is_needed and name not in cells:
                raise InputError(f"{where}: {name} is empty. Fill in the column {header[places[name]]!r}.")
        values = {name: _value(cell, fields[name], f"{where}: {name}") for name, cell in cells.items()}
        try:
            items.append(build(**values))
        except InputError as error:
            raise InputError(f"Row {number}: {error}") from None
    return items


def _squeezed(text: str) -> str:
    return re.sub(r"[^\w/]|_", "", text.casefold())


def _match(header: list[str], fields: Mapping[str, Field], chosen: dict[str, str]) -> dict[str, int]:
    found = ", ".join(repr(title) for title in header if title)
    for name, title in chosen.items():
        if name not in fields:
            raise InputError(f"columns names the field {name!r}. Its keys must be among: {', '.join(fields)}.")
        if title not in header:
            raise InputError(f"columns gives {title!r} for {name}, but the headers are: {found}.")
    places = {name: header.index(title) for name, title in chosen.items()}
    parts = [re.fullmatch(r"(?s)(.*?)(?:[(\[](.*)[)\]])?", title) for title in header]
    stems, units = ([_squeezed(part[i] or "") for part in parts if part] for i in (1, 2))
    for name, field in fields.items():
        spellings = (_squeezed(name), *field.spellings)
        hits = [i for i, stem in enumerate(stems) if stem in spellings and i not in places.values()]
        if name not in places and hits:
            if len(hits) > 1:
                both = " and ".join(repr(header[i]) for i in hits)
                raise InputError(f"{both} could each be {name}. Choose with columns={{{name!r}: ...}}.")
            places[name] = hits[0]
        if name not in places and field.is_needed:
            raise InputError(
                f"No column was found for {name} among {found}. Rename one, or pass columns={{{name!r}: 'its header'}}."
            )
        if name in places and field.units and units[places[name]] not in ("", *map(_squeezed, field.units)):
            raise InputError(
                f"The column {header[places[name]]!r} is in a unit that is not read. Convert it to {field.units[0]}."
            )
    if unused := [repr(title) for i, title in enumerate(header) if title and i not in places.values()]:
        warnings.warn(f"Columns not used: {', '.join(unused)}. To use one, name it in columns=.", stacklevel=4)
    return places


def _value(cell: Any, field: Field, place: str) -> Any:
    if field.is_text:
        return str(cell)
    if not isinstance(cell, str):
        return cell
    if not re.fullmatch(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", cell):
        raise InputError(f"{place} is {cell!r}, which is not a plain number. Write it like 1234.5.")
    return float(cell)

"""Read a stream table."""

from collections.abc import Mapping
from typing import Any

from pinchlab.files.grid import Source, read_grid
from pinchlab.files.table import Field, read_rows
from pinchlab.heat.streams import Stream, Streams

_CELSIUS = ("°C", "degC")
_FIELDS = {
    "name": Field(("stream", "streamname"), is_text=True, is_needed=True),
    "t_supply": Field(("ts", "tin", "supply", "supplytemperature"), _CELSIUS, is_needed=True),
    "t_target": Field(("tt", "tout", "target", "targettemperature"), _CELSIUS, is_needed=True),
    "cp": Field(("mcp", "fcp"), ("kW/K", "kW/°C")),
    "duty": Field(("q", "load", "heatload"), ("kW",)),
    "kind": Field(("type",), is_text=True),
    "dt_cont": Field((), ("K", *_CELSIUS)),
    "htc": Field((), ("kW/m²K", "kW/m2K")),
    "process": Field(is_text=True),
}


def read_streams(
    source: Source, *, sheet: str | int | None = None, columns: Mapping[str, str] | None = None
) -> Streams:
    r"""Read a stream table, in °C and kW, from a CSV or .xlsx file, its bytes, text or a DataFrame.

    The first row names the columns, after the arguments of `Stream`. `columns` maps a field to any
    other header, as in `{"t_supply": "Inlet"}`. `sheet` is a worksheet's name or position.

    >>> read_streams("name,t_supply,t_target,cp\nFeed,20,135,2")[0]
    Stream('Feed', 20, 135, cp=2)
    """
    return Streams(read_rows(read_grid(source, sheet), _FIELDS, columns, _stream))


def _stream(kind: str | None = None, **fields: Any) -> Stream:
    return Stream(kind=kind and kind.lower(), **fields)

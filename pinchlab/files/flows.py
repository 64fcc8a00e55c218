"""Read a table of the parties to a trade in carbon credits."""

from collections.abc import Mapping
from typing import Any

from pinchlab._errors import InputError
from pinchlab.carbon import Flow
from pinchlab.files.grid import Source, read_grid
from pinchlab.files.table import Field, read_rows

_YEARS = ("y", "yr", "year", "years")
_FIELDS = {
    "name": Field(("party",), is_text=True, is_needed=True),
    "role": Field(("kind", "type"), is_text=True, is_needed=True),
    "start": Field(("starttime", "startyear", "from"), _YEARS, is_needed=True),
    "end": Field(("endtime", "endyear", "to"), _YEARS, is_needed=True),
    "rate": Field(("flowrate", "cdrflowrate"), tuple(f"kt/{year}" for year in _YEARS)),
    "load": Field(("amount", "cdrload"), ("kt",)),
}
_IS_SOURCE = {"source": True, "seller": True, "demand": False, "buyer": False}


def read_flows(
    source: Source, *, sheet: str | int | None = None, columns: Mapping[str, str] | None = None
) -> tuple[list[Flow], list[Flow]]:
    r"""Read the sources and the demands of a trade, from anything that `read_streams` takes.

    The columns are `name`, `role` ("source" or "demand"), `start`, `end`, and `rate` or `load`.
    Rows with the same name and role are the periods of one party.

    >>> read_flows("name,role,start,end,rate\nS1,source,0,5,10\nD1,demand,0,3,10")
    ([Flow('S1', 0, 5, load=50)], [Flow('D1', 0, 3, load=30)])
    """
    parties: dict[bool, dict[str, list[Flow]]] = {True: {}, False: {}}
    for is_source, flow in read_rows(read_grid(source, sheet), _FIELDS, columns, _flow):
        parties[is_source].setdefault(flow.name, []).append(flow)
    sources, demands = ([Flow.join(*party) for party in side.items()] for side in parties.values())
    return sources, demands


def _flow(role: str, **fields: Any) -> tuple[bool, Flow]:
    if role.lower() not in _IS_SOURCE:
        raise InputError(f"Flow {fields['name']!r}: role is {role!r}. Write 'source' or 'demand'.")
    return _IS_SOURCE[role.lower()], Flow(**fields)

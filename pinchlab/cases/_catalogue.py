"""Find and load the stream tables in `data/`. Their sources are in `data/catalogue.csv`."""

from pathlib import Path

import pandas as pd

from pinchlab._errors import InputError
from pinchlab.files.streams import read_streams
from pinchlab.heat.streams import Streams

DATA = Path(__file__).parent / "data"


def catalogue() -> pd.DataFrame:
    """Every example stream table: what it is, its usual ΔTmin, its unit and where it comes from."""
    return pd.read_csv(DATA / "catalogue.csv", index_col="name")


def path(name: str) -> Path:
    """The CSV file of an example stream table."""
    names = list(catalogue().index)
    if name not in names:
        raise InputError(f"There is no case {name!r}. Choose from: {', '.join(names)}.")
    return DATA / f"{name}.csv"


def load(name: str) -> Streams:
    """An example stream table, in its source's units.

    >>> len(load("crude_unit"))
    15
    """
    return read_streams(path(name), power_unit=catalogue().loc[name, "power_unit"])

"""Compare an answer with the right one by value, whatever ordinary type it comes in."""

import math
from collections.abc import Iterable, Mapping
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

_WORDS = {"yes": True, "true": True, "no": False, "false": False}


class WrongShape(Exception):
    """The answer cannot be compared. The message says what is wanted."""


def is_blank(answer: Any) -> bool:
    return answer is ... or answer is None or (isinstance(answer, str) and answer.strip() in ("", "..."))


def shaped(answer: Any, model: Any) -> Any:
    """`answer` in plain Python, in the shape of `model`: a float, a word, a set, or a list of such."""
    if isinstance(model, str):
        if not isinstance(answer, str):
            raise WrongShape(f"a word in quotation marks, not {_called(answer)}")
        return " ".join(answer.casefold().split())
    if isinstance(model, (bool, np.bool_)):
        answer = _WORDS.get(answer.strip().casefold()) if isinstance(answer, str) else answer
        if not isinstance(answer, (bool, np.bool_)):
            raise WrongShape("True or False")
        return bool(answer)
    if isinstance(model, (set, frozenset)):
        return {
            shaped(item, "") for item in ([answer] if isinstance(answer, str) else _items(answer, "a list of names"))
        }
    if isinstance(model, pd.DataFrame) and isinstance(answer, pd.DataFrame):
        if set(answer.index) == set(model.index) and set(answer.columns) == set(model.columns):
            answer = answer.loc[model.index, model.columns]
    elif isinstance(model, Mapping) and isinstance(answer, (Mapping, pd.Series)):
        given = {str(key).casefold(): value for key, value in answer.items()}
        if set(given) == {str(key).casefold() for key in model}:
            answer = [given[str(key).casefold()] for key in model]
        elif isinstance(answer, Mapping) or not pd.api.types.is_integer_dtype(answer.index):
            raise WrongShape(f"a value for each of {', '.join(map(str, model))}")
    if not _is_collection(model):
        return _number(answer)
    parts = _items(model, "")
    if len(parts) == 1 and not _is_collection(answer):
        answer = [answer]
    items = _items(answer, "a list")
    if len(items) != len(parts):
        raise WrongShape(f"a list with {'more' if len(items) < len(parts) else 'fewer'} than your {len(items)} entries")
    return [shaped(item, part) for item, part in zip(items, parts, strict=True)]


def _is_collection(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, (str, bytes)) and getattr(value, "ndim", 1) > 0


def _items(value: Any, wanted: str) -> list[Any]:
    if not _is_collection(value):
        raise WrongShape(f"{wanted}, not {_called(value)}")
    if isinstance(value, pd.DataFrame):
        return (value.iloc[:, 0] if value.shape[1] == 1 else value).to_numpy().tolist()
    return list(islice(value.values() if isinstance(value, Mapping) else value, 100_000))


def _number(answer: Any) -> float:
    if _is_collection(answer) and len(items := _items(answer, "")) == 1 and not _is_collection(items[0]):
        answer = items[0]
    if answer is ... or answer is None:
        raise WrongShape("a number, but part of it is still blank")
    try:
        if _is_collection(answer) or isinstance(answer, (bool, np.bool_)):
            raise TypeError
        value = float(answer)
    except (TypeError, ValueError, OverflowError):
        comma = " (write numbers with no comma: 7500, or 2.5)" if isinstance(answer, tuple) else ""
        raise WrongShape(f"one number with no unit, not {_called(answer)}{comma}") from None
    if not math.isfinite(value):
        raise WrongShape(f"a finite number, not {value}")
    return value


def _called(value: Any) -> str:
    return f"the text {value[:40]!r}" if isinstance(value, str) else f"a value of type {type(value).__name__}"


def agree(answer: Any, right: Any, within: float | None) -> bool:
    """Whether two shaped values are the same, but for honest rounding.

    Numbers agree within `within`, if that is given. Otherwise they agree within half a percent, or
    within two percent if the answer is the right one rounded to two significant figures.
    """
    if isinstance(right, list):
        return len(answer) == len(right) and all(agree(a, r, within) for a, r in zip(answer, right, strict=True))
    if not isinstance(right, float):
        return bool(answer == right)
    if within is not None:
        return bool(abs(answer - right) <= within * (1 + 1e-9))
    share = 0.02 if math.isclose(answer, float(f"{right:.2g}")) else 0.005
    return math.isclose(answer, right, rel_tol=share, abs_tol=1e-6)


def matches(answer: Any, model: Any, within: float | None) -> bool:
    """As `agree`, on raw values. An answer of another shape does not match."""
    try:
        return agree(shaped(answer, model), shaped(model, model), within)
    except WrongShape:
        return False


def scaled(value: Any, factor: float) -> Any:
    """A shaped value with all its numbers multiplied."""
    if isinstance(value, list):
        return [scaled(item, factor) for item in value]
    return value * factor if isinstance(value, float) else value

"""Units as engineers type them: "kJ/kg K", "Btu/hr-°F", "KW/degC". pint knows their sizes."""

import re
import unicodedata
from functools import cache
from typing import Any

_NAMES = {
    "W": "w watt watts",
    "kW": "kw",
    "MW": "mw",  # case is ignored, and nobody means milliwatts
    "GW": "gw",
    **{name: name.lower() for name in ("J", "kJ", "MJ", "GJ", "kWh", "MWh", "GWh", "Btu", "kBtu")},
    "MBtu": "mmbtu",  # pint's M is a million; "MBtu" itself is a thousand to some, and is not read
    **{f"{prefix}cal_it": f"{prefix.lower()}cal" for prefix in ("k", "M", "G")},
    "second": "s sec",
    "minute": "min",
    "hour": "h hr hour",
    "day": "d day",
    "year": "y yr year years a",
    "g": "g",
    "kg": "kg",
    "tonne": "t te tonne tonnes",
    "kilotonne": "kt",
    "megatonne": "mt",
    "lb": "lb lbm lbs",
    "m**2": "m2",
    "ft**2": "ft2",
    "kelvin": "k kelvin °k degk",
    "delta_degC": "c °c degc oc celsius",
    "delta_degF": "f °f degf of fahrenheit",
    "rankine": "°r degr",
}
_PINT = {word: name for name, words in _NAMES.items() for word in words.split()}
_TOKEN = re.compile("|".join(map(re.escape, sorted(_PINT, key=len, reverse=True))))
_ABSOLUTE = {"delta_degC": "degC", "delta_degF": "degF"}


@cache
def parse(text: str) -> str | None:
    """The unit in pint's notation, or None. Everything after the first slash divides.

    >>> parse("kJ/kg K"), parse("kW K-1"), parse("deg F"), parse("barrels")
    ('kJ / kg / kelvin', 'kW / kelvin', 'delta_degF', None)
    """
    text = re.sub(r"[^\x00-\x7f·⋅²]+(?=\s?[CFK]\b)", "°", text).split(" or ")[0]  # a degree sign in any code page
    text = unicodedata.normalize("NFKC", text).casefold().replace("−", "-").replace("^", "").replace(" per ", "/")
    text = re.sub(
        r"(deg(?:rees?)?\.?|°)[\s_]*(?=[cfkr])(?:(?<=[\s_°])(c)elsius|(f)ahrenheit)?",
        r"°\2\3",
        re.sub(r"\s?co2(-?eq?)?", "", text),
    )
    parts, divides = [], False
    for word in re.findall(r"/|[^\s/·⋅.*()\[\]_-]+(?:-[12])?", text):
        if word == "/":
            divides = True
            continue
        inverse = word[-2:] in ("-1", "-2")
        word = word[:-2] + word[-1].strip("1") if inverse else word
        tokens = [word] if word in _PINT else _TOKEN.findall(word)
        # Units may run together only after a slash, as in kW/m2K.
        if "".join(tokens) != word or (len(tokens) > 1 and not divides):
            return None
        parts += [f"{'/' if divides or inverse else '*'} {_PINT[token]}" for token in tokens]
    return " ".join(parts)[2:] if parts and parts[0][0] == "*" else None


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


@cache
def conversion(stated: str, wanted: str, *, is_temperature: bool = False) -> tuple[float, float] | None:
    """The (factor, offset) from one typed unit to another, or None if they measure different things."""
    ours, theirs = parse(stated), parse(wanted)
    if ours is None or theirs is None:
        return None
    if ours == theirs:
        return 1.0, 0.0
    units = _registry()
    if not units.Quantity(1.0, ours).is_compatible_with(theirs):
        return None
    factor = units.Quantity(1.0, ours).m_as(theirs)
    offset = units.Quantity(0.0, _ABSOLUTE.get(ours, ours)).m_as(_ABSOLUTE.get(theirs, theirs)) if is_temperature else 0
    return float(factor), float(offset)

"""Choosing utilities."""

from collections.abc import Sequence

import numpy as np

import pinchlab
from pinchlab import GrandComposite, Utility
from pinchlab.course import _mistakes as typical
from pinchlab.course._mistakes import Mistake
from pinchlab.course._questions import Function, Open, Question, Value

TEMPERATURE = [250, 220, 200, 150, 120, 90, 30, -10]
HEAT = [2000, 800, 1500, 0, 900, 600, 1800, 2200]
DT_MIN = 20
STEAM, RAISED, WATER = [170, 220, 270], [125, 105], (20, 30)
REFRIGERANT_APPROACH, OIL_SUPPLY, OIL_CP = 5, 290, 2.5

ENDS_ONLY = Mistake(
    "only the ends checked", "That checks only the ends of the line. Its middle must clear the curve too."
)

Numbers = Sequence[float]


def _placed(temperature: Numbers, heat: Numbers, dt_min: float, utilities: Sequence[Utility]) -> list[float]:
    return list(pinchlab.place_utilities(GrandComposite(temperature, heat, dt_min), utilities).loads.values())


def _levels(levels: Numbers, kind: str) -> list[Utility]:
    return [Utility(f"Steam at {t}", t, kind=kind) for t in levels]


def _reading(temperature: Numbers, heat: Numbers, t: float) -> float:
    return float(np.interp(t, temperature[::-1], heat[::-1]))


def _steps(totals: Numbers) -> list[float]:
    return [total - before for before, total in zip([0, *totals], totals, strict=False)]


def steam_loads(temperature: Numbers, heat: Numbers, levels: Numbers, dt_min: float) -> list[float]:
    return _placed(temperature, heat, dt_min, _levels(levels, "hot"))


def _level_mistakes(
    temperature: Numbers, heat: Numbers, levels: Numbers, dt_min: float, kind: str = "hot"
) -> dict[Mistake, list[float]]:
    utilities, shift = _levels(levels, kind), -dt_min / 2 if kind == "hot" else dt_min / 2
    return {
        typical.NOSE_IGNORED: _steps([_reading(temperature, heat, t + shift) for t in levels]),
        typical.UTILITY_NOT_SHIFTED: _placed(temperature, heat, 0, utilities),
        typical.LEVEL_COUNTED_TWICE: np.cumsum(_placed(temperature, heat, dt_min, utilities)).tolist(),
        typical.WHOLE_SHIFT: _placed(temperature, heat, 2 * dt_min, utilities),
    }


def most_oil(temperature: Numbers, heat: Numbers, t_supply: float, t_return: float, dt_min: float) -> float:
    return _placed(temperature, heat, dt_min, [Utility("Oil", t_supply, t_return, kind="hot")])[0]


def _oil_mistakes(
    temperature: Numbers, heat: Numbers, t_supply: float, t_return: float, dt_min: float
) -> dict[Mistake, float]:
    return {
        ENDS_ONLY: _reading(temperature, heat, t_supply - dt_min / 2),
        typical.UTILITY_NOT_SHIFTED: most_oil(temperature, heat, t_supply, t_return, 0),
    }


def _raising(loads: Numbers) -> dict[str, object]:
    return {"raised": loads, "steam_flow": pinchlab.steam_flow(loads[0], RAISED[0])}


def _cooling(water: float, refrigeration: float) -> dict[str, float]:
    return {"water_flow": pinchlab.water_flow(water, *WATER), "refrigeration": refrigeration}


def _oil(t_return: float) -> dict[str, float]:
    return {"t_return": t_return, "oil_flow": HEAT[0] / (OIL_CP * (OIL_SUPPLY - t_return))}


def _lowest_return(shift: float) -> float:
    oil = pinchlab.Furnace("Oil", t_flame=OIL_SUPPLY, dt_min=DT_MIN / 2 + shift)
    return pinchlab.place_utilities(GrandComposite(TEMPERATURE, HEAT, DT_MIN), [oil]).t_stack or 0.0


def questions() -> list[Question]:
    half, pinch = DT_MIN / 2, TEMPERATURE[HEAT.index(0)]
    loads = steam_loads(TEMPERATURE, HEAT, STEAM, DT_MIN)
    cold = [*_levels(RAISED, "cold"), Utility("Water", *WATER, kind="cold")]
    *raised, water = _placed(TEMPERATURE, HEAT, DT_MIN, cold)
    unshifted_water = _placed(TEMPERATURE, HEAT, 0, cold)[-1]
    left = HEAT[-1] - sum(raised)
    coldest, t_return = TEMPERATURE[-1] + half, _lowest_return(half)
    return [
        Value(
            "Three steam levels",
            {"loads": loads},
            [
                "Shift each level down, and fill the coldest first.",
                "A level and those below it can together give the least heat flow found at that level or above it.",
                "One of the levels lies in a pocket. Which corner holds it back?",
            ],
            {
                **{m: {"loads": v} for m, v in _level_mistakes(TEMPERATURE, HEAT, STEAM, DT_MIN).items()},
                typical.POCKET_LEFT_IN: {"loads": _steps([loads[0], max(HEAT[1 : HEAT.index(0)]), HEAT[0]])},
            },
        ),
        Value(
            "Raising steam",
            _raising(raised),
            [
                "Boiling water is a cold utility, so it is shifted up. Fill the hotter level first.",
                "Below the pinch, look for the least heat flow at the level or below it.",
                "A load in kW over a latent heat in kJ/kg is a flow in kg/s.",
            ],
            {
                **{m: _raising(v) for m, v in _level_mistakes(TEMPERATURE, HEAT, RAISED, DT_MIN, "cold").items()},
                typical.POCKET_LEFT_IN: _raising(_steps([raised[0], HEAT[HEAT.index(0) + 1]])),
            },
        ),
        Value(
            "Cooling water and refrigeration",
            _cooling(water, left - water) | {"t_refrigerant": coldest - REFRIGERANT_APPROACH},
            [
                "Water can take no heat from below its own shifted inlet temperature. The steam has had some already.",
                "Whatever the curve gains below that temperature needs refrigeration.",
                "The foot of the curve is a hot stream. Find its real temperature before you take off the approach.",
            ],
            {
                typical.UTILITY_NOT_SHIFTED: _cooling(unshifted_water, left - unshifted_water),
                typical.LEVEL_COUNTED_TWICE: _cooling(water + sum(raised), left - water),
                typical.SHIFTED_AS_REAL: {"t_refrigerant": TEMPERATURE[-1]},
                Mistake("process not shifted back", "That takes the approach from a shifted temperature."): {
                    "t_refrigerant": TEMPERATURE[-1] - REFRIGERANT_APPROACH
                },
                Mistake("own approach forgotten", "That uses the process's ΔTmin. The refrigerant has its own."): {
                    "t_refrigerant": coldest - DT_MIN
                },
            },
            within={"t_refrigerant": 0.5},
        ),
        Value(
            "Hot oil in place of steam",
            _oil(t_return),
            [
                "Fix the top of the line at the shifted supply temperature and the whole hot utility target.",
                "Swing its lower end down until the line touches a corner, and follow it on to zero heat.",
                "Shift that end back. The flow is the load over the specific heat times the fall in temperature.",
            ],
            {
                ENDS_ONLY: _oil(pinch + half),
                typical.SHIFTED_AS_REAL: _oil(t_return - half),
                typical.UTILITY_NOT_SHIFTED: _oil(_lowest_return(0)),
            },
            within={"t_return": 0.5},
        ),
        Function(
            "Steam levels, as a function",
            steam_loads,
            [
                ([200, 100], [1000, 0], [160], 20),
                ([200, 100], [1000, 0], [140, 220], 20),
                ([200, 170, 150, 100], [900, 200, 500, 0], [155], 10),
                ([200, 100, 50], [1000, 0, 400], [80, 150, 250], 10),
                (TEMPERATURE, HEAT, [180, 200, 240, 260], DT_MIN),
            ],
            [
                "For each level, collect the curve's reading at its shifted temperature, and every corner above that.",
                "The least of those is what this level and the colder ones take together.",
            ],
            _level_mistakes,
        ),
        Function(
            "A gliding utility, as a function",
            most_oil,
            [
                ([200, 100], [1000, 0], 190, 130, 20),
                ([200, 100, 50], [1000, 0, 400], 250, 90, 10),
                ([200, 170, 150, 100], [900, 200, 500, 0], 225, 125, 10),
                ([300, 250, 200, 100], [900, 200, 800, 0], 205, 155, 10),
                (TEMPERATURE, HEAT, OIL_SUPPLY, 170, DT_MIN),
            ],
            [
                "The load can be no more than room / share, at every corner and at the oil's own shifted supply.",
                "Above the supply the share stays at one. At or below the return there is no share, and no limit.",
            ],
            _oil_mistakes,
        ),
        Open(
            "Is a fourth level worth having?",
            [
                "Where does the new level fall on the curve without its pockets?",
                "What else changes when a level is added, besides the steam bill?",
            ],
        ),
    ]

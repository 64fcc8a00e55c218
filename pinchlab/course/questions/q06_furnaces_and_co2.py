"""Furnaces and CO2."""

from collections.abc import Sequence

import numpy as np

import pinchlab
from pinchlab import Furnace, GrandComposite, Utility
from pinchlab.course import _mistakes as typical
from pinchlab.course._mistakes import Mistake
from pinchlab.course._questions import Function, Open, Question, Value

TEMPERATURE = [380, 280, 220, 120, 60]
HEAT = [8000, 500, 2000, 0, 3000]
DT_MIN = 20
T_FLAME, T_AMBIENT, T_DEW, GAS_SHIFT, STACK_TODAY = 1820, 20, 150, 40, 380
CARBON, HEATING_VALUE = 84, 42_000
T_STEAM, BOILER_EFFICIENCY = 200, 0.8

AMBIENT_FORGOTTEN = Mistake("ambient forgotten", "That heats the flue gas from zero. It starts at ambient temperature.")
STACK_AT_PINCH = Mistake("stack at the pinch", "That clears the pinch. Does the line clear every other corner too?")
CARBON_AS_CO2 = Mistake("carbon given as CO2", "That is the mass of the carbon alone. Its CO2 weighs more.")

Numbers = Sequence[float]


def _efficiency(t_stack: float, t_flame: float = T_FLAME, t_ambient: float = T_AMBIENT) -> float:
    return Furnace("Furnace", t_flame=t_flame, t_ambient=t_ambient).efficiency(t_stack)


def furnace_co2(duty: float, t_stack: float, t_flame: float, t_ambient: float, factor: float) -> float:
    return duty / _efficiency(t_stack, t_flame, t_ambient) / 1000 * factor


def _co2_mistakes(duty: float, t_stack: float, t_flame: float, t_ambient: float, factor: float) -> dict[Mistake, float]:
    return {
        typical.EFFICIENCY_FORGOTTEN: duty / 1000 * factor,
        typical.EFFICIENCY_MULTIPLIED: duty * _efficiency(t_stack, t_flame, t_ambient) / 1000 * factor,
        AMBIENT_FORGOTTEN: furnace_co2(duty, t_stack, t_flame, 0, factor),
    }


def lowest_stack(temperature: Numbers, heat: Numbers, t_flame: float, shift: float, t_dew: float) -> float:
    furnace = Furnace("Furnace", t_flame=t_flame, t_dew=t_dew, dt_min=shift)
    return pinchlab.place_utilities(GrandComposite(temperature, heat, 0), [furnace]).t_stack or 0.0


def _stack_mistakes(
    temperature: Numbers, heat: Numbers, t_flame: float, shift: float, t_dew: float
) -> dict[Mistake, float]:
    on_curve = lowest_stack(temperature, heat, t_flame, shift, 0)
    return {
        typical.STACK_AT_DEW_POINT: t_dew,
        Mistake("dew point forgotten", "That clears the curve, but acid would condense in the chimney."): on_curve,
        STACK_AT_PINCH: temperature[heat.index(0)] + shift,
        typical.SHIFTED_AS_REAL: on_curve - shift,
        typical.UTILITY_NOT_SHIFTED: lowest_stack(temperature, heat, t_flame, 0, t_dew),
    }


def questions() -> list[Question]:
    gcc, duty = GrandComposite(TEMPERATURE, HEAT, DT_MIN), HEAT[0]
    factor, today = pinchlab.emission_factor(CARBON, HEATING_VALUE), _efficiency(STACK_TODAY)
    furnace = Furnace(
        "Furnace", t_flame=T_FLAME, t_ambient=T_AMBIENT, t_dew=T_DEW, dt_min=GAS_SHIFT + DT_MIN / 2, co2=factor
    )
    alone = pinchlab.place_utilities(gcc, [furnace])
    mixed = pinchlab.place_utilities(
        gcc, [furnace, Utility("Steam", T_STEAM, kind="hot", co2=factor / BOILER_EFFICIENCY)]
    )
    problem = (TEMPERATURE, HEAT, T_FLAME, GAS_SHIFT, T_DEW)
    best, steam, stack = lowest_stack(*problem), mixed.loads["Steam"], mixed.t_stack or 0.0
    stacks = _stack_mistakes(*problem)
    boiler = steam / BOILER_EFFICIENCY / 1000 * factor
    carbon_share = CARBON / 100 / HEATING_VALUE * 3.6e6 / factor

    def with_stack(t_stack: float) -> dict[str, float]:
        return {"t_stack": t_stack, "co2": boiler + furnace_co2(duty - steam, t_stack, T_FLAME, T_AMBIENT, factor)}

    return [
        Value(
            "The furnace as it is",
            {"efficiency": today, "fuel": duty / today},
            [
                "The fuel heats the gas from ambient to the flame. The process gets the part from flame to stack.",
                "The duty is the heat flow at the top of the curve. Must the fuel be more than that, or less?",
            ],
            {
                typical.EFFICIENCY_FORGOTTEN: {"fuel": duty},
                typical.EFFICIENCY_MULTIPLIED: {"fuel": duty * today},
                AMBIENT_FORGOTTEN: {
                    "efficiency": _efficiency(STACK_TODAY, t_ambient=0),
                    "fuel": duty / _efficiency(STACK_TODAY, t_ambient=0),
                },
            },
        ),
        Value(
            "The lowest stack temperature",
            {"t_stack": best, "limit": alone.stack_limit},
            [
                "Shift the flame down. Draw a line from it, at the full duty, through each corner to zero heat.",
                "The highest of those ends clears them all. Shift it back, and then compare it with the dew point.",
            ],
            {
                typical.STACK_AT_DEW_POINT: {"t_stack": T_DEW, "limit": "dew point"},
                STACK_AT_PINCH: {"t_stack": stacks[STACK_AT_PINCH], "limit": "pinch"},
                typical.UTILITY_NOT_SHIFTED: {"t_stack": stacks[typical.UTILITY_NOT_SHIFTED]},
                typical.SHIFTED_AS_REAL: {"t_stack": stacks[typical.SHIFTED_AS_REAL]},
            },
            within={"t_stack": 1},
        ),
        Value(
            "From fuel to CO2",
            {"factor": factor, "fuel": alone.fuel, "co2": alone.co2},
            [
                "Find the CO2 from a kilogram of fuel, and then how many kilograms hold a MWh.",
                "Work out the efficiency afresh, at the lowest stack. The factor multiplies the fuel, in MW.",
            ],
            {
                typical.EFFICIENCY_FORGOTTEN: {"fuel": duty, "co2": duty / 1000 * factor},
                typical.EFFICIENCY_MULTIPLIED: {
                    "fuel": duty * _efficiency(best),
                    "co2": duty * _efficiency(best) / 1000 * factor,
                },
                Mistake("old stack kept", "That is with today's stack. Use the lowest one."): {
                    "fuel": duty / today,
                    "co2": duty / today / 1000 * factor,
                },
                CARBON_AS_CO2: {"factor": factor * carbon_share, "co2": alone.co2 * carbon_share},
            },
        ),
        Value(
            "Steam under the furnace",
            {"steam": steam, "t_stack": stack, "co2": mixed.co2},
            [
                "Place the steam first. Is it stopped at its own level, or by a nose?",
                "Take its load off the curve. The flue gas must leave above the highest point with no heat left.",
                "Add the furnace's fuel, at its new duty and efficiency, to the boiler's.",
            ],
            {
                typical.NOSE_IGNORED: {"steam": float(np.interp(T_STEAM - DT_MIN / 2, TEMPERATURE[::-1], HEAT[::-1]))},
                typical.POCKET_LEFT_IN: {"steam": max(HEAT[1 : HEAT.index(0)])},
                typical.STACK_AT_STEAM: with_stack(T_STEAM),
                Mistake("stack just above the steam", typical.STACK_AT_STEAM.advice): with_stack(
                    T_STEAM - DT_MIN / 2 + GAS_SHIFT
                ),
                typical.STACK_AT_DEW_POINT: with_stack(T_DEW),
                typical.SHIFTED_AS_REAL: with_stack(stack - GAS_SHIFT),
                Mistake("stack unchanged", "That keeps the old stack. The steam has changed the curve."): with_stack(
                    best
                ),
                typical.EFFICIENCY_FORGOTTEN: {"co2": boiler + (duty - steam) / 1000 * factor},
                Mistake("boiler forgotten", "That is the furnace's CO2 alone. The boiler burns fuel too."): {
                    "co2": mixed.co2 - boiler
                },
                Mistake("boiler efficiency forgotten", "That treats the steam's load as the boiler's fuel."): {
                    "co2": mixed.co2 - boiler * (1 - BOILER_EFFICIENCY)
                },
            },
            within={"t_stack": 1},
        ),
        Function(
            "A furnace's CO2, as a function",
            furnace_co2,
            [(1000, 420, 2020, 20, 200), (5000, 160, 1800, 25, 280), (750, 300, 1500, -10, 340)],
            [
                "Go in three steps: efficiency, fuel, CO2.",
                "The duty is in kW and the factor is per MWh.",
            ],
            _co2_mistakes,
        ),
        Function(
            "The lowest stack, as a function",
            lowest_stack,
            [
                ([300, 150], [1000, 0], 1800, 30, 140),
                ([300, 80, 40], [1000, 0, 500], 1800, 30, 160),
                ([350, 260, 200, 120], [5000, 200, 900, 0], 1600, 25, 130),
                ([400, 330, 300, 250, 200, 100], [4000, 4000, 4500, 100, 700, 0], 1900, 40, 150),
                problem,
            ],
            [
                "Use the lesson's equation at each corner, with the flame shifted down, and keep the highest result.",
                "Leave out corners whose heat is as large as the duty: the line can never reach them.",
                "The dew point is a real temperature, so shift back before you compare.",
            ],
            _stack_mistakes,
            within=0.5,
        ),
        Open(
            "Free steam",
            [
                "Compare the furnace's fuel in questions 3 and 4.",
                "The slope of the flue-gas line sets the fuel. Which two points fix that slope?",
            ],
        ),
    ]

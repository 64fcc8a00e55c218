"""District heating from an electrolyser."""

import numpy as np

import pinchlab
from pinchlab import Stream
from pinchlab.cases import district_heating as dh
from pinchlab.course._mistakes import Mistake
from pinchlab.course._questions import Function, Open, Question, Value

STACK = dh.Electrolyser([10, 30, 50], [0.64, 0.70, 0.60], t_hot=70, t_cold=45)
SUPPLY, DT_MIN = 80, 5
HOUR = dh.System(
    STACK,
    [dh.Hub("Town", [1800], loss=0.1)],
    [dh.ReturnInterval(35, 45, 1500), dh.ReturnInterval(45, 55, 1900)],
    t_supply=SUPPLY,
    dt_min=DT_MIN,
    electricity_price=0,
    hydrogen_price=0,
    fuel_price=0.06,
    backup_price=0.2,
    boiler=dh.Boiler(burns_hydrogen=False),
    order=STACK.outputs[-1],
)

NO_APPROACH = Mistake("no approach", "That lets the two waters reach the same temperature. Allow for ΔTmin.")
PRINTED = Mistake("printed fraction", "That is the printed formula, which the lesson shows to be wrong.")


def fraction(source_hot: float, source_cold: float, water_return: float, dt_min: float) -> float:
    return dh.recoverable_fraction(source_hot, source_cold, water_return + 1, water_return, dt_min)


def _fraction_mistakes(hot: float, cold: float, back: float, dt_min: float) -> dict[Mistake, float]:
    unclipped = Mistake("fraction not limited", "A share of the source's heat cannot be negative, or more than all.")
    return {NO_APPROACH: fraction(hot, cold, back, 0), unclipped: (hot - back - dt_min) / (hot - cold or 1)}


def _split(load: float, dt_min: float) -> dict[str, float]:
    source = Stream("Source", STACK.t_hot, STACK.t_cold, duty=STACK.waste_heat(50))
    boiler = pinchlab.targets([source, Stream("Town", 50, SUPPLY, duty=load)], dt_min).hot_utility
    return _with_steam(load - boiler, load)


def _with_steam(recovered: float, load: float) -> dict[str, float]:
    return {"recovered": recovered, "steam": 3600 * pinchlab.steam_flow(load - recovered, 120)}


def _costs(system: dh.System) -> dict[str, float]:
    plans = [dh.dispatch(system.replace(returns=[interval])) for interval in system.returns]
    return {"cold_cost": plans[0].cost, "warm_cost": plans[1].cost}


def questions() -> list[Question]:
    lhv, full = STACK.heating_value, STACK.waste_heat(50)
    heats = STACK.to_frame()["waste_heat"].tolist()
    return [
        Value(
            "Waste heat at full load",
            {"heat": full, "heat_per_kg": STACK.heat_per_kg(50)},
            ["The efficiency is the hydrogen's heating value divided by the power.", "Find the power first."],
            {
                Mistake("loss taken on the output", "That takes the lost share of the hydrogen, not of the power."): {
                    "heat": 50 * lhv * (1 - STACK.efficiencies[-1]),
                    "heat_per_kg": lhv * (1 - STACK.efficiencies[-1]),
                },
                Mistake("power as heat", "That is all the power. Most of it leaves as hydrogen."): {
                    "heat": STACK.power(50),
                    "heat_per_kg": STACK.power(50) / 50,
                },
            },
        ),
        Value(
            "Part load, honestly and not",
            {"honest": STACK.waste_heat(25), "faked": heats[0] + (25 - 10) * (heats[2] - heats[1]) / (50 - 30)},
            [
                "Find the waste heat at each point of the table, and the slope of each segment.",
                "Both answers start from the least output. They differ in which slope carries the rest.",
            ],
            {
                Mistake("scaled from full load", "That uses the full-load heat per kg, which changes with load."): {
                    "honest": 25 * STACK.heat_per_kg(50)
                },
                Mistake("efficiency interpolated", "It is the power that is linear, not the efficiency."): {
                    "honest": 25 * lhv * (1 / float(np.interp(25, STACK.outputs, STACK.efficiencies)) - 1)
                },
            },
        ),
        Function(
            "The recoverable fraction, as a function",
            fraction,
            [(70, 45, 50, 5), (70, 45, 30, 5), (70, 45, 68, 5), (90, 50, 60, 10), (80, 80, 50, 5), (50, 50, 50, 5)],
            [
                "How far can the returning water cool the source? How far does the source need to be cooled?",
                "Deal first with a source that is too cold to give anything, and then with one that gives all.",
            ],
            _fraction_mistakes,
        ),
        Value(
            "A mild day",
            _split(1000, DT_MIN),
            [
                "There are two limits: one at the source's cold end, and one at its hot end.",
                "How hot can the source make the water, and what share of the water's rise is that?",
                "The steam gives the rest. A kW is a kJ each second.",
            ],
            {
                Mistake("hot end ignored", "That uses ψ alone. The source cannot get the water hot enough."): (
                    _with_steam(fraction(70, 45, 50, DT_MIN) * full, 1000)
                ),
                NO_APPROACH: _split(1000, 0),
                PRINTED: {"recovered": dh.printed_fraction(70, 45, SUPPLY, 50, DT_MIN) * full},
            },
        ),
        Value(
            "Which return?",
            _costs(HOUR),
            [
                "For each interval, split the demand between radiators and backup. Losses fall on the first part.",
                "Recover the smaller of ψ × waste heat and φ × load. The boiler gives the rest of the load.",
                "The fuel is the boiler's heat divided by its efficiency.",
            ],
            {
                Mistake("losses left out", "That leaves out the pipe losses, which add to the load."): _costs(
                    HOUR.replace(hubs=[dh.Hub("Town", [1800])])
                ),
                Mistake("perfect boiler", "That prices the boiler's heat. Price its fuel."): _costs(
                    HOUR.replace(boiler=dh.Boiler(efficiency=1, burns_hydrogen=False))
                ),
                Mistake("backup left out", "That leaves out the cost of the customers' own heaters."): _costs(
                    HOUR.replace(backup_price=0)
                ),
            },
        ),
        Open(
            "Are the binaries needed?",
            ["When would an optimiser want to draw more power than it needs?", "Think of a windy night in winter."],
        ),
    ]

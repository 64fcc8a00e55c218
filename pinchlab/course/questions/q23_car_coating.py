"""The drying ovens of a car paint shop."""

import math
from collections.abc import Mapping

import pinchlab
from pinchlab import Stream
from pinchlab._errors import not_negative
from pinchlab.cases import car_coating, printed
from pinchlab.course import _mistakes as typical
from pinchlab.course._mistakes import Mistake
from pinchlab.course._questions import Judged, Open, Question, Value

Shipments = Mapping[tuple[str, str], float]
PAPER = car_coating.printed_streams()
OVEN = car_coating.Oven("Oven", 160, 8_000, 120)
CELSIUS = Mistake("Celsius in the gas law", "That puts °C into the gas law. It needs kelvin.")
INLET = Mistake("density at the inlet", "That takes the density at the inlet. Use the middle of the interval.")
UPHILL = Mistake("heat sent uphill", "A hot interval can heat only cold intervals of the same or a lower number.")


def _air(kelvin: float) -> dict[str, float]:
    density = 101_325 / (287 * kelvin)
    return {"density": density, "enthalpy": density * OVEN.air * 1.01 * (OVEN.temperature - 20)}


def _hot_utility(streams: list[Stream]) -> float:
    return pinchlab.targets(streams, 10).hot_utility


def _faults(shipments: Shipments) -> list[str | Mistake]:
    best = pinchlab.targets(PAPER, 10)
    sums = {s.name: s.duty for s in PAPER} | {"Hot utility": best.hot_utility, "Cold utility": best.cold_utility}
    level = {name: int(name[1]) for name in PAPER.names} | {"Hot utility": 7, "Cold utility": 0}
    faults: list[str | Mistake] = []
    for (hot, cold), heat in shipments.items():
        if hot not in sums or cold not in sums or (hot[0], cold[0]) != ("H", "C"):
            return [f"{(hot, cold)!r} is no route. Name the hot side first, as in ('H3', 'C2')."]
        if not_negative(heat, f"The heat from {hot} to {cold}") and level[hot] < level[cold] and UPHILL not in faults:
            faults.append(UPHILL)
    for name, wanted in sums.items():
        total = sum(heat for route, heat in shipments.items() if name in route)
        if not math.isclose(total, wanted, abs_tol=1):
            faults.append(f"{name} adds up to {total:,.0f} kJ/h, and should be {wanted:,.0f}.")
    if shipments.get(("H5", "C4"), 0) < 10_000:
        faults.append("H5 must send at least 10,000 kJ/h to C4.")
    return faults


def questions() -> list[Question]:
    fresh, laden = (car_coating.table([OVEN]).loc[name].to_dict() for name in ("C2", "C3"))
    before = _hot_utility(list(PAPER))
    after = _hot_utility([s.replace(duty=1.01 * s.duty) if s.name == "C5" else s for s in PAPER])
    table_4 = {
        (str(hot), str(cold)): heat
        for cold, row in printed("coating_table_4").iterrows()
        for hot, heat in row.dropna().items()
    }
    loop = {("H5", "C4"): 1, ("H5", "C5"): -1, ("Hot utility", "C5"): 1, ("Hot utility", "C3"): -1}
    loop |= {("H4", "C3"): 1, ("H4", "C4"): -1}
    moved = table_4 | {route: table_4.get(route, 0) + 10_000 * sign for route, sign in loop.items()}
    per_volume = OVEN.solvent / OVEN.air
    return [
        Value(
            "Heating the fresh air",
            {"density": fresh["density"], "enthalpy": fresh["enthalpy"]},
            [
                "The density is p / (R × T), at the middle of the interval and in kelvin.",
                "Density × volume flow is a mass flow. Multiply that by cp and by the temperature rise.",
            ],
            {CELSIUS: _air((20 + OVEN.temperature) / 2), INLET: _air(20 + 273.15)},
        ),
        Value(
            "What the toluene adds",
            {"rise": laden["cp"] - 1.01},
            [
                "Find the mass flow at this interval's own middle temperature, and then the toluene's share of it.",
                "Each kilogram of toluene takes the place of a kilogram of air.",
            ],
            {
                Mistake("volume taken for mass", "That divides kg/h by m³/h. Turn the volume into a mass first."): {
                    "rise": per_volume * (2.5 - 1.01)
                },
                Mistake("air not displaced", "That adds the toluene without taking out the air that it replaces."): {
                    "rise": per_volume / laden["density"] * 2.5
                },
            },
            within=0.001,
        ),
        Value(
            "A small error in a large number",
            {"percent": 100 * (after / before - 1)},
            [
                "Is C5 above or below the pinch? Who must supply any more that it needs?",
                "Find the extra heat in kJ/h, and compare it with the target.",
            ],
            {
                Mistake("error carried over", "The target is a difference, so it does not share C5's percentage."): {
                    "percent": 1
                },
                typical.HUNDRED: {"percent": after / before - 1},
            },
            within=0.5,
        ),
        Judged(
            "Another optimum",
            _faults,
            {"shipments": moved},
            {"shipments": table_4},
            [
                "Whatever you add to one cell must come off another in its row, and another in its column.",
                "Follow the changes round until they close in a loop. No cell may go below zero.",
                "C4 buys too little utility to give way by itself, so the loop has to reach C3 as well.",
            ],
        ),
        Open(
            "Is less solvent less fuel?",
            [
                "Work out the heat from burning 90 kg/h, and set it beside the hot utility target.",
                "At what temperature is that heat released? Which side of the pinch is that?",
            ],
        ),
    ]

"""The refinery case studies: dominance, the sources of CO2, and a design found by hand."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

from pinchlab.cases import refinery
from pinchlab.course import _mistakes as typical
from pinchlab.course._mistakes import Mistake
from pinchlab.course._questions import Function, Judged, Open, Question, Value

Designs = Sequence[tuple[float, float]]

DESIGNS = [(34, 6.0), (36, 6.9), (37, 6.4), (39, 7.6), (39, 7.0), (33, 6.0), (41, 8.2)]
FRONT = [(34, 6.0), (38, 6.2), (40, 6.8), (41, 7.7)]
START = {v.name: (v.low + v.high) // 2 if v.integer else (v.low + v.high) / 2 for v in refinery.VARIABLES}
START["riser_t"] = 520

TIES_KEPT = Mistake("ties kept", "That keeps a design which ties with another in one objective and loses in the other.")
WRONG_SENSE = Mistake("both made small", "That treats less naphtha as better. Naphtha is to be made large.")


def _unbeaten(designs: Designs) -> list[int]:
    return [
        number
        for number, (naphtha, co2) in enumerate(designs, start=1)
        if not any(n >= naphtha and c <= co2 and (n, c) != (naphtha, co2) for n, c in designs)
    ]


def _filter_mistakes(designs: Designs) -> dict[Mistake, list[int]]:
    return {
        TIES_KEPT: [i for i, d in enumerate(designs, start=1) if not any(n > d[0] and c < d[1] for n, c in designs)],
        WRONG_SENSE: _unbeaten([(-naphtha, co2) for naphtha, co2 in designs]),
        Mistake("counted from 0", "Number the designs from 1."): [number - 1 for number in _unbeaten(designs)],
    }


def _per_barrel(furnace: float = 0.9, boiler: float = 0.85, coke: float = 6000, hours: float = 24) -> dict[str, float]:
    co2 = (108 / furnace + 34 / boiler) * 193 + 3 * 920 + coke * 0.93 * 3.67
    return {"co2_per_barrel": co2 * hours / 200_000}


def _faults(design: Mapping[str, float]) -> list[str]:
    loop = refinery.loop("direct")
    start, result = loop(START), loop(design)
    faults = []
    for name, (least, most) in refinery.CONSTRAINTS.items():
        if least is not None and result[name] < least:
            faults.append(f"{name} is {result[name]:.2f}, and must be at least {least:g}.")
        if most is not None and result[name] > most:
            faults.append(f"{name} is {result[name]:.2f}, and must be at most {most:g}.")
    if (gain := result["naphtha"] - start["naphtha"]) < 1:
        faults.append(f"The naphtha yield changes by {gain:+.2f} points, and must rise by at least 1.")
    if (change := result["co2"] / start["co2"] - 1) > -0.05:
        faults.append(f"The CO2 changes by {100 * change:+.1f} %, and must fall by at least 5 %.")
    return faults


def questions() -> list[Question]:
    slopes = [100 * (c2 - c1) / (n2 - n1) for (n1, c1), (n2, c2) in pairwise(FRONT)]
    return [
        Value(
            "Which designs are on the front?",
            {"on_front": _unbeaten(DESIGNS)},
            [
                "A design is beaten if another is no worse in both objectives, and better in one.",
                "Go through them from the least CO2 up. Each must give more naphtha than all those before it.",
            ],
            {mistake: {"on_front": result} for mistake, result in _filter_mistakes(DESIGNS).items()},
            within=0.01,
        ),
        Value(
            "CO2 for each barrel",
            _per_barrel(),
            [
                "Find each of the four sources in kg/h. A MW for an hour is a MWh.",
                "Fuel is heat delivered over efficiency. Only the carbon in the coke becomes CO2.",
                "Divide the sum by the barrels fed in an hour.",
            ],
            {
                typical.EFFICIENCY_FORGOTTEN: _per_barrel(furnace=1, boiler=1),
                typical.EFFICIENCY_MULTIPLIED: _per_barrel(furnace=1 / 0.9, boiler=1 / 0.85),
                Mistake("regenerator left out", "That leaves out the coke burnt in the regenerator."): _per_barrel(
                    coke=0
                ),
                Mistake("coke as carbon", "That takes all the coke to be carbon."): _per_barrel(coke=6000 / 0.93),
                Mistake("hours and days", "That divides an hour's CO2 by a day's crude."): _per_barrel(hours=1),
            },
            within=0.03,
        ),
        Function(
            "The front, as a function",
            _unbeaten,
            [
                ([(30, 5)],),
                ([(30, 5), (35, 6)],),
                ([(30, 6), (35, 5)],),
                ([(30, 5), (35, 5)],),
                ([(35, 6), (35, 5)],),
                ([(35, 5), (30, 6), (35, 5)],),
                ([(40, 8), (31, 7), (36, 6), (30, 5), (38, 9), (36, 7), (39, 7), (29, 5)],),
            ],
            [
                "First write `beats(a, b)`: no worse in both objectives, and not the same.",
                "Keep a design if `not any(...)` of the designs beats it. `enumerate(designs, start=1)` numbers them.",
            ],
            _filter_mistakes,
            within=0.01,
        ),
        Value(
            "The CO2 of one more barrel of naphtha",
            {"marginal": slopes},
            [
                "Think of 100 barrels of crude. How much more naphtha does a step give, and how much more CO2?",
                "Divide the rise in CO2 by the rise in the yield, with the yield as a fraction.",
            ],
            {
                Mistake("yield left in per cent", "That is for each point of yield. A point is a hundredth."): {
                    "marginal": [slope / 100 for slope in slopes]
                },
                Mistake("average for marginal", "That is all the CO2 over all the naphtha. Use the differences."): {
                    "marginal": [100 * co2 / naphtha for naphtha, co2 in FRONT[1:]]
                },
            },
        ),
        Judged(
            "A better design, by hand",
            _faults,
            {"design": START | {"light_fraction": 0.85, "riser_t": 495, "reboiler_duty": 20}},
            {"design": START},
            [
                "Change one variable at a time, and note what it does. Mend the broken constraint first.",
                "The regenerator follows the riser. Which crude holds more naphtha before anything is cracked?",
                "The reboiler buys a sharp kerosene cut with heat. Is that gap anywhere near its limit?",
            ],
        ),
        Open(
            "Which design would you run?",
            [
                "What would you need to know to put naphtha and CO2 in the same unit?",
                "Which emissions does equation 11.2 not count, and how far do you trust the model?",
            ],
        ),
    ]

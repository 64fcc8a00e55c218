"""Composite curves, ΔTmin and the pinch rules."""

from collections.abc import Sequence
from itertools import accumulate, pairwise

import pinchlab
from pinchlab import Stream, Streams
from pinchlab.course import _mistakes as typical
from pinchlab.course._mistakes import Mistake, shift_mistakes
from pinchlab.course._questions import Function, Open, Question, Value

HOT = [Stream("H1", 200, 80, cp=2), Stream("H2", 150, 50, cp=4)]
COLD = [Stream("C1", 40, 160, cp=3), Stream("C2", 100, 140, cp=4)]
PLANT = Streams(HOT + COLD)
DT_MIN, WIDER, DRAWN_AT = 20, 25, 300
# The exchanger's cold side lies wholly below the pinch, so its hot side alone settles what crosses.
EXCHANGER = PLANT["H1"].replace(t_supply=150, t_target=105)
COOLER = PLANT["H2"].replace(t_supply=130, t_target=105)
HEATER = PLANT["C1"].replace(t_supply=85, t_target=115)


def _corners(streams: Sequence[Stream]) -> tuple[list[float], list[float]]:
    spans = [(min(s.t_supply, s.t_target), max(s.t_supply, s.t_target), s.cp) for s in streams]
    temperatures = sorted({t for low, high, _ in spans for t in (low, high)})
    return temperatures, [sum(cp * max(min(t, high) - low, 0) for low, high, cp in spans) for t in temperatures]


def _heat_mistakes(streams: Sequence[Stream]) -> dict[Mistake, list[float]]:
    temperatures, heat = _corners(streams)
    steps = [b - a for a, b in pairwise(heat)]
    cps = [step / (b - a) for step, (a, b) in zip(steps, pairwise(temperatures), strict=True)]
    return {
        Mistake("no running total", "Those are the intervals' own heats. Keep a running total."): [0, *steps],
        typical.RATE_AS_LOAD: [0, *accumulate(cps)],
        Mistake("counted from the hot end", "That counts from the hot end. Put zero at the cold end."): [
            heat[-1] - h for h in heat
        ],
    }


def _utilities(streams: Streams, dt_min: float) -> dict[str, float]:
    result = pinchlab.targets(streams, dt_min)
    return {"hot_utility": result.hot_utility, "cold_utility": result.cold_utility}


def _reading(streams: Streams, dt_min: float) -> dict[str, float]:
    return _utilities(streams, dt_min) | {"recovery": pinchlab.targets(streams, dt_min).heat_recovery}


def _penalties(hot_pinch: float, cold_pinch: float) -> dict[str, float]:
    breaches = {
        "exchanger": EXCHANGER.cp * (EXCHANGER.t_supply - hot_pinch),
        "cooler": COOLER.cp * (COOLER.t_supply - hot_pinch),
        "heater": HEATER.cp * (cold_pinch - HEATER.t_supply),
    }
    return breaches | {"steam": pinchlab.targets(PLANT, DT_MIN).hot_utility + sum(breaches.values())}


def questions() -> list[Question]:
    temperatures, heat = _corners(HOT)
    base, wider = pinchlab.targets(PLANT, DT_MIN), _utilities(PLANT, WIDER)
    given, needed = heat[-1], _corners(COLD)[1][-1]
    # The pinch stays at the start of C2 down to the threshold, so the hot utility is linear in ΔTmin.
    slope = (wider["hot_utility"] - base.hot_utility) / (WIDER - DT_MIN)
    penalties = _penalties(base.hot_pinches[0], base.cold_pinches[0])
    duties = {"exchanger": EXCHANGER.duty, "cooler": COOLER.duty, "heater": HEATER.duty}
    return [
        Value(
            "The hot composite's corners",
            {"temperatures": temperatures, "heat": heat},
            [
                "There is a corner wherever a hot stream starts or ends.",
                "In each interval, multiply the sum of the CPs present by the width. Keep a running total.",
            ],
            {
                typical.SHIFTED_AS_REAL: {"temperatures": [t - DT_MIN / 2 for t in temperatures]},
                typical.SWAPPED: dict(zip(("temperatures", "heat"), _corners(COLD), strict=True)),
                **{slip: {"heat": result} for slip, result in _heat_mistakes(HOT).items()},
            },
            within={"temperatures": 0.5},
        ),
        Value(
            "Slide, and read the targets",
            _reading(PLANT, DT_MIN),
            [
                "Try each corner of the cold curve. At what heat is the hot curve exactly ΔTmin hotter than it?",
                "The corner with the least room stops the slide. Then read the overhangs and the overlap.",
            ],
            {
                Mistake("curves not slid", "That reads the curves as drawn. They can come closer."): {
                    "hot_utility": DRAWN_AT + needed - given,
                    "cold_utility": DRAWN_AT,
                    "recovery": given - DRAWN_AT,
                },
                **shift_mistakes(_reading, PLANT, DT_MIN),
                typical.SWAPPED: {"hot_utility": base.cold_utility, "cold_utility": base.hot_utility},
            },
        ),
        Value(
            "A wider approach",
            wider,
            [
                "The same corner of the cold curve makes the pinch. How hot must the hot curve now be above it?",
                "Moving along the hot curve takes its CP in kW for each degree. Both overhangs change alike.",
            ],
            {
                Mistake("one utility only", "The whole curve slides, so both overhangs change."): {
                    "cold_utility": base.cold_utility
                },
                Mistake("scaled with ΔTmin", "The targets are not proportional to ΔTmin. Find the slide."): {
                    part: value * WIDER / DT_MIN for part, value in _utilities(PLANT, DT_MIN).items()
                },
                typical.WHOLE_SHIFT: _utilities(PLANT, 2 * WIDER),
            },
        ),
        Value(
            "The threshold",
            {"threshold": DT_MIN - base.hot_utility / slope, "cooling": given - needed},
            [
                "You know how many kW each degree of ΔTmin is worth. Which utility runs out first?",
                "With one utility gone, the overall balance gives the other.",
            ],
            {
                Mistake("both utilities vanish", "Only one utility vanishes. The energy balance fixes the other."): {
                    "cooling": 0
                },
                Mistake("cold curve's CP", "That uses the cold curve's CP. The corner moves along the hot curve."): {
                    "threshold": DT_MIN - base.hot_utility / sum(stream.cp for stream in COLD)
                },
            },
            within={"threshold": 0.2},
        ),
        Value(
            "What the breaches cost",
            penalties,
            [
                "The pinch has one real temperature for hot streams and another for cold streams.",
                "Split each unit at the pinch. Only the part on the wrong side counts.",
                "Each kW in breach adds a kW to the hot utility target.",
            ],
            {
                Mistake("whole duty counted", "That counts whole duties. Part of each unit keeps the rules."): duties
                | {"steam": base.hot_utility + sum(duties.values())},
                typical.SHIFTED_AS_REAL: _penalties(base.pinches[0], base.pinches[0]),
                Mistake("target left out", "That is only the excess. The plant needs its target as well."): {
                    "steam": penalties["steam"] - base.hot_utility
                },
            },
        ),
        Function(
            "A composite curve, as a function",
            _corners,
            [
                (HOT[:1],),
                (HOT,),
                (COLD,),
                ([Stream("A", 90, 60, cp=2), Stream("B", 40, -10, cp=1)],),
                ([Stream("A", 20, 80, cp=1), Stream("B", 20, 50, cp=2), Stream("C", 50, 120, cp=3)],),
            ],
            [
                "The corners are `sorted(set(...))` of all the supply and target temperatures.",
                "For each pair of neighbours, add the CPs of the streams that cover both. There may be none.",
            ],
            lambda streams: {slip: (_corners(streams)[0], result) for slip, result in _heat_mistakes(streams).items()},
        ),
        Open(
            "Why not the smallest ΔTmin?",
            ["What happens to an exchanger's area as its two sides come closer?", "What is saved below the threshold?"],
        ),
    ]

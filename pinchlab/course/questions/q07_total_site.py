"""The total site."""

from collections.abc import Sequence

import numpy as np

import pinchlab
from pinchlab import GrandComposite
from pinchlab.course import _mistakes as typical
from pinchlab.course._mistakes import Mistake
from pinchlab.course._questions import Function, Open, Question, Value

DT_MIN = 20
HALF = DT_MIN / 2
SMELTER = GrandComposite([300, 270, 170, 150, 120, 70], [3, 0, 20, 30, 24, 34], DT_MIN, power_unit="MW")
MILL = GrandComposite([250, 220, 190, 140, 80, 50], [38, 32, 35, 30, 0, 6], DT_MIN, power_unit="MW")
PLANTS = {"Smelter": SMELTER, "Mill": MILL}
HPS, LPS = 200, 140

SHIFTED_BACK = Mistake(
    "second shift reversed", "That undoes the first shift. The second goes the same way: sources down, sinks up."
)
LET_UP = Mistake("steam let up", "That lets a lower main's surplus serve a higher one. Steam only goes down.")


def _profile(temperature: float, side: int, shift: float, pockets: bool) -> float:
    """The source (`side` -1) or the sink (+1) profile at a utility's temperature."""
    shifted, total = temperature - side * shift, 0.0
    for gcc in PLANTS.values():
        curve = gcc if pockets else gcc.without_pockets()
        if side * (shifted - gcc.pinches[0]) > 0:
            total += float(np.interp(shifted, curve.temperature[::-1], curve.heat[::-1]))
    return total


def _limits(shift: float = HALF) -> dict[str, float]:
    return {"hottest_raised": SMELTER.pinches[0] - shift, "coldest_used": MILL.pinches[0] + shift}


def _profiles(shift: float = HALF, pockets: bool = False) -> dict[str, list[float]]:
    return {
        "source": [_profile(t, -1, shift, pockets) for t in (HPS, LPS, 50)],
        "sink": [_profile(t, 1, shift, pockets) for t in (290, HPS, LPS)],
    }


def _loads(shift: float = HALF, pockets: bool = False) -> dict[str, list[float]]:
    source, sink = _profiles(shift, pockets).values()
    return {"raised": [source[0], source[1] - source[0]], "used": [sink[1] - sink[2], sink[2]]}


def _boiler(raised: Sequence[float], used: Sequence[float]) -> list[float]:
    loads, spare = [], 0.0
    for supply, demand in zip(raised, used, strict=True):
        net = spare + supply - demand
        loads.append(max(0.0, -net))
        spare = max(0.0, net)
    return loads


def _boiler_mistakes(raised: Sequence[float], used: Sequence[float]) -> dict[Mistake, list[float]]:
    short = [demand - supply for supply, demand in zip(raised, used, strict=True)]
    return {
        typical.NO_LET_DOWN: [max(0.0, load) for load in short],
        LET_UP: _boiler(raised[::-1], used[::-1])[::-1],
        Mistake("negative boiler load", "A boiler cannot take steam back. A main with a surplus needs none."): short,
        Mistake("shortfall passed down", "That carries a shortfall down, though the boiler has already met it."): [
            max(0.0, sum(short[: n + 1])) for n in range(len(short))
        ],
    }


def questions() -> list[Question]:
    source, sink = _profiles().values()
    raised, used = _loads().values()
    apart = sum(gcc.hot_utility for gcc in PLANTS.values())
    waste = sum(gcc.cold_utility for gcc in PLANTS.values())
    furnaces, boiler = apart - sum(used), sum(_boiler(raised, used))
    unaided = sum(_boiler_mistakes(raised, used)[typical.NO_LET_DOWN])
    shifts = {typical.UTILITY_NOT_SHIFTED: 0.0, SHIFTED_BACK: -HALF, typical.WHOLE_SHIFT: 2 * HALF}
    return [
        Value(
            "The second shift",
            _limits(),
            [
                "A plant has heat to spare only below its pinch, and needs heat only above it.",
                "Water that is boiling is a cold stream, and steam that is condensing is a hot one. Shift each.",
            ],
            {mistake: _limits(shift) for mistake, shift in shifts.items()},
            within=0.5,
        ),
        Value(
            "The site profiles",
            _profiles(),
            [
                "Sketch both curves, and cut off each pocket with a vertical line from its nose.",
                "Read sources half of ΔTmin above the utility's temperature, and sinks half of it below.",
                "Both plants count on both sides. Beyond the end of its table, a curve keeps its last value.",
            ],
            {typical.POCKET_LEFT_IN: _profiles(pockets=True)}
            | {mistake: _profiles(shift) for mistake, shift in shifts.items()},
        ),
        Value(
            "Steam raised and steam used",
            _loads(),
            [
                "Raise the hottest steam first, and use the coldest steam first.",
                "A profile is a running total. The second main gets only what the first has left.",
            ],
            {
                typical.LEVEL_COUNTED_TWICE: {"raised": source[:2], "used": sink[1:]},
                typical.POCKET_LEFT_IN: _loads(pockets=True),
                **{mistake: _loads(shift) for mistake, shift in shifts.items()},
            },
        ),
        Value(
            "Let-down and the boiler",
            {"let_down": raised[0] - used[0], "boiler": boiler, "hot_utility": boiler + furnaces},
            [
                "Balance the HPS main first. Whatever it has over joins the supply to the LPS main.",
                "The furnaces supply all of the sink profile that is too hot for HPS, in both plants.",
            ],
            {
                typical.NO_LET_DOWN: {"let_down": 0.0, "boiler": unaided, "hot_utility": unaided + furnaces},
                Mistake("furnaces forgotten", "That is the boiler alone. Some demand is too hot for any main."): {
                    "hot_utility": boiler
                },
                Mistake("one furnace forgotten", "That leaves out a furnace. Both plants need one."): {
                    "hot_utility": boiler + furnaces - SMELTER.hot_utility
                },
            },
        ),
        Value(
            "The two yardsticks",
            {"apart": apart, "direct": pinchlab.direct_integration(PLANTS).hot_utility},
            [
                "A plant's own target is the top of its curve. For the pair, add the curves, pockets and all.",
                "The least value of the sum lies at a corner of one curve or the other. Slide that to zero.",
            ],
            {
                typical.BALANCE_ONLY: {"direct": apart - waste},
                Mistake("sum not slid", "That is the top of the summed curve. Slide it left until it touches zero."): {
                    "direct": apart
                },
                Mistake("all waste heat used", "That uses all the smelter's spare heat. Some of it is too cold."): {
                    "direct": apart - SMELTER.cold_utility
                },
            },
        ),
        Function(
            "The steam balance, as a function",
            _boiler,
            [
                ([2], [5]),
                ([9, 1], [4, 8]),
                ([1, 9], [4, 2]),
                ([1, 2], [4, 6]),
                ([10, 3, 0], [2, 5, 9]),
                ([0, 12, 1, 2.5], [4, 3, 5, 8]),
            ],
            [
                "Go down the mains, and keep one number: the steam that arrives from above.",
                "At each, work out from above + raised - used. What happens if it is negative? And if positive?",
            ],
            _boiler_mistakes,
        ),
        Open(
            "Pipes or steam?",
            [
                "Which demands can no main reach? Which spare heat is too cold to raise steam?",
                "What happens to the mill, in each scheme, on the day that the smelter stops?",
            ],
        ),
    ]

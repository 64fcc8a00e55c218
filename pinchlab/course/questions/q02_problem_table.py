"""The problem table."""

from collections.abc import Sequence

import pinchlab
from pinchlab import Stream, Streams
from pinchlab.course import _mistakes as typical
from pinchlab.course._mistakes import Mistake, shift_mistakes
from pinchlab.course._questions import Function, Open, Question, Value

DAIRY = Streams(
    [Stream("H1", 180, 60, cp=3), Stream("H2", 140, 30, cp=2), Stream("C1", 30, 160, cp=2), Stream("C2", 80, 140, cp=5)]
)
DT_MIN = 20


def utility_pair(streams: Sequence[Stream], dt_min: float) -> tuple[float, float]:
    result = pinchlab.targets(streams, dt_min)
    return result.hot_utility, result.cold_utility


def _surpluses(streams: Streams, dt_min: float) -> dict[str, list[float]]:
    return {"surpluses": list(pinchlab.problem_table(streams, dt_min)["surplus"])}


def _targets(streams: Streams, dt_min: float) -> dict[str, float]:
    return dict(zip(("hot_utility", "cold_utility"), utility_pair(streams, dt_min), strict=True))


def _pinch(streams: Streams, dt_min: float) -> dict[str, float]:
    result = pinchlab.targets(streams, dt_min)
    return {"hot_pinch": result.hot_pinches[0], "cold_pinch": result.cold_pinches[0]}


def _raw(surpluses: Sequence[float]) -> list[float]:
    return [sum(surpluses[:n]) for n in range(len(surpluses) + 1)]


def _lifted(surpluses: Sequence[float]) -> list[float]:
    return [flow - min(_raw(surpluses)) for flow in _raw(surpluses)]


def _cascade_mistakes(surpluses: Sequence[float]) -> dict[Mistake, list[float]]:
    first_dip = next((flow for flow in _raw(surpluses) if flow < 0), 0)
    return {
        typical.NOT_LIFTED: _raw(surpluses),
        Mistake("first dip only", "That lifts the first negative flow. Lift the most negative one."): [
            flow - first_dip for flow in _raw(surpluses)
        ],
    }


def _balance_only(streams: Sequence[Stream]) -> tuple[float, float]:
    net = sum(stream.duty if stream.is_hot else -stream.duty for stream in streams)
    return max(-net, 0), max(net, 0)


def questions() -> list[Question]:
    table, right = pinchlab.problem_table(DAIRY, DT_MIN), _targets(DAIRY, DT_MIN)
    pinch, shifted = _pinch(DAIRY, DT_MIN), pinchlab.targets(DAIRY, DT_MIN).pinches[0]
    condensing = DAIRY + [Stream("Vapour", 110, 110, duty=100, kind="hot")]
    return [
        Value(
            "Each interval's surplus",
            _surpluses(DAIRY, DT_MIN),
            [
                "Shift every temperature first, then list the different ones from hottest to coldest.",
                "In each interval, surplus = (sum of hot CPs - sum of cold CPs) × its width.",
                "Only H1 and C1 run through the top interval.",
            ],
            {typical.RATE_AS_LOAD: {"surpluses": list(table["cp_hot"] - table["cp_cold"])}}
            | shift_mistakes(_surpluses, DAIRY, DT_MIN),
        ),
        Value(
            "The energy targets",
            right,
            [
                "Keep a running sum of the surpluses, from the top.",
                "The hot utility is what brings the most negative sum up to zero. Add it to the last sum too.",
            ],
            {
                typical.BALANCE_ONLY: dict(zip(right, _balance_only(DAIRY), strict=True)),
                typical.NOT_LIFTED: {"cold_utility": table["raw_out"].iloc[-1]},
                **shift_mistakes(_targets, DAIRY, DT_MIN),
                typical.SWAPPED: {"hot_utility": right["cold_utility"], "cold_utility": right["hot_utility"]},
            },
        ),
        Value(
            "The pinch, as real temperatures",
            pinch,
            [
                "The pinch is the boundary past which the lifted cascade carries nothing.",
                "Hot streams were shifted down, so their real temperature is above the shifted one.",
            ],
            {
                typical.SHIFTED_AS_REAL: dict.fromkeys(pinch, shifted),
                typical.WRONG_DIRECTION: {"hot_pinch": pinch["cold_pinch"], "cold_pinch": pinch["hot_pinch"]},
                typical.WHOLE_SHIFT: {"hot_pinch": shifted + DT_MIN, "cold_pinch": shifted - DT_MIN},
            },
            within=0.5,
        ),
        Value(
            "A condenser joins the plant",
            _targets(condensing, DT_MIN),
            [
                "The vapour adds all its heat at one shifted temperature. Is that above or below the pinch?",
                "It cannot help anything hotter than itself. How short is the cascade just above it?",
            ],
            {
                Mistake(
                    "latent heat used too high",
                    "That uses all the vapour's heat. Part of the demand is too hot for it.",
                ): {
                    "hot_utility": right["hot_utility"] - condensing["Vapour"].duty,
                    "cold_utility": right["cold_utility"],
                },
                **shift_mistakes(_targets, condensing, DT_MIN),
            },
        ),
        Function(
            "Cascade and lift, as a function",
            _lifted,
            [([5],), ([-5],), ([10, -30],), ([-10, 5, -20, 40],), ([20, -5, 15, -10, 5],)],
            [
                "Start a list with 0, and append the last entry plus each surplus in turn.",
                "Then subtract the list's smallest entry from every entry.",
            ],
            _cascade_mistakes,
        ),
        Function(
            "The whole problem table, as a function",
            utility_pair,
            [
                ([Stream("H", 100, 50, cp=2)], 10),
                ([Stream("H", 100, 50, cp=2), Stream("C", 60, 120, cp=1)], 10),
                ([Stream("H", 0, -40, cp=2), Stream("C", -30, 0, cp=3)], 10),
                (list(DAIRY), DT_MIN),
                (list(pinchlab.cases.load("aromatics")), 20),
            ],
            [
                "Make a list of (low, high, signed CP) on the shifted scale, with hot CPs positive.",
                "The boundaries are `sorted(set(...), reverse=True)` of all the lows and highs.",
                "A stream runs through an interval if `low <= lower and upper <= high`.",
            ],
            lambda streams, dt_min: (
                shift_mistakes(utility_pair, streams, dt_min) | {typical.BALANCE_ONLY: _balance_only(streams)}
            ),
        ),
        Open(
            "Is a target worth having?",
            [
                "What would you compare an existing plant's steam bill with, if you had no target?",
                "What does the problem table leave out?",
            ],
        ),
    ]

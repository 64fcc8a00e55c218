"""The grand composite curve."""

from collections.abc import Sequence

import numpy as np

import pinchlab
from pinchlab import Stream, Streams
from pinchlab.course import _mistakes as typical
from pinchlab.course._mistakes import Mistake, shift_mistakes
from pinchlab.course._questions import Function, Open, Question, Value

PLANT = Streams(
    [Stream("H1", 230, 40, cp=2), Stream("C1", 150, 190, cp=6), Stream("C2", 90, 130, cp=6), Stream("C3", 20, 40, cp=5)]
)
DT_MIN, BOILS_AT = 20, 50
STEAM = {"at_180": 180, "at_155": 155}


def _corners(streams: Streams, dt_min: float) -> dict[str, list[float]]:
    gcc = pinchlab.grand_composite(streams, dt_min)
    return {"temperatures": gcc.temperature.tolist(), "flows": gcc.heat.tolist()}


def _least(flows: Sequence[float]) -> list[float]:
    pinch = flows.index(0)
    return [min(flows[: n + 1] if n <= pinch else flows[n:]) for n in range(len(flows))]


def _least_mistakes(flows: Sequence[float]) -> dict[Mistake, list[float]]:
    return {
        typical.POCKET_LEFT_IN: list(flows),
        Mistake("minimum from the top only", "Below the pinch, run the minimum from the bottom upwards."): [
            min(flows[: n + 1]) for n in range(len(flows))
        ],
    }


def _read(temperatures: Sequence[float], flows: Sequence[float], level: float) -> float:
    return float(np.interp(level, temperatures[::-1], flows[::-1]))


def _usable(temperatures: Sequence[float], flows: Sequence[float], t_steam: float, dt_min: float) -> float:
    level = t_steam - dt_min / 2
    above = [flow for t, flow in zip(temperatures, flows, strict=True) if t >= level]
    return min([_read(temperatures, flows, level), *above])


def _steam_mistakes(
    temperatures: Sequence[float], flows: Sequence[float], t_steam: float, dt_min: float
) -> dict[Mistake, float]:
    return {
        typical.NOSE_IGNORED: _read(temperatures, flows, t_steam - dt_min / 2),
        typical.UTILITY_NOT_SHIFTED: _usable(temperatures, flows, t_steam, 0),
        typical.WHOLE_SHIFT: _usable(temperatures, flows, t_steam, 2 * dt_min),
        typical.WRONG_DIRECTION: _usable(temperatures, flows, t_steam, -dt_min),
    }


def questions() -> list[Question]:
    gcc, corners, half = pinchlab.grand_composite(PLANT, DT_MIN), _corners(PLANT, DT_MIN), DT_MIN / 2
    temperatures, flows = corners["temperatures"], corners["flows"]
    closes = float(np.interp(flows[0], [flows[2], flows[1]], [temperatures[2], temperatures[1]]))
    slips = {part: _steam_mistakes(temperatures, flows, t, DT_MIN) for part, t in STEAM.items()}
    return [
        Value(
            "The grand composite's corners",
            corners,
            [
                "Shift the streams, and find each interval's surplus as in the problem table.",
                "Cascade from the top, and lift until the lowest flow is zero.",
            ],
            {typical.NOT_LIFTED: {"flows": [flow - flows[0] for flow in flows]}}
            | shift_mistakes(_corners, PLANT, DT_MIN),
            within={"temperatures": 0.5},
        ),
        Value(
            "The top pocket",
            {"closes_at": closes, "pocket_heat": flows[1] - flows[0]},
            [
                "The pocket closes where the flow has fallen back to what it was at the top.",
                "Interpolate between the second and third corners. The heat is the pocket's width.",
            ],
            {
                typical.REAL_AS_SHIFTED: {"closes_at": closes - half},
                Mistake("closed at a corner", "That is the next corner. The pocket closes before it."): {
                    "closes_at": temperatures[2]
                },
                Mistake("measured from the axis", "That is measured from the axis. Measure from the pocket's mouth."): {
                    "pocket_heat": flows[1]
                },
            },
            within={"closes_at": 0.5},
        ),
        Value(
            "How much can each steam do?",
            {part: _usable(temperatures, flows, t, DT_MIN) for part, t in STEAM.items()},
            [
                "Steam is a hot stream. Shift it before you read the curve.",
                "Its heat comes out of every flow above its level, and none of those may go negative.",
            ],
            {slip: {part: slips[part][slip] for part in STEAM} for slip in slips["at_180"]},
        ),
        Value(
            "The coolest steam, and the waste heat",
            {"coolest_steam": closes + half, "raised": gcc.without_pockets().at(BOILS_AT + half)},
            [
                "Remove the pockets. Where does what is left first reach the whole hot utility?",
                "Boiling water is a cold stream. It can take the least flow at its level or anywhere below.",
            ],
            {
                typical.POCKET_LEFT_IN: {"coolest_steam": temperatures[1] + half, "raised": gcc.at(BOILS_AT + half)},
                typical.SHIFTED_AS_REAL: {"coolest_steam": closes},
                typical.WRONG_DIRECTION: {"coolest_steam": closes - half},
                typical.WHOLE_SHIFT: {"coolest_steam": closes + DT_MIN},
            },
            within={"coolest_steam": 0.5},
        ),
        Function(
            "The running minimum, as a function",
            _least,
            [([10, 30, 0],), ([0, 30, 10],), ([20, 0, 15, 0, 5],), ([50, 70, 20, 40, 0, 30, 10, 25],), (flows,)],
            [
                "`flows.index(0)` finds the pinch.",
                "Above it, take the least of a flow and all before it. Below it, of a flow and all after it.",
            ],
            _least_mistakes,
        ),
        Function(
            "What one steam level can do, as a function",
            _usable,
            [
                ([200, 100], [100, 0], 160, 20),
                ([200, 100], [100, 0], 250, 10),
                ([200, 150, 100], [40, 90, 0], 165, 10),
                *((temperatures, flows, t, DT_MIN) for t in (180, 155, 130, 80)),
            ],
            [
                "`np.interp` needs rising temperatures, so reverse both lists with `[::-1]`.",
                "Take the least of the reading at the shifted level and the flows at all the corners above it.",
            ],
            _steam_mistakes,
        ),
        Open(
            "More cheap steam?",
            ["Follow the extra heat down the cascade. Where does it leave?", "Which stream makes the nose?"],
        ),
    ]

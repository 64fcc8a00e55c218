"""Pinch analysis as optimisation."""

from collections.abc import Sequence
from typing import Any

import numpy as np

import pinchlab
from pinchlab import Stream, Streams, Utility, optimize
from pinchlab.course import _mistakes as typical
from pinchlab.course._compare import shaped
from pinchlab.course._mistakes import Mistake, shift_mistakes
from pinchlab.course._questions import Function, Judged, Open, Question, Value

PLANT = Streams(
    [
        Stream("H1", 205, 105, cp=2),
        Stream("H2", 155, 55, cp=3),
        Stream("C1", 95, 195, cp=3),
        Stream("C2", 45, 145, cp=1),
    ]
)
DT_MIN = 10
STEAM, WATER = Utility("Steam", 220, kind="hot", price=100), Utility("Water", 20, kind="cold", price=15)


def _residuals(streams: Streams, dt_min: float) -> dict[str, Any]:
    return {"residuals": pinchlab.grand_composite(streams, dt_min).heat}


def _shipment_faults(answer: Any) -> list[str | Mistake]:
    table = pinchlab.problem_table(PLANT, DT_MIN)
    plan = np.array(shaped(answer, np.zeros((4, 4))))
    given, needed = (table[side].to_numpy() * table["delta_t"].to_numpy() for side in ("cp_hot", "cp_cold"))
    if (plan < 0).any():
        return ["No shipment may be negative."]
    if np.tril(plan[:3, :3], -1).any():
        return [Mistake("heat sent uphill", "Some heat goes to a hotter interval than the one that it comes from.")]
    faults: list[str | Mistake] = [
        f"{line} {k + 1} does not add up to the heat that the interval's {words}."
        for line, axis, loads, words in (
            ("Row", 1, given, "hot streams give"),
            ("Column", 0, needed, "cold streams need"),
        )
        for k in np.flatnonzero(np.abs(plan.sum(axis=axis)[:3] - loads) > 0.5)
    ]
    if not faults and plan[3].sum() > table["heat_in"].iloc[0] + 0.5:
        faults.append("That is feasible, but it uses more utility than it needs. Does any heat cross the pinch?")
    return faults


def _least_total(surpluses: Sequence[float], hot_price: float, cold_price: float) -> float:
    raw = np.cumsum([0, *surpluses])
    return float(-raw.min() * hot_price + (raw[-1] - raw.min()) * cold_price)


def questions() -> list[Question]:
    values = (
        optimize.transshipment(PLANT, DT_MIN, [STEAM, WATER])
        .table.query("t_upper > t_lower")
        .set_index("t_upper")["heat_value"]
    )
    free, apart = (optimize.transshipment(PLANT, DT_MIN, forbidden=pairs).hot_utility for pairs in ([], [("H2", "C1")]))
    plan = optimize.transportation(PLANT, DT_MIN).matrix.T.to_numpy()
    table = pinchlab.problem_table(PLANT, DT_MIN)
    return [
        Value(
            "Solve the transshipment model",
            _residuals(PLANT, DT_MIN),
            [
                "Write each residual as R0 plus the surpluses above it.",
                "Each must be zero or more. Which of those conditions asks the most of R0?",
            ],
            {typical.NOT_LIFTED: {"residuals": [0, *table["raw_out"]]}} | shift_mistakes(_residuals, PLANT, DT_MIN),
        ),
        Value(
            "The value of heat",
            {"values": values.loc[table["t_upper"]].to_numpy()},
            [
                "Add one kW to an interval's surplus, and see which utility changes.",
                "Above the pinch it replaces steam. Below, someone has to pay to take it away.",
            ],
            {
                Mistake(
                    "cooling taken as free", "Heat below the pinch is worth less than nothing: it has to be cooled."
                ): {"values": values.loc[table["t_upper"]].clip(lower=0).to_numpy()}
            },
        ),
        Judged(
            "A transportation plan",
            _shipment_faults,
            {"plan": plan},
            {"plan": plan.T},
            [
                "Find what the hot streams give and the cold streams need in each interval.",
                "Start at the top, and serve each interval from itself first. Send nothing across the pinch.",
            ],
        ),
        Value(
            "A forbidden match",
            {"hot_utility": apart},
            [
                "C1 can now be heated only by H1 and by the utility.",
                "Compare all that C1 needs with all that H1 has. Can H2 look after C2?",
            ],
            {
                Mistake("ban ignored", "That is the target with every match allowed."): {"hot_utility": free},
                Mistake("penalty only", "That is the increase. The question asks for the whole hot utility."): {
                    "hot_utility": apart - free
                },
            },
        ),
        Function(
            "The model, as a function",
            _least_total,
            [
                ([5], 100, 15),
                ([-5], 100, 15),
                ([-10, 30], 100, 15),
                ([10, -30, 5], 7, 2),
                ([-10, 5, -20, 40, -5], 3, 1),
            ],
            [
                "With n surpluses there are n + 1 unknowns. Only the first and the last have a cost.",
                "The matrix is `np.eye(n, n + 1, k=1) - np.eye(n, n + 1)`, and the optimum is `linprog(...).fun`.",
            ],
            lambda surpluses, hot_price, cold_price: {
                typical.SWAPPED: _least_total(surpluses, cold_price, hot_price),
                typical.BALANCE_ONLY: _least_total([sum(surpluses)], hot_price, cold_price),
            },
        ),
        Open(
            "An unproved count",
            [
                "What does each of the two numbers guarantee?",
                "What else does a network cost, besides its number of matches?",
            ],
        ),
    ]

"""Carbon credits."""

from collections.abc import Sequence
from itertools import accumulate
from typing import Any

import numpy as np
import pandas as pd

from pinchlab.carbon import Flow, trade, trade_ageing, why_infeasible
from pinchlab.course import _mistakes as typical
from pinchlab.course._mistakes import Mistake
from pinchlab.course._questions import Function, Judged, Open, Question, Value

Parties = Sequence[tuple[float, float, float]]

MAKERS = {"Woodland": (2025, 2033, 4), "Basalt": (2031, 2034, 14)}
BUYERS = {"Ferry": (2025, 2027, 7), "Glassworks": (2028, 2037, 6)}
SOURCES = [Flow(name, start, end, rate=rate) for name, (start, end, rate) in MAKERS.items()]
DEMANDS = [Flow(name, start, end, rate=rate) for name, (start, end, rate) in BUYERS.items()]
LIFETIME = 1

FIRST_DIP = Mistake("first dip only", "That stops at the first shortfall. Look for the deepest one.")


def _table(sources: Parties, demands: Parties) -> pd.DataFrame:
    return trade(
        [Flow(f"S{n}", start, end, rate=rate) for n, (start, end, rate) in enumerate(sources)],
        [Flow(f"D{n}", start, end, rate=rate) for n, (start, end, rate) in enumerate(demands)],
    ).table


def _net_rates(table: pd.DataFrame) -> list[float]:
    return list(table["surplus"] / (table["end"] - table["start"]))


def _targets(sources: Parties, demands: Parties) -> tuple[float, float]:
    table = _table(sources, demands)
    return table["stock_in"].iloc[0], table["stock_out"].iloc[-1]


def _target_mistakes(sources: Parties, demands: Parties) -> dict[Mistake, tuple[float, float]]:
    table = _table(sources, demands)
    net, by_rate = table["surplus"].sum(), [0.0, *accumulate(_net_rates(table))]
    first_dip = next((stock for stock in table["raw_out"] if stock < 0), 0.0)
    return {
        typical.SOLD_TOO_EARLY: (max(0.0, -net), max(0.0, net)),
        typical.NOT_LIFTED: (table["stock_in"].iloc[0], net),
        typical.RATE_AS_LOAD: (-min(by_rate), by_rate[-1] - min(by_rate)),
        FIRST_DIP: (-first_dip, net - first_dip),
        Mistake("nothing kept in stock", "That balances each interval by itself. Spare credits keep for later."): (
            -table["surplus"].clip(upper=0).sum(),
            table["surplus"].clip(lower=0).sum(),
        ),
    }


def _allocation_faults(allocation: Any) -> list[str | Mistake]:
    # With every party in the same year, only the sums can be at fault.
    sources, demands = ([Flow(flow.name, 0, 1, load=flow.load) for flow in side] for side in (SOURCES, DEMANDS))
    if sums := why_infeasible(sources, demands, allocation):
        return [*sums]
    if timing := why_infeasible(SOURCES, DEMANDS, allocation):
        return ["The rows and columns add up.", typical.SOLD_TOO_EARLY, *timing]
    if isinstance(allocation, pd.DataFrame) and "External" in allocation.index:
        bought = allocation.loc[["External"]].to_numpy(dtype=float).sum()
    else:
        bought = np.array(allocation, dtype=float)[0].sum()
    if bought > trade(SOURCES, DEMANDS).external + 1e-3:
        return ["That can be carried out, but it buys more outside credits than it has to."]
    return []


def questions() -> list[Question]:
    result, parties = trade(SOURCES, DEMANDS), (list(MAKERS.values()), list(BUYERS.values()))
    table, (pinch,) = result.table, result.pinches
    expiring = trade_ageing(SOURCES, DEMANDS, lifetime=LIFETIME).external
    return [
        Value(
            "The stock of credits",
            {"raw_stock": [0.0, *table["raw_out"]]},
            [
                "Cut time at every start and every end. In each interval, take the demands' rates from the sources'.",
                "Multiply each net rate by the interval's length, and keep a running sum.",
            ],
            {
                typical.RATE_AS_LOAD: {"raw_stock": [0.0, *accumulate(_net_rates(table))]},
                Mistake("not cascaded", "Those are the intervals' own surpluses. The stock is their running sum."): {
                    "raw_stock": [0.0, *table["surplus"]]
                },
                Mistake("lifted too soon", "That is the stock with outside credits. Start with none."): {
                    "raw_stock": list(result.curves["stock"])
                },
            },
        ),
        Value(
            "External and surplus credits",
            {"external": result.external, "surplus": result.surplus},
            [
                "The stock may never be negative. What is the least that the broker could start with?",
                "Credits added at the start raise the stock in every year, and that includes the last.",
            ],
            {
                mistake: dict(zip(("external", "surplus"), pair, strict=True))
                for mistake, pair in _target_mistakes(*parties).items()
            },
        ),
        Value(
            "The pinch year",
            {"pinch_year": pinch},
            ["Write the years beside the lifted stock.", "At the pinch, no credits are carried forward."],
            {
                FIRST_DIP: {"pinch_year": table["end"][table["raw_out"] < 0].iloc[0]},
                Mistake("start of the interval", "The stock is still falling then. When does it stop?"): {
                    "pinch_year": table["start"][table["end"] == pinch].iloc[0]
                },
                Mistake("peak taken for the pinch", "The stock is greatest then. The pinch is where it is least."): {
                    "pinch_year": table["end"][table["raw_out"].idxmax()]
                },
            },
            within=0.1,
        ),
        Judged(
            "Who sells to whom",
            _allocation_faults,
            {"allocation": result.allocation.to_numpy().tolist()},
            {
                "allocation": trade(
                    *([Flow(f.name, 0, 1, load=f.load) for f in s] for s in (SOURCES, DEMANDS))
                ).allocation
            },
            [
                "Serve the buyers in order of time. Which source is running while Ferry buys?",
                "Use outside credits only when the stock is empty, and never after the pinch.",
                "Each source's row must add up to all that it makes, and each buyer's column to all that it needs.",
            ],
        ),
        Value(
            "Credits that expire",
            {"external": expiring},
            [
                "Find each period in which credits are kept in stock. How long do they have to wait?",
                "When is the last credit made, and when does it lapse? Who is still buying after that?",
            ],
            {
                Mistake("expiry ignored", "That is the target for credits that keep. Look at the last years."): {
                    "external": result.external
                },
                Mistake("early shortfall forgotten", "That is only what expiry adds. The early shortfall remains."): {
                    "external": expiring - result.external
                },
                Mistake("nothing kept in stock", "That keeps no stock at all. A credit lasts for a while."): {
                    "external": trade_ageing(SOURCES, DEMANDS, lifetime=0).external
                },
            },
        ),
        Function(
            "The targets, as a function",
            _targets,
            [
                ([(0, 3, 5)], [(0, 3, 2)]),
                ([(2, 5, 4)], [(0, 4, 3)]),
                ([(0, 2, 5)], [(4, 7, 4)]),
                ([(1, 3.5, 6)], [(0, 2, 2), (3, 5.5, 7)]),
                parties,
            ],
            [
                "The stock changes slope only at a start or an end, so those are the only years to look at.",
                "By a given year, a party has run for `min(max(year, start), end) - start` years.",
                "List the raw stock at each of those years. Then lift it, and return its two ends.",
            ],
            _target_mistakes,
        ),
        Open(
            "Which offer?",
            [
                "Which offer changes anything before the pinch?",
                "With the pinch relieved, where is the next lowest point of the stock?",
            ],
        ),
    ]

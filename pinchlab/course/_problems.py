"""The practice problems: how each kind is drawn, asked and worked.

A seed must give the same problem for ever, so never change what a function here draws, or in which
order. Add a new kind instead. All the numbers are small and whole, so every test on them is exact.
"""

import hashlib
from collections.abc import Callable, Iterable, Sequence
from itertools import count
from typing import Any, NamedTuple, TypeVar

import pinchlab
from pinchlab import GrandComposite, Stream, Streams, Utility
from pinchlab._display import show
from pinchlab.carbon import Flow, trade
from pinchlab.course import _mistakes as typical
from pinchlab.course._questions import Value

T = TypeVar("T")


class Dice:
    """Choices from SHA-256, which unlike a library's random numbers will never change."""

    def __init__(self, seed: str) -> None:
        self._seed, self._throws = seed, count()

    def __call__(self, options: Sequence[T]) -> T:
        digest = hashlib.sha256(f"{self._seed}/{next(self._throws)}".encode()).digest()
        return options[int.from_bytes(digest[:8], "big") % len(options)]


class Problem(NamedTuple):
    statement: str
    data: dict[str, Any]
    question: Value
    steps: list[str]


def _table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    lines = [header, ["---"] * len(header), *([c if isinstance(c, str) else show(c) for c in row] for row in rows)]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def _heat_answer(streams: Streams, dt_min: float) -> dict[str, float]:
    result = pinchlab.targets(streams, dt_min)
    pinch = {"hot_pinch": result.hot_pinches[0]} if result.pinches else {}
    return {"hot_utility": result.hot_utility, "cold_utility": result.cold_utility, **pinch}


def heat(dice: Dice) -> Problem:
    """Four streams with one pinch, and two targets that differ."""
    while True:
        dt_min, rows = dice([10, 20]), []
        for name in ("H1", "H2", "C1", "C2"):
            low = dice(range(40, 150, 10) if name[0] == "H" else range(20, 130, 10))
            high = low + dice(range(40, 150, 10))
            rows.append(Stream(name, *((high, low) if name[0] == "H" else (low, high)), cp=dice(range(1, 7))))
        streams = Streams(rows)
        result = pinchlab.targets(streams, dt_min)
        pair = result.hot_utility, result.cold_utility
        if len(result.pinches) == 1 and min(pair) > 0 and pair[0] != pair[1] and result.heat_recovery >= 100:
            break
    right, (pinch,) = _heat_answer(streams, dt_min), result.pinches
    shifted, table = pinchlab.shift(streams, dt_min), pinchlab.problem_table(streams, dt_min)
    statement = (
        f"A plant has these streams, and ΔTmin is {dt_min} K.\n\n"
        + _table(
            ["Stream", "Supply (°C)", "Target (°C)", "CP (kW/K)"],
            ((s.name, s.t_supply, s.t_target, s.cp) for s in streams),
        )
        + "\n\nFind the hot and cold utility targets in kW, and the hot streams' real temperature at the pinch in °C."
    )
    mistakes = {
        typical.SHIFTED_AS_REAL: {"hot_pinch": pinch},
        **typical.shift_mistakes(_heat_answer, streams, dt_min),
        typical.SWAPPED: {"hot_utility": pair[1], "cold_utility": pair[0]},
    }
    hints = [
        "Shift hot streams down and cold streams up by half of ΔTmin, and cut the scale at every end.",
        "Add up the intervals' surpluses from the top. The most negative sum gives the hot utility and the pinch.",
    ]
    columns = ["t_upper", "t_lower", "cp_hot", "cp_cold", "surplus", "raw_out", "heat_out"]
    steps = [
        f"**Shift** hot streams down and cold streams up by {show(dt_min / 2)} K.\n\n"
        + _table(["Stream", "From", "To"], shifted[["shifted_supply", "shifted_target"]].itertuples()),
        "**Cut and cascade.** Each surplus is (hot CP - cold CP) × width. Add them up from the top.\n\n"
        + _table(["From", "To", "Hot CP", "Cold CP", "Surplus", "Running sum", "Lifted"], table[columns].to_numpy()),
        f"**Lift.** The lowest sum is {show(-pair[0])} kW, so the hot utility is **{show(pair[0])} kW**. "
        f"The last lifted flow is the cold utility, **{show(pair[1])} kW**.",
        f"**The pinch** is the zero, at a shifted {show(pinch)} °C. The hot streams are {show(dt_min / 2)} K hotter: "
        f"**{show(right['hot_pinch'])} °C**.",
    ]
    question = Value("Heat targets", right, hints, mistakes, {"hot_pinch": 0.5})
    return Problem(statement, {"streams": streams, "dt_min": dt_min}, question, steps)


def utilities(dice: Dice) -> Problem:
    """A grand composite with a nose on each side, which may or may not limit the steam."""
    dt_min, pinch = dice([10, 20]), dice(range(170, 230, 10))
    half, bulge, nose, end = dt_min / 2, {}, {}, {}
    for side in (1, -1):
        bulge[side] = dice(range(200, 640, 40))
        nose[side] = bulge[side] - dice(range(60, 190, 20))
        end[side] = bulge[side] + dice(range(50, 400, 50))
    t = [
        pinch + dice([110, 120, 130]),
        pinch + dice([60, 70, 80]),
        pinch + 40,
        pinch,
        pinch - 40,
        pinch - dice([60, 70, 80]),
        dice([50, 60]),
    ]
    gcc = GrandComposite(t, [end[1], nose[1], bulge[1], 0, bulge[-1], nose[-1], end[-1]], dt_min)
    use, make = pinch + dice([20, 30, 40]), pinch - dice([20, 30, 40])
    listed = [
        Utility("LP steam", use + half, kind="hot"),
        Utility("HP steam", t[0] + 20, kind="hot"),
        Utility("Steam raised", make - half, kind="cold"),
        Utility("Cooling water", 15, 25, kind="cold"),
    ]
    parts = ("lp_steam", "hp_steam", "steam_raised", "cooling_water")
    right = dict(zip(parts, pinchlab.place_utilities(gcc, listed).loads.values(), strict=True))

    def with_rest(low: float, raised: float) -> dict[str, float]:
        return dict(zip(parts, (low, end[1] - low, raised, end[-1] - raised), strict=True))

    bare = gcc.without_pockets()
    mistakes: dict[typical.Mistake, dict] = {
        typical.NOSE_IGNORED: with_rest(gcc.at(use), gcc.at(make)),
        typical.UTILITY_NOT_SHIFTED: with_rest(bare.at(use + half), bare.at(make - half)),
        typical.LEVEL_COUNTED_TWICE: {"hp_steam": end[1], "cooling_water": end[-1]},
    }
    statement = (
        f"A plant has this grand composite curve, for a ΔTmin of {dt_min} K that holds for its utilities too.\n\n"
        + _table(["Shifted temperature (°C)", "Heat flow (kW)"], zip(gcc.temperature, gcc.heat, strict=True))
        + f"\n\nIt can buy LP steam at {show(use + half)} °C and HP steam at {t[0] + 20} °C. It can raise steam at "
        f"{show(make - half)} °C, and has cooling water at 15 to 25 °C. Use as much LP steam, and raise as much "
        "steam, as you can. Find the four loads in kW."
    )
    hints = [
        "Sketch the curve. Shift the steam that is used down by half of ΔTmin, and the steam that is raised up.",
        "A level's load is the least heat flow anywhere between it and the far end of the curve on its side.",
    ]

    def reading(name: str, level: float, side: int, load: float) -> str:
        return (
            f"**{name}** is at a shifted {show(level)} °C, where the curve reads {show(bulge[side])} × "
            f"{abs(level - pinch):g} / 40 = {show(gcc.at(level))} kW. The nose {'above' if side > 0 else 'below'} "
            f"it has {nose[side]} kW. The load is the smaller: **{show(load)} kW**."
        )

    steps = [
        reading("LP steam", use, 1, right["lp_steam"]),
        f"**HP steam** is above the curve, and gives the rest of the {end[1]} kW: **{show(right['hp_steam'])} kW**.",
        reading("The steam raised", make, -1, right["steam_raised"]),
        f"**Cooling water** takes the rest of the {end[-1]} kW: **{show(right['cooling_water'])} kW**.",
    ]
    return Problem(statement, {"gcc": gcc, "utilities": listed}, Value("Utility loads", right, hints, mistakes), steps)


def credits(dice: Dice) -> Problem:
    """Two sources and two demands, with one pinch, a shortfall before it and a different surplus after."""
    while True:
        flows = []
        for name in ("S1", "S2", "D1", "D2"):
            start = dice(range(6))
            flows.append(Flow(name, start, start + dice(range(2, 7)), rate=dice(range(2, 13))))
        result = trade(flows[:2], flows[2:])
        if len(result.pinches) == 1 and 0 < result.external != result.surplus > 0 and result.traded >= 20:
            break
    net = result.surplus - result.external
    right = {"external": result.external, "surplus": result.surplus, "pinch_year": result.pinches[0]}
    statement = (
        "S1 and S2 make carbon credits, and D1 and D2 need them. None may be sold before it is made.\n\n"
        + _table(["Party", "Start (y)", "End (y)", "Rate (kt/y)"], ((f.name, f.start, f.end, f.rate) for f in flows))
        + "\n\nFind the least external credits and the surplus in kt, and the year of the pinch."
    )
    hints = [
        "Cut time at every start and end, and find each interval's credits made less credits needed.",
        "Keep a running stock from the first year. Its lowest point gives the external credits and the pinch.",
    ]
    mistakes = {
        typical.SOLD_TOO_EARLY: {"external": max(-net, 0), "surplus": max(net, 0)},
        typical.NOT_LIFTED: {"surplus": net},
    }
    columns = ["start", "end", "made", "needed", "surplus", "raw_out", "stock_out"]
    steps = [
        "**Cut and cascade.** Each amount is a rate × the interval's length. Add up the balances from the start.\n\n"
        + _table(
            ["From", "To", "Made", "Needed", "Balance", "Running sum", "Lifted"], result.table[columns].to_numpy()
        ),
        f"**Lift.** The lowest sum is {show(-result.external)} kt, so **{show(result.external)} kt** must come from "
        f"outside. The lifted stock is zero at the pinch, **year {show(result.pinches[0])}**.",
        f"**The surplus** is the stock at the end, **{show(result.surplus)} kt**.",
    ]
    question = Value("Credit targets", right, hints, mistakes, {"pinch_year": 0.1})
    return Problem(statement, {"sources": flows[:2], "demands": flows[2:]}, question, steps)


KINDS: dict[str, Callable[[Dice], Problem]] = {"heat": heat, "utilities": utilities, "credits": credits}

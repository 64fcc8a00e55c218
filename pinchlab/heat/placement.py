"""Place utilities against the grand composite curve."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pinchlab._display import FrozenDict, Result, Row, show, show_all
from pinchlab._errors import InputError
from pinchlab.cascade import Floats, spread
from pinchlab.heat.emissions import emitted
from pinchlab.heat.furnace import Furnace, lowest_stack
from pinchlab.heat.grand import GrandComposite, as_grand_composite
from pinchlab.heat.problem_table import cascade_down, temperatures
from pinchlab.heat.utilities import Utility, as_utilities, contribution, sides

_STACK_LIMITS = {
    "pinch": "the process pinch",
    "utility pinch": "a utility pinch",
    "corner": "a corner of the curve",
    "dew point": "the acid dew point",
    "ambient": "the ambient temperature",
}


class Line(NamedTuple):
    """A utility with its load, between two real temperatures. `offset` shifts them."""

    utility: Utility | Furnace
    is_hot: bool
    t_high: float
    t_low: float
    offset: float
    load: float = 0.0


@dataclass(frozen=True, eq=False, repr=False)
class Placement(Result):
    """Each utility's load on one process, and what follows from the loads.

    `used` is the heat that each hot utility gives and `raised` the heat that each cold one takes;
    `loads` has both. `unmet_heating` and `unmet_cooling` are what none of them can serve.
    `t_stack`, `stack_limit` and `efficiency` are None unless a furnace is fired. `co2` is in kg/h.
    """

    gcc: GrandComposite
    loads: Mapping[str, float]
    used: Mapping[str, float]
    raised: Mapping[str, float]
    unmet_heating: float
    unmet_cooling: float
    utility_pinches: tuple[float, ...]
    t_stack: float | None
    stack_limit: str | None
    efficiency: float | None
    fuel: float
    co2: float
    cost: float
    _lines: tuple[Line, ...]

    def _title(self) -> str:
        return "Utility loads"

    def _rows(self) -> list[Row]:
        power, degrees = self.gcc.power_unit, self.gcc.temperature_unit
        rows: list[Row] = [(f"{name}, heating", load, power) for name, load in self.used.items()]
        rows += [(f"{name}, cooling", load, power) for name, load in self.raised.items()]
        rows += unmet_rows(self.unmet_heating, self.unmet_cooling, power)
        if self.utility_pinches:
            rows.append(("Utility pinch, shifted", show_all(self.utility_pinches), degrees))
        if self.t_stack is not None and self.efficiency is not None:
            rows += [("Stack", self.t_stack, degrees), ("Efficiency", round(100 * self.efficiency, 2), "%")]
            rows.append(("Fuel", self.fuel, power))
        return rows + [row for row in (("CO2", self.co2, "kg/h"), ("Cost", self.cost, "")) if row[1]]

    def _notes(self) -> list[str]:
        notes = [f"The stack temperature is set by {_STACK_LIMITS[self.stack_limit]}."] if self.stack_limit else []
        return notes + self._unmet_notes()

    def _unmet_notes(self) -> list[str]:
        notes = []
        for load, side, better in ((self.unmet_heating, "heating", "hot"), (self.unmet_cooling, "cooling", "cold")):
            if load:
                notes.append(f"No listed utility is {better} enough for {show(load)} {self.gcc.power_unit} of {side}.")
        return notes


def unmet_rows(heating: float, cooling: float, unit: str) -> list[Row]:
    return [row for row in (("UNMET heating", heating, unit), ("UNMET cooling", cooling, unit)) if row[1]]


def place_utilities(gcc: GrandComposite, utilities: Iterable[Utility | Furnace]) -> Placement:
    """Give each utility the largest load that keeps its whole line clear of the curve.

    The coldest hot utility and the hottest cold utility are filled first. If `share(T)` is the part
    of a hot utility's heat that it gives below T, and `room(T)` is the heat flow still left there,

        load = the least of room(T) / share(T)

    Should that order shut out a gliding utility that is needed, the earlier ones make way for it.
    A furnace takes what is left, with the lowest stack temperature that clears the curve.

    Al-Mayyahi, Hoadley and Rangaiah, "CO2 Emissions Targeting for Petroleum Refinery Optimization",
    section 11.1.3.1.

    >>> gcc = GrandComposite([200, 100, 50], [100, 0, 40], 10)
    >>> placed = place_utilities(gcc, [Utility("Steam", 165, kind="hot"), Utility("Water", 20, 30, kind="cold")])
    >>> placed.loads, placed.unmet_heating
    ({'Steam': 60.0, 'Water': 40.0}, 40.0)
    """
    gcc, utilities = as_grand_composite(gcc), as_utilities(utilities)
    lines = _candidates(gcc, utilities)
    t, room, shares = _grid(gcc, lines)
    process_zero, noise = room == 0, 1e-9 * room.max()
    t_stack = limit = efficiency = None
    fuel = 0.0

    for is_hot, end in ((True, 0), (False, -1)):
        side = [i for i, line in enumerate(lines) if line.is_hot == is_hot]
        start = room
        for i in side:
            if not (load := _most(room, shares[i], noise)):
                continue
            lines[i] = lines[i]._replace(load=load)
            if isinstance(furnace := lines[i].utility, Furnace):
                t_stack, limit = _stack(lines[i], furnace, t, room, process_zero)
                lines[i] = lines[i]._replace(t_low=t_stack)
                shares[i] = ((t - lines[i].offset - t_stack) / (furnace.t_flame - t_stack)).clip(0, 1)
                efficiency = furnace.efficiency(t_stack)
                fuel = load / efficiency
            room = _less(room, load * shares[i], noise)
        glides = any(isinstance(lines[i].utility, Utility) and lines[i].t_high > lines[i].t_low for i in side)
        if room[end] and glides and len(side) > 1 and not (is_hot and fuel):
            loads = _make_way(start, shares[side])
            if loads.sum() > start[end] - room[end] + 1e3 * noise:
                room = _less(start, loads @ shares[side], 1e3 * noise)
                for i, load in zip(side, loads.tolist(), strict=True):
                    lines[i] = lines[i]._replace(load=load)

    order = [utility.name for utility in utilities]
    listed = sorted(lines, key=lambda line: order.index(line.utility.name))
    used, raised = ({line.utility.name: line.load for line in listed if line.is_hot == hot} for hot in (True, False))
    # Steam that the process raises for a main is neither charged nor credited.
    bought = [
        (line.utility, fuel if isinstance(line.utility, Furnace) else line.load)
        for line in lines
        if line.is_hot or line.utility.kind == "cold"
    ]
    return Placement(
        gcc=gcc,
        loads=FrozenDict({name: used.get(name, 0.0) + raised.get(name, 0.0) for name in order}),
        used=FrozenDict(used),
        raised=FrozenDict(raised),
        unmet_heating=float(room[0]),
        unmet_cooling=float(room[-1]),
        utility_pinches=_utility_pinches(t, room, process_zero, lines, shares),
        t_stack=t_stack,
        stack_limit=limit,
        efficiency=efficiency,
        fuel=fuel,
        co2=sum((emitted(load, utility.co2, gcc.power_unit) for utility, load in bought), 0.0),
        cost=sum((load * utility.price for utility, load in bought), 0.0),
        _lines=tuple(lines),
    )


def _candidates(gcc: GrandComposite, utilities: Sequence[Utility | Furnace]) -> list[Line]:
    """Every way in which the utilities can act, in the order of filling. The cheaper of two equals goes first."""
    lines = []
    for utility in utilities:
        gap = contribution(utility, gcc.dt_min)
        if isinstance(utility, Furnace):
            if gcc.temperature_unit != "°C" and utility.t_ambient == 25:
                raise InputError(
                    f"Furnace {utility.name!r}: its default temperatures are in °C, but the curve is in "
                    f"{gcc.temperature_unit}. Give t_flame and t_ambient in that unit."
                )
            # Its stack is not known yet. A sliver below the flame finds all the heat that it can reach.
            lines.append(Line(utility, True, utility.t_flame, utility.t_flame - 1e-3, -gap))
            continue
        for is_hot in sides(utility):
            lines.append(Line(utility, is_hot, utility.t_high, utility.t_low, -gap if is_hot else gap))

    def rank(line: Line) -> tuple[float, float, float, str]:
        high, low = line.t_high + line.offset, line.t_low + line.offset
        return *((high, low) if line.is_hot else (-low, -high)), line.utility.price, line.utility.name

    return sorted(lines, key=rank)


def _grid(gcc: GrandComposite, lines: Sequence[Line]) -> tuple[Floats, Floats, Floats]:
    """Every corner of the curve and of the lines: its temperature, its heat flow, and each line's share.

    A line's share at a corner is the part of its load that it takes out of the flow there.
    """
    highs, lows = ([getattr(line, end) + line.offset for line in lines] for end in ("t_high", "t_low"))
    surplus = np.concatenate([np.zeros(len(lines)), np.diff(gcc.heat)])
    grid = cascade_down(np.append(highs, gcc.temperature[:-1]), np.append(lows, gcc.temperature[1:]), surplus)
    parts, shares = spread(grid, len(lines)), np.zeros((len(lines), len(grid.points)))
    hot = np.array([line.is_hot for line in lines], dtype=bool)
    shares[hot, :-1] = parts[hot, ::-1].cumsum(axis=1)[:, ::-1]  # what a hot line gives below the corner
    shares[~hot, 1:] = parts[~hot].cumsum(axis=1)  # what a cold line takes above it
    return temperatures(grid), grid.flow, shares


def _most(room: Floats, share: Floats, noise: float) -> float:
    acts = share > 0
    load = float((room[acts] / share[acts]).min())
    return load if load > noise else 0.0


def _less(room: Floats, taken: Floats, noise: float) -> Floats:
    left = room - taken
    left[left <= noise] = 0.0
    return left


def _stack(line: Line, furnace: Furnace, t: Floats, room: Floats, process_zero: np.ndarray) -> tuple[float, str]:
    """The stack's real temperature, and what sets it."""
    shifted, point = lowest_stack(t, room, line.load, furnace.t_flame + line.offset)
    is_pinch = process_zero[point] and not process_zero[point:].all()
    on_curve = "pinch" if is_pinch else "utility pinch" if room[point] == 0 and not process_zero[point] else "corner"
    limits = [(shifted - line.offset, on_curve), (furnace.t_ambient, "ambient")]
    if furnace.t_dew is not None:
        limits.append((furnace.t_dew, "dew point"))
    return max(limits, key=lambda limit: limit[0])


def _make_way(room: Floats, shares: Floats) -> Floats:
    """The loads that serve the most heat in all, and after that fill each utility in its turn."""
    from scipy.optimize import linprog

    scale, n = room.max(), len(shares)
    rows, bounds = list(shares.T), list(room / scale)
    for aim in (np.ones(n), *np.eye(n)):
        best = linprog(-aim, A_ub=rows, b_ub=bounds)
        rows.append(-aim)
        bounds.append(best.fun + 1e-12)
    return np.where(best.x > 1e-9, best.x, 0.0) * scale


def _utility_pinches(
    t: Floats, room: Floats, process_zero: np.ndarray, lines: Sequence[Line], shares: Floats
) -> tuple[float, ...]:
    """Where the utilities have closed the cascade, with some of their heat on either side."""
    between = np.zeros(len(t), dtype=bool)
    for is_hot, end in ((True, 0), (False, -1)):
        taken = np.array([line.load * (line.is_hot == is_hot) for line in lines]) @ shares
        between |= (taken > 0) & (taken < (taken[end] + room[end]) * (1 - 1e-9))
    return tuple(sorted(set(t[between & (room == 0) & ~process_zero].tolist()), reverse=True))

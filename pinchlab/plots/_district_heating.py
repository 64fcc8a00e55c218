"""The recoverable fraction against the return temperature, and a dispatch over time."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from pinchlab._errors import InputError
from pinchlab.cases.district_heating import Dispatch, System, printed_fraction, recoverable_fraction
from pinchlab.cases.district_heating._system import as_system
from pinchlab.plots._style import GREEN, GREY, GUIDE, INK, NET, ORANGE, PURPLE, axes, frame, key

_PRINTED: dict[str, Any] = {"color": GREY, "linestyle": "--", "linewidth": 1.6}
_CHOICE: dict[str, Any] = {"color": GREEN, "linewidth": 4, "solid_capstyle": "butt"}
_WASTE: dict[str, Any] = {"color": INK, "linewidth": 1.2}
_LAYERS: dict[str, dict[str, Any]] = {
    "recovered": {"facecolor": "#81c784", "edgecolor": GREEN, "linewidth": 0},
    "boiler": {"facecolor": "#ffe0b2", "edgecolor": ORANGE, "hatch": "///", "linewidth": 0},
    "backup": {"facecolor": PURPLE, "edgecolor": PURPLE, "linewidth": 0},
}


def heat_fractions(system: System, *, ax: Axes | None = None) -> Axes:
    """The recoverable fraction ψ against the return temperature, with the printed one and each interval's."""
    system = as_system(system)
    ax = axes(ax)
    frame_fractions(ax, system)
    draw_fractions(ax, system)
    return ax


def heat_dispatch(plan: Dispatch, *, ax: Axes | None = None) -> Axes:
    """Where a district's heat comes from in each step, from the result of `district_heating.dispatch`."""
    if not isinstance(plan, Dispatch):
        raise InputError(f"plan is of type {type(plan).__name__}. Give the result of district_heating.dispatch(...).")
    ax = axes(ax, (9, 4.4))
    frame_dispatch(ax, plan.system)
    draw_dispatch(ax, plan)
    return ax


def _return_range(system: System) -> tuple[float, float]:
    warmest = system.returns[-1].high
    return system.returns[0].low - 10, (warmest + system.t_supply) / 2


def frame_fractions(ax: Axes, system: System) -> None:
    frame(ax, "Recoverable fraction", "Return temperature (°C)", "ψ", _return_range(system), [0, 1])
    ax.set_ylim(-0.05, 2)
    ax.axhline(1, **GUIDE)
    key(ax, {"Correct": NET, "Printed": _PRINTED, "Intervals": _CHOICE})


def draw_fractions(ax: Axes, system: System) -> None:
    stack, returns = system.electrolyser, np.linspace(*_return_range(system), 200)
    returns = returns[returns < system.t_supply]
    for row in system.intervals.itertuples():
        ax.plot([row.low, row.high], [row.psi] * 2, marker="|", **_CHOICE)
    for fraction, style in ((printed_fraction, _PRINTED), (recoverable_fraction, NET)):
        values = [fraction(stack.t_hot, stack.t_cold, system.t_supply, t, system.dt_min) for t in returns]
        ax.plot(returns, values, **style)


def frame_dispatch(ax: Axes, system: System) -> None:
    load = np.sum([np.multiply(hub.demand, 1 + hub.loss) for hub in system.hubs], axis=0)
    top, end = max(load.max(), system.electrolyser.to_frame()["waste_heat"].max()) or 1.0, len(load) * system.step
    frame(ax, "Where the heat comes from", "Time (h)", "Heat (kW)", [0, end], [0, top])
    ax.set(xlim=(0, end), ylim=(0, 1.08 * top))
    key(ax, {name.capitalize(): Patch(**style) for name, style in _LAYERS.items()} | {"Waste heat": _WASTE})


def draw_dispatch(ax: Axes, plan: Dispatch) -> None:
    schedule = plan.schedule
    edges, below = np.arange(len(schedule) + 1) * plan.system.step, np.zeros(len(schedule))
    for name, style in _LAYERS.items():
        above = below + schedule[name].to_numpy()
        ax.stairs(above, edges, baseline=below, fill=True, **style)
        below = above
    ax.stairs(schedule["waste_heat"].to_numpy(), edges, baseline=None, zorder=3, **_WASTE)

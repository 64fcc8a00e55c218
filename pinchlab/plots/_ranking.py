"""A PROMETHEE ranking, with what each criterion adds to it."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch, Rectangle

from pinchlab._errors import InputError
from pinchlab.optimize._ranking import Ranking
from pinchlab.plots import _style as style

_COLOURS = ("#ef9a9a", "#ffe082", "#90caf9", "#a5d6a7", "#ce93d8", "#bdbdbd")
_HATCHES = ("//", "", "..", "\\\\", "xx")
_NET: dict[str, Any] = {
    "color": style.INK,
    "marker": "D",
    "markersize": 8,
    "markeredgecolor": "white",
    "linestyle": "none",
}


def ranking(result: Ranking, ax: Axes | None = None) -> Axes:
    """Each alternative's net flow and rank, over bars for the criteria that count for and against it."""
    if not isinstance(result, Ranking):
        raise InputError(f"result is of type {type(result).__name__}. Give what optimize.promethee(...) returns.")
    ax = style.axes(ax, (7.2, height(result)))
    frame_ranking(ax, result)
    draw_ranking(ax, result)
    return ax


def height(result: Ranking) -> float:
    """Inches enough for every row and the legend."""
    return 1.8 + 0.45 * len(result.table) + 0.25 * (len(result.weights) // 4)


def frame_ranking(ax: Axes, result: Ranking) -> None:
    """All that the weights do not change. The rows keep the order in which they were given."""
    names = result.contributions.index
    style.frame(ax, "PROMETHEE II ranking", "Net flow φ (from -1 to 1)", "", [-1, 1], [0, 1])
    ax.set_yticks(range(len(names)), [style.plain(name) for name in names])
    ax.set(xlim=(-1.05, 1.3), ylim=(len(names) - 0.4, -0.6), xticks=[-1, -0.5, 0, 0.5, 1])
    ax.axvline(0, **style.GUIDE)
    style.key(ax, {name: Patch(**_fill(j)) for j, name in enumerate(result.weights)} | {"Net flow φ": _NET})


def draw_ranking(ax: Axes, result: Ranking) -> None:
    """The bars, the net flows and the ranks."""
    parts = result.contributions
    table, rows = result.table.loc[parts.index], np.arange(len(parts))
    right, left = np.zeros(len(parts)), np.zeros(len(parts))
    for j, part in enumerate(parts.to_numpy().T):
        for row in np.flatnonzero(part).tolist():
            start = right[row] if part[row] > 0 else left[row]
            ax.add_patch(Rectangle((start, row - 0.3), part[row], 0.6, **_fill(j)))
        right, left = right + part.clip(min=0), left + part.clip(max=0)
    ax.plot(table["phi"].to_numpy(), rows, **_NET)
    for row, rank in enumerate(table["rank"]):
        ax.text(1.29, row, f"rank {rank}", ha="right", va="center", weight="bold" if rank == 1 else "normal")


def _fill(j: int) -> dict[str, Any]:
    colour, hatch = _COLOURS[j % len(_COLOURS)], _HATCHES[j % len(_HATCHES)]
    return {"facecolor": colour, "hatch": hatch, "edgecolor": style.GREY, "linewidth": 0.6}

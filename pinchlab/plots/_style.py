"""The colours, line styles and axes that all figures share."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter
from numpy.typing import ArrayLike

RED, BLUE, GREEN, ORANGE, PURPLE = "#c62828", "#1565c0", "#2e7d32", "#c75b00", "#6a3d9a"
INK, GREY, PALE = "#212121", "#757575", "#e0e0e0"

# Hot and cold differ in line style as well as colour, for readers who cannot tell red from blue.
HOT: dict[str, Any] = {"color": RED, "linestyle": "-", "linewidth": 2.2}
COLD: dict[str, Any] = {"color": BLUE, "linestyle": (0, (4, 1.2)), "linewidth": 2.2}
NET: dict[str, Any] = {"color": INK, "linestyle": "-", "linewidth": 2.0}
GUIDE: dict[str, Any] = {"color": GREY, "linestyle": ":", "linewidth": 1.0}


def plain(text: str) -> str:
    """Keep a user's text as text: Matplotlib would read what is between dollar signs as mathematics."""
    return str(text).replace("$", r"\$")


def axes(ax: Axes | None, size: tuple[float, float] = (7.2, 4.6)) -> Axes:
    """The axes given, or those of a new figure."""
    if ax is None:
        import matplotlib.pyplot as plt

        ax = plt.subplots(figsize=size, layout="constrained")[1]
    return ax


def frame(ax: Axes, title: str, x_label: str, y_label: str, x: ArrayLike, y: ArrayLike, *, top: float = 0.1) -> None:
    """Title the axes and fix their limits round the values `x` and `y`, with room for labels."""
    ax.set_title(plain(title), loc="left", fontsize=12)
    ax.set(xlabel=plain(x_label), ylabel=plain(y_label), xlim=padded(x, 0.04, 0.06), ylim=padded(y, 0.14, top))
    ax.spines[["top", "right"]].set_visible(False)
    ax.grid(color="#eeeeee", linewidth=0.8)
    ax.set_axisbelow(True)
    if np.abs(x).max() >= 1e4:
        ax.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.0f}"))
        ax.locator_params(axis="x", nbins=5)
    if np.abs(y).max() >= 1e4:
        ax.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.0f}"))


def padded(values: ArrayLike, below: float, above: float) -> tuple[float, float]:
    """The range of `values`, widened by a share of itself at each end."""
    low, high = float(np.min(values)), float(np.max(values))
    span = high - low or abs(high) or 1.0
    return low - below * span, high + above * span


def key(ax: Axes, entries: dict[str, Any]) -> None:
    """A legend under the axes, where it can cover nothing. Each entry is a line style or an artist."""
    from matplotlib.lines import Line2D

    handles = [Line2D([], [], **entry) if isinstance(entry, dict) else entry for entry in entries.values()]
    legend = ax.legend(
        handles,
        ["" for _ in entries],
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        borderaxespad=3.9,
        ncols=min(len(entries), 4),
        frameon=False,
        fontsize=10,
        columnspacing=1.4,
    )
    for text, name in zip(legend.get_texts(), entries, strict=True):
        text.set_text(plain(name))  # set afterwards, since a legend may drop a name that starts with "_"


def bar(ax: Axes, left: float, right: float, y: float, color: str) -> None:
    """A dimension line: how far it is from `left` to `right`."""
    ax.plot([left, right], [y, y], color=color, linewidth=1.4, marker="|", markersize=8, markeredgewidth=1.4)


def arrow(ax: Axes, start: tuple[float, float], end: tuple[float, float], color: str, width: float = 1.5) -> None:
    """An arrow between two points of the data."""
    style = {"arrowstyle": "-|>", "color": color, "linewidth": width, "shrinkA": 0, "shrinkB": 0}
    ax.annotate("", end, start, arrowprops=style, annotation_clip=False).set_in_layout(False)

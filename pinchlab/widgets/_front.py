"""Walk along a Pareto front."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pinchlab.plots._curves import draw_grand, frame_curves
from pinchlab.plots._fronts import fronts
from pinchlab.plots._site import draw_site, frame_site
from pinchlab.plots._style import GREEN
from pinchlab.widgets._base import Explorer, slider

if TYPE_CHECKING:
    from pinchlab.optimize import PinchLoop


class FrontExplorer(Explorer):
    """Slide along a `front` from `pareto_search`, and see each design's curves under the `loop` that made it.

    One process shows its grand composite, and several their site profiles. `.position` is the slider;
    `.design` is the row on show, and `.site` its utilities. The numbers shown are `x`, `y` and the
    other columns that `labels` names.
    """

    def __init__(
        self, front: pd.DataFrame, loop: "PinchLoop", x: str, y: str, *, labels: Mapping[str, str] | None = None
    ) -> None:
        super().__init__()
        self._front, self._x, self._y, self._words = front, x, y, {x: x, y: y} | dict(labels or {})
        self._sites = [loop.site(row) for row in front.to_dict("records")]
        self.position = slider("Along the front", 0, 0, len(front) - 1, 1)
        self._follow(self.position)
        self._start([self.position], (11, 4.6))

    def _frame(self, figure: Figure) -> Sequence[Axes]:
        left, right = figure.subplots(1, 2, width_ratios=[2, 3])
        fronts({"Front": self._front}, self._x, self._y, labels=self._words, ax=left)
        if len(self._sites[0].placements) > 1:
            frame_site(right, "Site profiles and utilities", self._sites)
        else:
            curves = [placed.gcc for site in self._sites for placed in site.placements.values()]
            frame_curves(right, "Grand composite curve", curves, "Shifted temperature")
        return left, right

    def _draw(self, axes: Sequence[Axes]) -> list[str]:
        place = round(self.position.value)
        self.design, self.site = self._front.iloc[place], self._sites[place]
        axes[0].plot(self.design[self._x], self.design[self._y], "o", color=GREEN, markersize=12, alpha=0.7)
        first, *others = self.site.placements.values()
        if others:
            draw_site(axes[1], self.site)
        else:
            draw_grand(axes[1], first.gcc)
        return [
            f"{words}: {self.design[name]:,.{0 if abs(self.design[name]) >= 100 else 1}f}"
            for name, words in self._words.items()
            if name in self.design
        ]

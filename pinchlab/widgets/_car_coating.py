"""An explorer for the drying ovens of a paint shop."""

from collections.abc import Sequence
from dataclasses import replace

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pinchlab._display import show
from pinchlab.cases import car_coating
from pinchlab.heat.composites import composite_curves
from pinchlab.heat.energy_targets import Targets, targets
from pinchlab.heat.grand import grand_composite
from pinchlab.heat.streams import Streams
from pinchlab.plots._curves import draw_composites, draw_grand, frame_curves, key_composites, key_grand
from pinchlab.widgets._base import Explorer, flow, slider

_SOLVENT = sum(oven.solvent for oven in car_coating.OVENS)


def _plant(solvent: float) -> Streams:
    return car_coating.streams(replace(oven, solvent=oven.solvent * solvent / _SOLVENT) for oven in car_coating.OVENS)


class CoatingExplorer(Explorer):
    """Move ΔTmin and the solvent load of the car-coating plant. The ovens keep their shares of the solvent.

    `.dt_min` and `.solvent` (kg/h) are the sliders. `.targets` is the result on show.
    """

    def __init__(self) -> None:
        super().__init__()
        self.dt_min = slider("ΔTmin (K)", 10, 0, 40, 1)
        self.solvent = slider("Toluene (kg/h)", _SOLVENT, 0, 300, 5)
        self.targets: Targets = targets(_plant(_SOLVENT), self.dt_min.value)
        self._follow(self.dt_min, self.solvent)
        self._start([flow(self.dt_min, self.solvent)])

    def _frame(self, figure: Figure) -> Sequence[Axes]:
        left, right = figure.subplots(1, 2)
        plant = _plant(self.solvent.max)
        widest = composite_curves(plant, self.dt_min.max)
        frame_curves(left, "Composite curves", [widest.hot, widest.cold])
        grand = [grand_composite(plant, dt_min) for dt_min in (0, self.dt_min.max)]
        frame_curves(right, "Grand composite curve", grand, "Shifted temperature")
        key_composites(left)
        key_grand(right)
        return [left, right]

    def _draw(self, axes: Sequence[Axes]) -> list[str]:
        plant = _plant(self.solvent.value)
        curves = composite_curves(plant, self.dt_min.value)
        self.targets = curves.targets
        draw_composites(axes[0], curves)
        draw_grand(axes[1], grand_composite(plant, self.dt_min.value))
        settings = [f"ΔTmin {show(self.dt_min.value)} K", f"Toluene {show(self.solvent.value)} kg/h"]
        return [*settings, *self.targets._phrases()]

"""One function for each figure. Each takes `ax=None` and returns the axes that it drew on."""

from pinchlab.plots._cascade import heat_cascade, temperature_intervals
from pinchlab.plots._curves import composite_curves, grand_composite, sweep

__all__ = ["composite_curves", "grand_composite", "heat_cascade", "sweep", "temperature_intervals"]

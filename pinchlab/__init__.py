"""Pinch analysis, one textbook step at a time.

Figures are in `pinchlab.plots`, explorers in `pinchlab.widgets` and example data in
`pinchlab.cases`. Each is loaded when first used, so that `import pinchlab` stays light.
"""

from importlib import import_module
from types import ModuleType

from pinchlab._errors import InfeasibleError, InputError
from pinchlab.files.streams import read_streams
from pinchlab.heat.composites import CompositeCurves, composite_curves
from pinchlab.heat.curve import Curve
from pinchlab.heat.energy_targets import Targets, sweep, targets
from pinchlab.heat.grand import GrandComposite, grand_composite
from pinchlab.heat.problem_table import interval_table, problem_table
from pinchlab.heat.shifting import shift
from pinchlab.heat.streams import Stream, Streams

__version__ = "0.1.0"

__all__ = [
    "CompositeCurves",
    "Curve",
    "GrandComposite",
    "InfeasibleError",
    "InputError",
    "Stream",
    "Streams",
    "Targets",
    "composite_curves",
    "grand_composite",
    "interval_table",
    "problem_table",
    "read_streams",
    "shift",
    "sweep",
    "targets",
]

_ON_DEMAND = ("cases", "plots", "widgets")


def __getattr__(name: str) -> ModuleType:
    if name in _ON_DEMAND:
        return import_module(f"pinchlab.{name}")
    raise AttributeError(f"module 'pinchlab' has no attribute {name!r}")

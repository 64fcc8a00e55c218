"""Example problems and published tables, as CSV files with their credit."""

from pinchlab.cases._catalogue import catalogue, load, path
from pinchlab.cases._printed import compare, printed

__all__ = ["catalogue", "compare", "load", "path", "printed"]

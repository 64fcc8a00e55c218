"""Example problems and published tables, as CSV files with their credit."""

from pinchlab.cases._carbon import carbon_case
from pinchlab.cases._catalogue import catalogue, load, path
from pinchlab.cases._printed import compare, printed

__all__ = ["carbon_case", "catalogue", "compare", "load", "path", "printed"]

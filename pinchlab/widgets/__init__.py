"""Explorers: figures that follow their sliders. End a notebook cell with one to show it."""

from pinchlab.widgets._carbon import CreditExplorer
from pinchlab.widgets._dt_min import DtMinExplorer
from pinchlab.widgets._utilities import SiteExplorer, UtilityExplorer

__all__ = ["CreditExplorer", "DtMinExplorer", "SiteExplorer", "UtilityExplorer"]

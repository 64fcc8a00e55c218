"""Explorers: figures that follow their sliders. End a notebook cell with one to show it."""

from pinchlab.widgets._car_coating import CoatingExplorer
from pinchlab.widgets._carbon import CreditExplorer
from pinchlab.widgets._district_heating import DistrictHeatingExplorer
from pinchlab.widgets._dt_min import DtMinExplorer
from pinchlab.widgets._front import FrontExplorer
from pinchlab.widgets._utilities import SiteExplorer, UtilityExplorer

__all__ = [
    "CoatingExplorer",
    "CreditExplorer",
    "DistrictHeatingExplorer",
    "DtMinExplorer",
    "FrontExplorer",
    "SiteExplorer",
    "UtilityExplorer",
]

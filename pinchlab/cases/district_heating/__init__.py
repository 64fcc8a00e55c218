"""District heating from an electrolyser's waste heat: how much can be recovered, and when to run.

After the background notes of EnergyModelsHeat.jl. Units are °C, kW, kg/h and hours.
"""

from pinchlab.cases.district_heating._dispatch import Dispatch, dispatch
from pinchlab.cases.district_heating._electrolyser import Electrolyser
from pinchlab.cases.district_heating._fraction import printed_fraction, recoverable_fraction
from pinchlab.cases.district_heating._illustrative import illustrative
from pinchlab.cases.district_heating._system import Boiler, Hub, ReturnInterval, System

__all__ = [
    "Boiler",
    "Dispatch",
    "Electrolyser",
    "Hub",
    "ReturnInterval",
    "System",
    "dispatch",
    "illustrative",
    "printed_fraction",
    "recoverable_fraction",
]

"""Carbon credits over time: the pinch method with years for temperature and credits for heat.

After Tan, Bandyopadhyay, Foo, Migo-Sumagang and Aviso, "Pinch Analysis for Temporally Constrained
Carbon Trading".
"""

from pinchlab.carbon._ageing import AgeingTrade, trade_ageing
from pinchlab.carbon._feasibility import is_feasible, why_infeasible
from pinchlab.carbon._flows import Flow
from pinchlab.carbon._trade import Trade, trade

__all__ = ["AgeingTrade", "Flow", "Trade", "is_feasible", "trade", "trade_ageing", "why_infeasible"]

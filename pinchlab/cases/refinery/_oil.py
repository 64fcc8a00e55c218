"""Oil as narrow boiling cuts. A flow of oil is an array of kg/s, one for each cut. Heat is in kW."""

import math
from typing import NamedTuple

import numpy as np

from pinchlab.cascade import Floats
from pinchlab.cases.refinery._parameters import P

KELVIN, ATMOSPHERE, M3_PER_BARREL = 273.15, 101.325, 0.158987
EDGES = np.arange(0.0, 801, 10)
BOILING = (EDGES[:-1] + EDGES[1:]) / 2
_TB = BOILING + KELVIN
_SG = (1.8 * _TB) ** (1 / 3) / P.watson_k
_MOLAR_MASS = P.molar_mass[0] * _TB ** P.molar_mass[1] * _SG ** P.molar_mass[2]
_ENTROPY = P.entropy_constant + np.log(_TB)
_SUMS = np.array([np.ones_like(_SG), 1 / _SG, _SG**-0.5])
_LIGHT, _HEAVY = (np.diff(np.interp(EDGES, P.tbp_temperature, curve)) / 100 for curve in (P.tbp_light, P.tbp_heavy))


class Bulk(NamedTuple):
    """The three sums over an oil's cuts that give its enthalpy, counted from liquid at 0 °C."""

    mass: float  # kg/s
    volume: float  # L/s
    weight: float  # Σ mass / √SG

    @classmethod
    def of(cls, oil: Floats) -> "Bulk":
        return cls(*(_SUMS @ oil).tolist())

    def times(self, share: float) -> "Bulk":
        return Bulk(self.mass * share, self.volume * share, self.weight * share)

    def at_flow(self, m3_per_hour: float) -> "Bulk":
        return self.times(m3_per_hour / 3.6 / self.volume)

    def liquid(self, t: float) -> float:
        return float(self.weight * t * (P.liquid_cp[0] + P.liquid_cp[1] * t / 2))

    def latent(self, t: float) -> float:
        return float(self.volume * (P.latent_heat[0] - P.latent_heat[1] * t))

    def vapour(self, t: float) -> float:
        return self.liquid(t) + self.latent(t)


def blend(light_fraction: float) -> Floats:
    """The crude feed, with this share by volume of the light crude."""
    litres = P.crude_rate * M3_PER_BARREL * 1000 / 86400
    return litres * (light_fraction * _LIGHT + (1 - light_fraction) * _HEAVY) * _SG


def flash(oil: Floats, t: float, pressure: float, steam: float) -> Floats:
    """The vapour at equilibrium, by Raoult's law, with `steam` (kg/s) lowering the oil's partial pressure.

    ln(K × pressure / 1 atm) = ΔS/R × (1 - Tb / T),   vapour / liquid = K × (V + steam) / L for each cut
    """
    k = np.exp(_ENTROPY * (1 - _TB / (t + KELVIN))) * (ATMOSPHERE / pressure)
    moles, inert = oil / _MOLAR_MASS, steam / 18.015
    total, log_ratio = moles.sum(), 0.5
    for _ in range(50):  # Newton's method on ln((V + steam) / L)
        share = 1 - 1 / (1 + k * math.exp(log_ratio))
        vapour, slope = moles @ share, moles @ (share - share * share)
        miss = math.log((vapour + inert) / (total - vapour)) - log_ratio
        if abs(miss) < 1e-9:
            return oil * share
        log_ratio += max(-1.0, min(1.0, miss / (1 - slope / (vapour + inert) - slope / (total - vapour))))
    raise ArithmeticError(f"The flash at {t:g} °C did not converge.")


def without_heaviest(oil: Floats, litres: float) -> Floats:
    """What is left of `oil` when so many L/s of its heaviest cuts are taken away."""
    volume = oil / _SG
    return np.minimum(volume[::-1].cumsum()[::-1] - litres, volume).clip(min=0) * _SG


def blur(t_cut: float, stages: float) -> float:
    """The width in K of a split, from Fenske's equation: top / bottom = exp((T_cut - Tb) / width)."""
    t = t_cut + KELVIN
    return float(t / ((P.entropy_constant + math.log(t)) * stages))


def useful(reflux: float) -> float:
    """The share of a stage's separating power that is left at this reflux or boil-up ratio."""
    reflux = max(reflux, P.least_reflux / 10)
    return reflux / (1 + reflux)


def top_product(oil: Floats, end_point: float, stages: float) -> Floats:
    """The largest top product whose 95 % point (ASTM D86) is `end_point`. A sharper split gives more."""
    t95 = P.d86_95[0] * (end_point + KELVIN) ** P.d86_95[1] - KELVIN
    excess = oil / _SG * (((EDGES[1:] - t95) / 10).clip(0, 1) - 0.05)
    width = blur(end_point, stages)
    heaviness, shift = np.exp(((BOILING - t95) / width).clip(max=200)), 0.0
    for _ in range(50):  # Newton's method on the cut point, in widths from the end point
        share = 1 / (1 + heaviness * math.exp(-shift))
        miss, slope = excess @ share, excess @ (share - share * share)
        if abs(miss) < 1e-8:
            return oil * share
        shift -= max(-1.0, min(1.0, miss / slope)) if slope > 0 else math.copysign(1, miss)
    raise ArithmeticError(f"No product with a 95 % point of {end_point:g} °C can be made.")


def gap(heavier: Floats, end_point: float) -> float:
    """The 5 % point of a product less the 95 % point of the one above it, in K (ASTM D86)."""
    so_far = (heavier / _SG).cumsum()
    t5 = float(np.interp(0.05 * so_far[-1], so_far, EDGES[1:])) + KELVIN
    return float(sum((t5 / a) ** (1 / b) for a, b in (P.d86_start, P.d86_10)) / 2 - KELVIN - end_point)

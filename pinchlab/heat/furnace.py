"""The fired heater: a hot utility that cools from its flame to its stack, and loses the rest."""

from dataclasses import KW_ONLY, dataclass
from typing import ClassVar

import numpy as np

from pinchlab._errors import InputError, named, not_negative, number
from pinchlab.cascade import Floats


@dataclass(frozen=True)
class Furnace:
    """A furnace whose flue gas has a constant CP, from the theoretical flame temperature down.

    The stack may not be colder than the acid dew point, `t_dew`. `dt_min` is the whole approach
    between flue gas and process. `price` and `co2` (kg per MWh) are those of the *fuel*.
    """

    name: str
    _: KW_ONLY
    t_flame: float = 1800
    t_ambient: float = 25
    t_dew: float | None = None
    dt_min: float | None = None
    price: float = 0
    co2: float = 0

    kind: ClassVar[str] = "hot"

    def __post_init__(self) -> None:
        fields = vars(self)
        fields["name"] = named(self.name, "furnace")
        owner = f"Furnace {self.name!r}"
        for field in ("t_flame", "t_ambient", "price", "co2"):
            fields[field] = number(fields[field], field, owner)
        for field, check in (("t_dew", number), ("dt_min", not_negative)):
            if fields[field] is not None:
                fields[field] = check(fields[field], field, owner)
        for field in ("t_ambient", "t_dew"):
            if fields[field] is not None and fields[field] >= self.t_flame:
                raise InputError(f"{owner}: {field} is {fields[field]:g}. It must be below t_flame, {self.t_flame:g}.")

    def efficiency(self, t_stack: float) -> float:
        """The share of the fuel's heat that reaches the process.

            η = (T_flame - T_stack) / (T_flame - T_ambient)

        Al-Mayyahi, Hoadley and Rangaiah, "CO2 Emissions Targeting for Petroleum Refinery
        Optimization", equation 11.6.

        >>> Furnace("F").efficiency(380)
        0.8
        """
        t_stack = number(t_stack, "t_stack", f"Furnace {self.name!r}")
        if not self.t_ambient <= t_stack <= self.t_flame:
            raise InputError(f"Furnace {self.name!r}: t_stack is {t_stack:g}. Give one between t_ambient and t_flame.")
        return (self.t_flame - t_stack) / (self.t_flame - self.t_ambient)


def lowest_stack(t: Floats, room: Floats, duty: float, t_flame: float) -> tuple[float, int]:
    """The coldest end of a line from (duty, t_flame) to zero heat that clears every (room, t).

    The line through one point meets the axis at

        T_stack = T - room × (T_flame - T) / (duty - room)

    and the hottest such stack clears them all. Returns it, and the index of the point that sets it.
    """
    binds = (room < duty * (1 - 1e-9)) & (t < t_flame)
    stacks = np.where(binds, t - room * (t_flame - t) / np.where(binds, duty - room, 1), -np.inf)
    return float(stacks.max()), int(stacks.argmax())

"""A linear programme that is written down by name, so that it can be read as well as solved."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.optimize import linprog

from pinchlab._display import Result, Row, show
from pinchlab._errors import InputError
from pinchlab.cascade import Floats

Key = tuple[Any, ...]
"""A kind of variable or constraint, followed by its indices."""


class Solution(NamedTuple):
    values: dict[Key, float]
    duals: dict[Key, float]
    """How much the least cost rises with each constraint's right-hand side."""


class LinearProgramme(Result):
    """Minimise `cost` · x, subject to `matrix` x = `rhs` and x ≥ 0."""

    def __init__(self) -> None:
        self._rows_at: dict[Key, int] = {}
        self._rhs: list[float] = []
        self._keys: list[Key] = []
        self._costs: list[float] = []
        self._limits: list[float] = []
        self._entries: list[tuple[float, int, int]] = []

    def _constraint(self, key: Key, rhs: float) -> None:
        self._rows_at[key] = len(self._rhs)
        self._rhs.append(rhs)

    def _variable(self, key: Key, terms: Iterable[tuple[Key, float]], cost: float = 0, limit: float = np.inf) -> None:
        """Add a variable, with its coefficient in each constraint that it enters."""
        column = len(self._keys)
        self._entries += [(value, self._rows_at[row], column) for row, value in terms]
        self._keys.append(key)
        self._costs.append(cost)
        self._limits.append(limit)

    @cached_property
    def matrix(self) -> Any:
        """The constraints' coefficients, as a SciPy sparse array."""
        values, rows, columns = zip(*self._entries, strict=True)
        return sparse.csr_array((values, (rows, columns)), shape=(len(self._rhs), len(self._keys)), dtype=float)

    @property
    def cost(self) -> pd.Series:
        """Each variable's cost, by name."""
        return pd.Series(self._costs, index=list(map(_name, self._keys)), dtype=float)

    @property
    def rhs(self) -> pd.Series:
        """Each constraint's right-hand side, by name."""
        return pd.Series(self._rhs, index=list(map(_name, self._rows_at)), dtype=float)

    def to_frame(self) -> pd.DataFrame:
        """The whole programme as a table: a row for each constraint and for the cost, a column for each variable."""
        table = pd.DataFrame(self.matrix.toarray(), index=self.rhs.index, columns=self.cost.index)
        return pd.concat([table.assign(rhs=self.rhs), self.cost.to_frame("cost").T])

    def equations(self) -> list[str]:
        """The objective and each constraint, written out."""

        def written(coefficients: Floats) -> str:
            terms = [
                f"{'-' if c < 0 else '+'} {'' if abs(c) == 1 else show(abs(c)) + ' '}{_name(self._keys[j])}"
                for j, c in zip(np.flatnonzero(coefficients), coefficients[coefficients != 0], strict=True)
            ]
            return " ".join(terms).removeprefix("+ ") or "0"

        rows = (
            f"{name}: {written(self.matrix[[i]].toarray()[0])} = {show(b)}"
            for i, (name, b) in enumerate(self.rhs.items())
        )
        return [f"minimise {written(np.array(self._costs))}", *rows]

    def _solve(self, tie_break: Iterable[Key] = ()) -> Solution | None:
        """The optimum, or None if there is none. Among equal optima, the `tie_break` variables are made least."""
        # The solver's tolerances are absolute, so bring both the loads and the costs near to one.
        rhs, cost = np.array(self._rhs), np.array(self._costs)
        size, price = np.abs(rhs).max() / 1e3 or 1.0, np.abs(cost).max() or 1.0
        bounds = np.column_stack([np.zeros(len(cost)), np.array(self._limits) / size])
        problem = {"A_eq": self.matrix, "b_eq": rhs / size, "bounds": bounds}
        best = linprog(cost / price, **problem, options={"dual_feasibility_tolerance": 1e-10})
        if best.status == 3:
            raise InputError(
                "The prices allow an endless profit: heat can be bought from one utility and sold to a colder one "
                "for more. Check the negative prices."
            )
        if best.status != 0:
            return None
        x = best.x
        if wanted := set(tie_break):
            # A variable with a positive reduced cost is zero in every optimum, so fixing those keeps the cost.
            bounds[best.lower.marginals > 1e-10, 1] = 0
            again = linprog([key in wanted for key in self._keys], **problem)
            x = again.x if again.success else x
        values = np.where(x > 1e-8, x, 0.0) * size
        duals = (best.eqlin.marginals.round(10) * price + 0.0).tolist()
        return Solution(
            dict(zip(self._keys, values.tolist(), strict=True)), dict(zip(self._rows_at, duals, strict=True))
        )

    def _title(self) -> str:
        return "Linear programme"

    def _rows(self) -> list[Row]:
        return [("Variables", len(self._keys), ""), ("Constraints", len(self._rhs), "")]


def _name(key: Key) -> str:
    return f"{key[0]}[{', '.join(map(str, key[1:]))}]"

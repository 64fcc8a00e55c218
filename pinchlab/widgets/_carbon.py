"""The carbon-credit explorer."""

import math
from collections.abc import Iterable, Mapping, Sequence

import ipywidgets
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pinchlab._display import unique_names
from pinchlab._errors import InputError
from pinchlab.carbon import Flow, Trade, trade
from pinchlab.cases import carbon_case
from pinchlab.plots._carbon import draw_credits, frame_credits, key_credits
from pinchlab.plots._matrix import draw_matrix, frame_matrix
from pinchlab.plots._style import BLUE, RED
from pinchlab.widgets._base import Explorer, flow, slider, untypeset

_MOST_PARTIES = 20


class CreditExplorer(Explorer):
    """Drag each party's time window and rate, and watch the curves, the targets and the allocation.

    `problems` maps a title to a (sources, demands) pair; without it, the paper's three case studies
    are offered. `.case` is the choice among them. `.windows[name]` and `.rates[name]` are a party's
    sliders (for a lot, the second is its load), and `.trade` is the result on show.
    """

    def __init__(
        self, problems: Mapping[str, tuple[Iterable[Flow], Iterable[Flow]]] | None = None, *, unit: str = "kt"
    ) -> None:
        super().__init__()
        if problems is None:
            problems = {f"Case study {number}": carbon_case(number) for number in (1, 2, 3)}
        if not isinstance(problems, Mapping) or not problems:
            raise InputError("problems must map titles to parties, as in {'My trade': (sources, demands)}.")
        self._problems = {title: trade(*parties, unit=unit) for title, parties in problems.items()}
        for title, problem in self._problems.items():
            if not 0 < len(problem.sources + problem.demands) <= _MOST_PARTIES:
                raise InputError(f"{title!r} must have from 1 to {_MOST_PARTIES} parties, to give each its sliders.")
        self.case = ipywidgets.Dropdown(
            options=list(problems), description="Problem", style={"description_width": "8em"}
        )
        self.case.observe(self._choose, "value")
        self._rows = ipywidgets.VBox()
        self._add_sliders()
        self._start([self.case, self._rows])

    def _choose(self, _change: object) -> None:
        self._add_sliders()
        self._reframe()

    def _add_sliders(self) -> None:
        self._chosen: Trade = self._problems[self.case.value]
        self.trade = chosen = self._chosen
        flows = chosen.sources + chosen.demands
        first, last = math.floor(min(f.start for f in flows)), math.ceil(max(f.end for f in flows))
        self._years = first, last + max(2, (last - first) // 4)
        self._names = unique_names(party.name for party in flows)
        self.windows: dict[str, ipywidgets.FloatRangeSlider] = {}
        self.rates: dict[str, ipywidgets.FloatSlider] = {}
        for i, (name, party) in enumerate(zip(self._names, flows, strict=True)):
            is_lot = party.start == party.end
            amount = party.load if is_lot else party.rate
            step = 10 ** math.floor(math.log10(amount or 1) - 0.7)
            self.rates[name] = slider(f"{chosen.unit}{'' if is_lot else ' a year'}", amount, 0, 2 * amount or 1, step)
            self.rates[name].layout.width, self.rates[name].style.description_width = "340px", "5em"
            self.windows[name] = ipywidgets.FloatRangeSlider(
                value=(party.start, party.end),
                min=self._years[0],
                max=self._years[1],
                step=0.5,
                description=untypeset(name),
                readout_format=".1f",
                style={"description_width": "8em", "handle_color": RED if i < len(chosen.sources) else BLUE},
                layout={"width": "540px"},
            )
            self._follow(self.windows[name], self.rates[name])
        self._rows.children = [flow(self.windows[name], self.rates[name]) for name in self._names]

    def _moved(self, name: str, party: Flow) -> Flow:
        """The party in its new window, keeping the pattern of its rate."""
        (start, end), amount = self.windows[name].value, self.rates[name].value
        if party.start == party.end:
            return Flow(party.name, start, end, load=amount)
        stretch, load = (end - start) / (party.end - party.start), amount * (end - start)
        shares = [part / party.load if party.load else 1 / len(party.periods) for *_, part in party.periods]
        parts = (
            Flow(name, start + (a - party.start) * stretch, start + (b - party.start) * stretch, load=load * share)
            for (a, b, _), share in zip(party.periods, shares, strict=True)
        )
        return Flow.join(party.name, parts)

    def _outgrown(self) -> bool:
        chosen = self._chosen
        flows = [self._moved(*party) for party in zip(self._names, chosen.sources + chosen.demands, strict=True)]
        self.trade = trade(flows[: len(chosen.sources)], flows[len(chosen.sources) :], unit=chosen.unit)
        return self._width() > self._room

    def _width(self) -> float:
        return self.trade.external + self.trade.traded + self.trade.surplus

    def _frame(self, figure: Figure) -> Sequence[Axes]:
        left, right = figure.subplots(1, 2, width_ratios=[3, 2])
        self._room = 1.4 * self._width()
        frame_credits(left, "Credit composite curves", self.trade.unit, self._room, self._years)
        key_credits(left)
        matrix = self.trade.allocation
        frame_matrix(right, list(matrix.index), list(matrix.columns), self.trade.unit)
        return left, right

    def _draw(self, axes: Sequence[Axes]) -> list[str]:
        draw_credits(axes[0], self.trade)
        draw_matrix(axes[1], self.trade.allocation)
        return self.trade._phrases()

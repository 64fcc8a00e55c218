"""Step S6: a dated schedule that meets the targets, in one sweep through time.

A source and a demand that are active together are joined by a *contract* at a steady rate, which
lasts until one of them ends. Any rate left over is *idle*. Idle supply piles up as lots in a stock,
and idle demand is served from that stock, oldest lot first. The outside credits are the oldest lot
of all, so they have gone by the first pinch.

Nothing is touched until it changes, so the number of rows grows with the number of parties, and
not with parties times intervals.
"""

import math
from collections import OrderedDict, deque
from dataclasses import dataclass, field

from pinchlab.carbon._flows import Market

Delivery = tuple[int, int, float, float, float, float, float]
"""The allocation's row and column, the amount, the years of delivery, and the years of making."""


@dataclass(eq=False, slots=True)
class _Party:
    """One period of one party."""

    place: int  # its row or column in the allocation
    is_source: bool
    rate: float
    idle: float = 0.0
    since: float = 0.0
    contracts: "dict[_Party, tuple[float, float]]" = field(default_factory=dict)  # partner: (rate, since)


@dataclass(slots=True)
class _Lot:
    place: int
    amount: float
    made: tuple[float, float]


class _Sweep:
    def __init__(self, external: float, noise: float) -> None:
        self.deliveries: list[Delivery] = []
        self.now, self.noise = 0.0, noise
        self.idle_sources: OrderedDict[_Party, None] = OrderedDict()  # both are ordered sets
        self.idle_demands: OrderedDict[_Party, None] = OrderedDict()
        # A `ready` lot is older than every idle demand. A `fresh` one may not be, and must wait.
        self.ready, self.fresh = deque([_Lot(0, external, (math.nan, math.nan))]), list[_Lot]()
        self.uncommitted = external  # what is ready, less what the idle demands have run up so far
        self.idle_demand_rate = 0.0

    def change_idle(self, party: _Party, change: float) -> None:
        """Settle what the party has made or run up at its old idle rate, and start on a new one."""
        amount, years = party.idle * (self.now - party.since), (party.since, self.now)
        if amount and party.is_source:
            self.fresh.append(_Lot(party.place, amount, years))
        elif amount:
            self.serve(party.place, amount, years)
        old = party.idle
        party.idle, party.since = old + change if old + change > 1e-12 * party.rate else 0.0, self.now
        idle = self.idle_sources if party.is_source else self.idle_demands
        idle.pop(party, None)
        if party.idle:
            idle[party] = None
        if not party.is_source:
            self.idle_demand_rate = self.idle_demand_rate + party.idle - old if idle else 0.0

    def serve(self, column: int, amount: float, years: tuple[float, float]) -> None:
        while amount > self.noise and self.ready:
            lot = self.ready[0]
            taken = min(amount, lot.amount)
            if taken > self.noise:
                self.deliveries.append((lot.place, column, taken, *years, *lot.made))
            amount, lot.amount = amount - taken, lot.amount - taken
            if not lot.amount:
                self.ready.popleft()

    def commit(self, amount: float) -> None:
        """Make sure that `amount` more can be served, from now on, out of lots that are ready."""
        if amount > self.uncommitted + self.noise and self.fresh:
            for party in list(self.idle_demands):
                self.change_idle(party, 0)
        while amount > self.uncommitted + self.noise:
            if not self.fresh:
                oldest = next(iter(self.idle_sources), None)
                if oldest is None or oldest.since == self.now:
                    break
                self.change_idle(oldest, 0)
            self.uncommitted += sum(lot.amount for lot in self.fresh)
            self.ready.extend(self.fresh)
            self.fresh.clear()
        self.uncommitted -= amount

    def close(self, one: _Party, other: _Party) -> float:
        """End the contract between two parties, and return its rate."""
        rate, since = one.contracts.pop(other)
        del other.contracts[one]
        source, demand = (one, other) if one.is_source else (other, one)
        if rate * (self.now - since) > self.noise:
            self.deliveries.append((source.place, demand.place, rate * (self.now - since), *(since, self.now) * 2))
        return rate

    def finish(self, party: _Party) -> None:
        for other in list(party.contracts):
            self.change_idle(other, self.close(party, other))
        self.change_idle(party, -party.idle)

    def match(self) -> None:
        """Join idle sources to idle demands until only one kind is left."""
        while self.idle_sources and self.idle_demands:
            # The newest first, which leaves long idle spells unbroken and so makes fewer rows.
            source, demand = next(reversed(self.idle_sources)), next(reversed(self.idle_demands))
            rate = min(source.idle, demand.idle)
            earlier = self.close(source, demand) if demand in source.contracts else 0.0
            source.contracts[demand] = demand.contracts[source] = (earlier + rate, self.now)
            self.change_idle(source, -rate)
            self.change_idle(demand, -rate)


def schedule(market: Market) -> list[Delivery]:
    """Deliveries that meet every demand as it falls due, with no credit sold before it is made."""
    grid = market.cascade
    sweep = _Sweep(float(grid.flow[0]), noise=1e-15 * float(market.load.sum()))
    years = sorted(set(grid.points.tolist()))
    starting: dict[float, list[_Party]] = {year: [] for year in years}
    ending: dict[float, list[_Party]] = {year: [] for year in years}
    lots: dict[float, list[tuple[int, bool, float]]] = {year: [] for year in years}
    columns = (market.party, market.is_source, market.load, grid.points[grid.first], grid.points[grid.last])
    for number, is_source, load, start, end in zip(*(column.tolist() for column in columns), strict=False):
        place = number + 1 if is_source else number - len(market.sources)
        if start == end:
            lots[start].append((place, is_source, load))
        else:
            party = _Party(place, is_source, load / (end - start))
            starting[start].append(party)
            ending[end].append(party)

    for year, next_year in zip(years, [*years[1:], years[-1]], strict=True):
        sweep.now = year
        for party in ending[year]:
            sweep.finish(party)
        for party in starting[year]:
            sweep.change_idle(party, party.rate)
        sweep.match()
        for place, is_source, load in lots[year]:  # the sources come first
            if is_source:
                sweep.fresh.append(_Lot(place, load, (year, year)))
            else:
                sweep.commit(load)
                sweep.serve(place, load, (year, year))
        sweep.commit(sweep.idle_demand_rate * (next_year - year))
    return sweep.deliveries

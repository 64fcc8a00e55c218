"""Targets and a schedule for 10,000 parties: python tests/benchmarks/carbon.py"""

import random
import time

from pinchlab.carbon import Flow, trade


def timed(n, share_of_lots):
    rng = random.Random(n)
    rows = [
        (rng.uniform(2025, 2050), rng.uniform(1, 15) * (rng.random() >= share_of_lots), rng.uniform(1, 99))
        for _ in range(n)
    ]
    times = []
    for _ in range(3):
        start = time.perf_counter()
        flows = [Flow(f"P{i}", year, year + years, load=load) for i, (year, years, load) in enumerate(rows)]
        result = trade(flows[::2], flows[1::2])
        schedule = result.schedule
        times.append(time.perf_counter() - start)
    assert abs(schedule["amount"].sum() / (result.external + result.traded) - 1) < 1e-9
    return min(times), len(schedule)


if __name__ == "__main__":
    for share in (0, 0.2):
        (small, _), (large, rows) = timed(1_000, share), timed(10_000, share)
        print(f"{share:.0%} lots: 10,000 parties take {large:.2f} s, {large / small:.1f} times 1,000; {rows:,} rows")

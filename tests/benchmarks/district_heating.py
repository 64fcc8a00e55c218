"""A week of hourly dispatch, from the system to the schedule: python tests/benchmarks/district_heating.py"""

import time

from pinchlab.cases.district_heating import dispatch, illustrative

if __name__ == "__main__":
    week = illustrative()
    dispatch(illustrative(1))  # loads SciPy
    for name, system in {
        "As given": week,
        "Own hydrogen only": week.replace(fuel_price=None),
        "Negative power prices": week.replace(electricity_price=[p - 0.09 for p in week.electricity_price]),
        "An order of 15,000 kg": week.replace(order=15_000),
    }.items():
        times = []
        for _ in range(3):
            start = time.perf_counter()
            plan = dispatch(system)
            times.append(time.perf_counter() - start)
        print(f"{name}: {min(times):.2f} s, net cost {plan.cost:,.0f}, optimal: {plan.optimal}")

"""Time and memory from plain lists to targets: python tests/benchmarks/targets.py"""

import random
import time
import tracemalloc
from math import isclose

import pina
import pyheatintegration as phi

import pinchlab

DT_MIN = 10


def problem(n):
    rng = random.Random(n)
    spans = [sorted(rng.sample(range(200, 4000), 2), reverse=i % 2 == 0) for i in range(n)]
    return [(f"S{i}", supply / 10, target / 10, rng.uniform(1, 10)) for i, (supply, target) in enumerate(spans)]


def with_pinchlab(rows):
    return pinchlab.targets([pinchlab.Stream(name, a, b, cp=cp) for name, a, b, cp in rows], DT_MIN).hot_utility


def with_pina(rows):
    analyzer = pina.PinchAnalyzer(DT_MIN / 2)
    analyzer.add_streams(*(pina.make_stream(cp * (a - b), a, b) for _, a, b, cp in rows))
    return analyzer.hot_utility_target


def with_pyheatintegration(rows):
    # Its PinchAnalyzer also lays out exchangers. The grand composite is the least that gives the targets.
    streams = [phi.Stream(a, b, cp * abs(a - b), id_=name) for name, a, b, cp in rows]
    return phi.GrandCompositeCurve(streams, DT_MIN).heats[-1]


def best(*jobs):
    """Each job's answer and least time. The jobs take turns, so that a busy spell hits them all."""
    answers, times = [None] * len(jobs), [[] for _ in jobs]
    for _ in range(3):
        for i, (function, rows) in enumerate(jobs):
            turn_ends = time.perf_counter() + 0.7
            while (start := time.perf_counter()) < turn_ends:
                answers[i] = function(rows)
                times[i].append(time.perf_counter() - start)
    return [(answer, min(runs)) for answer, runs in zip(answers, times, strict=True)]


if __name__ == "__main__":
    for n in (4, 40, 400):
        peers = (with_pina, with_pyheatintegration)
        (answer, ours), *others = best(*((function, problem(n)) for function in (with_pinchlab, *peers)))
        print(f"{n} streams: {ours * 1e3:.2f} ms")
        for peer, (theirs, seconds) in zip(peers, others, strict=True):
            assert isclose(answer, theirs, rel_tol=1e-6, abs_tol=1e-6), (answer, theirs)
            print(f"  {seconds / ours:,.1f} times as fast as {peer.__name__[5:]}")
    (_, small), (_, large) = best(*((with_pinchlab, problem(n)) for n in (1_000, 10_000)))
    print(f"10,000 streams take {large / small:.1f} times as long as 1,000")
    tracemalloc.start()
    with_pinchlab(problem(100_000))
    print(f"100,000 streams: {tracemalloc.get_traced_memory()[1] / 1e6:.0f} MB allocated at the peak")

"""Units against their target, and design time: python tests/benchmarks/networks.py CASES.jsonl ...

The files are as for matches.py. Problems of more than 20 streams are passed over.
"""

import json
import sys
import time
from pathlib import Path

import pinchlab

if __name__ == "__main__":
    units = target = slowest = count = 0
    for case in (json.loads(line) for file in sys.argv[1:] for line in Path(file).read_text().splitlines()):
        streams = [pinchlab.Stream(**row) for row in case["streams"]]
        if len(streams) <= 20:
            start = time.perf_counter()
            network = pinchlab.design_network(streams, case["dt_min"])
            slowest, count = max(slowest, time.perf_counter() - start), count + 1
            assert network.is_feasible and not network.penalty
            units, target = units + len(network.exchangers), target + pinchlab.unit_target(streams, case["dt_min"])
    print(f"{count} problems: {units} units, target {target} (+{units / target - 1:.1%}); slowest {slowest:.2f} s")

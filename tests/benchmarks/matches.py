"""The fewest matches in 10 s, against the best known: python tests/benchmarks/matches.py CASES.jsonl

Each line of the file is an object with `name`, `dt_min`, `streams` and `utilities` (lists of the
arguments of Stream and Utility), and `expected.best_known_matches`.
"""

import json
import sys
from pathlib import Path

from pinchlab import Stream, Utility, optimize

if __name__ == "__main__":
    for case in map(json.loads, Path(sys.argv[1]).read_text().splitlines()):
        streams, utilities = [Stream(**row) for row in case["streams"]], [Utility(**row) for row in case["utilities"]]
        result = optimize.fewest_matches(streams, case["dt_min"], utilities)
        best_known = case["expected"]["best_known_matches"]
        print(
            f"| {case['name']} | {len(streams)} | {result.count} | {best_known} | {result.lower_bound} |",
            flush=True,
        )

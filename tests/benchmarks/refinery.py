"""Both refinery searches, side by side: python tests/benchmarks/refinery.py"""

import time
from concurrent.futures import ProcessPoolExecutor

from pinchlab.cases import refinery


def timed(integration):
    start = time.perf_counter()
    refinery.search(integration, progress=False)
    return time.perf_counter() - start


if __name__ == "__main__":
    with ProcessPoolExecutor(2) as pool:
        direct, site = pool.map(timed, ["direct", "site"])
    print(f"Direct {direct:.0f} s and site {site:.0f} s, for 10,000 evaluations each")

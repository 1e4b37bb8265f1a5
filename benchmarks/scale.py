"""A large log to a JSON plan, beside Polars reading and sorting it; and the time to start.

python -m benchmarks.scale [--tenfold]
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import polars as pl

from benchmarks.plants import START

ASSETS, COMPONENTS, DAYS = 500, 40, 7300
READ = (
    "import sys, polars as pl;"
    "pl.read_csv(sys.argv[1], try_parse_dates=True).sort('Asset', 'Component', 'Date')"
)
WEAROUT = [sys.executable, "-m", "wearout"]


def write_log(path, assets):
    """Fifty orders for each item, most of which wear out, in order of date."""
    random = np.random.default_rng(1)
    items = assets * COMPONENTS
    shape = np.tile(random.uniform(0.8, 4, COMPONENTS), assets)[:, None]
    times = np.cumsum(random.weibull(shape, (items, 51)), axis=1)
    days = (times[:, :-1] / times[:, -1:] * DAYS).astype(np.int64).ravel()
    item = pl.col("item")
    pl.DataFrame({"day": days, "item": np.repeat(np.arange(items), 50)}).select(
        (pl.lit(START) - pl.duration(days=DAYS - pl.col("day"))).dt.date().alias("Date"),
        pl.format("Machine {}", item // COMPONENTS).alias("Asset"),
        pl.format("Part {}", item % COMPONENTS).alias("Component"),
        pl.lit("Corrective").alias("Work type"),
        pl.Series("Cost", random.lognormal(8, 0.5, len(days)).round(2)),
    ).sort("Date").write_csv(path)


def measured(command, repeats=3):
    """The best wall time in seconds, and the peak memory in GB, of a whole process."""
    best = float("inf")
    for _ in range(repeats):
        started = time.perf_counter()
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        best = min(best, time.perf_counter() - started)
        if status:
            sys.exit(f"{command} failed")
    return best, usage.ru_maxrss / 1e6


def planned(folder, assets, repeats):
    log = str(Path(folder) / "log.csv")
    # In a process of its own, since a child's peak memory starts at its parent's.
    writer = f"from benchmarks.scale import write_log; write_log({log!r}, {assets})"
    subprocess.run([sys.executable, "-c", writer], check=True)
    read, _ = measured([sys.executable, "-c", READ, log], repeats)
    plan, memory = measured([*WEAROUT, "plan", log, "--planned-cost", "500", "--json"], repeats)
    print(
        f"{assets * COMPONENTS * 50:,} orders, {assets * COMPONENTS:,} items: {plan:.1f} s and "
        f"{memory:.2f} GB; Polars {read:.2f} s; ratio {plan / read:.1f}"
    )
    return plan, memory


def main():
    imports, _ = measured([sys.executable, "-c", "import numpy, typer"], 10)
    start, _ = measured([*WEAROUT, "--help"], 10)
    print(f"--help: {start:.3f} s; NumPy and Typer {imports:.3f} s; ratio {start / imports:.2f}")
    with tempfile.TemporaryDirectory() as folder:
        seconds, memory = planned(folder, ASSETS, 3)
        if "--tenfold" in sys.argv:
            more_seconds, more_memory = planned(folder, 10 * ASSETS, 1)
            print(
                f"Tenfold: {more_seconds / seconds:.1f} × time, {more_memory / memory:.1f} × memory"
            )


if __name__ == "__main__":
    main()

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

from benchmarks.messy_logs import PARTS, WORDING
from benchmarks.plants import START

ASSETS, COMPONENTS, DAYS = 500, 40, 7300
MORE_PARTS = (
    "bearing",
    "brake",
    "coupling",
    "idler",
    "slew motor",
    "transmission",
    "tyre",
    "winch",
)
READ = (
    "import sys, polars as pl;"
    "log = pl.read_csv(sys.argv[1], try_parse_dates=True);"
    "log.sort('Asset', 'Component' if 'Component' in log else 'Description', 'Date')"
)
LOGS = {
    "Plain": "write_log",
    "Parts in free text": "write_text_log",
    "Order numbers, hours and planned work": "write_full_log",
}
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


def write_full_log(path, assets):
    """The same, with order numbers, hours, and a quarter of the orders planned."""
    write_log(path, assets)
    log, random = pl.read_csv(path), np.random.default_rng(2)
    kinds = random.choice(["Corrective", "Preventive", "Inspection"], len(log), p=[0.75, 0.2, 0.05])
    down, worked = random.lognormal(1, 0.7, (2, len(log))).round(1)
    more = {"Work type": kinds, "Downtime hours": down, "Labour hours": worked}
    log.with_columns(**more).with_row_index("Work order", offset=4_000_000).write_csv(path)


def write_text_log(path, assets):
    """As many orders, with the part and its side only in the text. One in six is a change-out.

    A third of the texts carry a number, and a tenth a remark from a list of 20,000.
    """
    random = np.random.default_rng(1)
    count = assets * COMPONENTS * 50
    renewed = random.uniform(size=count) < 1 / 6

    def one_of(choices):
        return pl.Series(choices).gather(random.integers(len(choices), size=count))

    def sometimes(words, share):
        return pl.when(pl.Series(random.uniform(size=count) < share)).then(words)

    verbs = {it: one_of(WORDING["plain"][it] + WORDING["terse"][it]) for it in ("failed", "repair")}
    wording = verbs["failed"].zip_with(pl.Series(renewed), verbs["repair"]).str.split("{}")
    words = ["".join(random.choice(list("abcdefghilmnoprstu"), 7)) for _ in range(2000)]
    remarks = [" ".join(["-", *random.choice(words, 2)]) for _ in range(20_000)]
    part = pl.format(
        "{} {}", one_of(["L/H", "R/H", "left", "right"]), one_of([*PARTS, *MORE_PARTS])
    )
    pl.select(
        (pl.lit(START) - pl.duration(days=one_of(range(DAYS)))).dt.date().alias("Date"),
        pl.format("Machine {}", one_of(range(assets))).alias("Asset"),
        pl.concat_str(
            pl.concat_str(wording.list.first(), part, wording.list.last()),
            sometimes(pl.format("ref {}", one_of(range(1000, 900_000))), 1 / 3),
            sometimes(one_of(remarks), 0.1),
            separator=" ",
            ignore_nulls=True,
        ).alias("Description"),
        pl.lit("Corrective").alias("Work type"),
        pl.Series("Cost", random.lognormal(5 + 3.5 * renewed, 0.6).round(2)),
    ).sort("Date").write_csv(path)


def measured(command):
    """The wall time in seconds, and the peak memory in GB, of a whole process."""
    started = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{command} failed")
    return time.perf_counter() - started, usage.ru_maxrss / 1e6


def compared(command, baseline, rounds):
    """Medians of the time, the memory, and their ratios to the baseline's.

    The two take turns, so that a busy machine slows both alike.
    """
    runs = np.array([[measured(it) for it in (command, baseline)] for _ in range(rounds)])
    return *np.median(runs[:, 0], axis=0), *np.median(runs[:, 0] / runs[:, 1], axis=0)


def written(path, write, assets):
    # In a process of its own, since a child's peak memory starts at its parent's.
    writer = f"from benchmarks.scale import {write}; {write}({str(path)!r}, {assets})"
    subprocess.run([sys.executable, "-c", writer], check=True)
    return path


def planning(log):
    return [*WEAROUT, "plan", log, "--planned-cost", "500", "--json"]


def main():
    *_, ratio, _ = compared([*WEAROUT, "--help"], [sys.executable, "-c", "import numpy, typer"], 11)
    print(f"--help: {ratio:.2f} × importing NumPy and Typer")
    with tempfile.TemporaryDirectory() as folder:
        logs = {
            name: written(Path(folder) / f"{write}.csv", write, ASSETS)
            for name, write in LOGS.items()
        }
        for name, log in logs.items():
            reading = [sys.executable, "-c", READ, log]
            seconds, memory, ratio, _ = compared(planning(log), reading, 7)
            print(f"{name}: {seconds:.1f} s, {memory:.2f} GB, {ratio:.1f} × Polars", flush=True)
        if "--tenfold" in sys.argv:
            large = written(Path(folder) / "large.csv", "write_log", 10 * ASSETS)
            seconds, memory, *ratios = compared(planning(large), planning(logs["Plain"]), 3)
            print(
                f"Tenfold: {seconds:.0f} s, {memory:.1f} GB, "
                f"{ratios[0]:.1f} × the time and {ratios[1]:.1f} × the memory"
            )


if __name__ == "__main__":
    main()

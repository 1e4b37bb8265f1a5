"""Running time and failures between services, by the time since the last one.

Time is counted as it was lived, so a service that a failure brings forward only cuts a cycle short.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import polars as pl

from wearout.core.arrays import Floats, Ints
from wearout.planning.services.effect import EDGES
from wearout.planning.services.tasks import Tasks

# Orders this soon after a service are what it found: a share of the interval, within these days.
_FINDINGS, _FINDINGS_DAYS = 0.12, (1, 14)
# The fewest. Shorter strata are biased where failures bring services forward; longer miss drift.
_CYCLES_PER_STRATUM = 24


@dataclass(frozen=True)
class Cycles:
    """`failures` and `exposure` are strata × bands, and `pool` has a value per stratum.

    The rest are per pool. `usual` is its interval, and `found` the orders after each service beyond
    what chance gives. `prices` holds the mean of each amount over its failures.
    """

    failures: Floats
    exposure: Floats
    pool: Ints
    usual: Floats
    dispersion: Floats
    found: Floats
    prices: pl.DataFrame


def cut_cycles(found: Tasks, failures: pl.DataFrame, end: Floats, day: float) -> Cycles:
    """`failures` has asset, at and amounts. `end` is per task; `day` is 1, or 0 with no dates."""
    tasks, visits = found.tasks, found.visits
    task, start = visits["task"].to_numpy(), visits["at"].to_numpy()
    pool = tasks["pool"].to_numpy()[task]
    usual = tasks.group_by("pool").agg(pl.median("interval_now")).sort("pool")["interval_now"]
    scale, pools = usual.to_numpy()[pool], len(usual)
    first, last = np.diff(task, prepend=-1) != 0, np.diff(task, append=-1) != 0
    length = np.where(last, np.maximum(end[task], start), np.roll(start, -1)) - start
    findings = _FINDINGS * scale
    if day:
        findings = np.clip(np.round(findings), *_FINDINGS_DAYS)
    # Neither service's own day counts: which came first on it is not known.
    opens, closes = (findings + day / 2) / scale, (length - day / 2) / scale

    place = np.arange(len(task)) - np.flatnonzero(first)[np.cumsum(first) - 1]
    cycles = np.bincount(task)[task]
    part = place * np.maximum(cycles // _CYCLES_PER_STRATUM, 1) // cycles
    stratum = np.cumsum(first | (np.diff(part, prepend=0) != 0)) - 1
    strata, bands = stratum[-1] + 1, len(EDGES) - 1
    exposure, time = np.zeros((strata, bands)), np.zeros(len(task))
    for band in range(bands):
        inside = (np.minimum(closes, EDGES[band + 1]) - np.maximum(opens, EDGES[band])).clip(0)
        exposure[:, band] = np.bincount(stratum, inside, strata)
        time += inside

    met = _in_cycles(tasks, visits, failures)
    cycle = met["cycle"].to_numpy()
    since = met["at"].to_numpy() - start[cycle]
    age = since / scale[cycle]
    counted = (age > opens[cycle]) & (age < np.minimum(closes[cycle], EDGES[-1]))
    cell = stratum[cycle] * bands + np.searchsorted(EDGES, age, side="right") - 1
    counts = np.bincount(cell[counted], minlength=strata * bands).reshape(strata, bands)
    in_cycle = np.bincount(cycle, counted, len(task)).astype(np.float64)
    rate = counts.sum(axis=1) / np.maximum(exposure.sum(axis=1), 1e-300)

    early = np.bincount(cycle, since <= findings[cycle], len(task))
    beyond_chance = early - rate[stratum] * (findings + day) / scale
    prices = met.drop("asset", "at", "cycle", "task").group_by(pool=pl.Series(pool[cycle])).mean()
    return Cycles(
        counts.astype(np.float64),
        exposure,
        pool[np.diff(stratum, prepend=-1) != 0],
        usual.to_numpy(),
        _dispersion(in_cycle, rate[stratum] * time, stratum, pool, pools),
        np.bincount(pool, beyond_chance) / np.bincount(pool),
        pl.DataFrame({"pool": np.arange(pools)}).join(
            prices, "pool", "left", maintain_order="left"
        ),
    )


def _in_cycles(tasks: pl.DataFrame, visits: pl.DataFrame, failures: pl.DataFrame) -> pl.DataFrame:
    """Each failure once for each task of its asset, with the visit that it followed."""
    starts = visits.select("task", "at").with_row_index("cycle")
    in_order = tasks.select("asset", "task").sort("task")
    pairs = in_order.join(failures.sort("at"), on="asset", maintain_order="left_right")
    return pairs.join_asof(starts, on="at", by="task", check_sortedness=False).drop_nulls("cycle")


def _dispersion(seen: Floats, expected: Floats, stratum: Ints, pool: Ints, pools: int) -> Floats:
    """How much more the cycles' counts scatter than Poisson's: failures come in clusters."""
    share = expected / np.maximum(np.bincount(stratum, expected)[stratum], 1e-300)
    squares = np.bincount(pool, (seen - expected) ** 2, pools)
    return np.maximum(squares / np.maximum(np.bincount(pool, expected * (1 - share), pools), 1), 1)

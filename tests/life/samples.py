"""Seeded lives of each kind of censoring, as the arguments of `fit_life`."""

from importlib.resources import files

import numpy as np
import polars as pl

KINDS = ("complete", "right", "left", "interval", "truncated", "mixed")
EXAMPLES = files("wearout") / "examples"


def weibull_lives(random, size, shape=2.0, scale=100.0):
    return scale * (-np.log1p(-random.random(size))) ** (1 / shape)


def suspended_lives(seed, size, shape=2.0):
    """Times and whether each failed, with about 30% suspended at random."""
    random = np.random.default_rng(seed)
    life, limit = weibull_lives(random, size, shape), 300 * random.random(size)
    return np.minimum(life, limit), life <= limit


def sample(kind, size=60):
    random = np.random.default_rng(KINDS.index(kind))
    life = weibull_lives(random, size)
    limit, entry = 20 + 250 * random.random(size), 60 * random.random(size)
    inspected = 25 * np.floor(life / 25)
    lower, upper, count = life, life, np.ones(size)
    if kind == "left":
        lower, upper = np.where(life < 50, 0, life), np.maximum(life, 50)
    if kind == "interval":
        lower, upper = inspected, inspected + 25
    if kind == "mixed":
        spanned = random.random(size) < 0.5
        lower, upper = np.where(spanned, inspected, life), np.where(spanned, inspected + 25, life)
        count = 1 + np.floor(3 * random.random(size))
    if kind in ("right", "truncated", "mixed"):
        lower, upper = np.where(life > limit, limit, lower), np.where(life > limit, np.inf, upper)
    entry = entry if kind == "truncated" else np.zeros(size)
    columns = {"times": lower, "upper": upper, "count": count, "entry": entry}
    return {name: column[lower >= entry] for name, column in columns.items()}


def spindles():
    table = pl.read_csv(str(EXAMPLES / "furniture" / "lives.csv"))
    return table["hours"].to_numpy(), (table["status"] == "F").to_numpy()

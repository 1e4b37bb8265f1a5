"""Shipyard: repairable machines, criticality and strategy (Tamanna and Rahman, 2022)."""

from pathlib import Path

import numpy as np
import polars as pl

import wearout
from tests.published.figure import Figure

SHIPYARD = Path(wearout.__file__).parent / "examples" / "shipyard"
# A star marks a figure whose printed value does not follow from the printed rows.
UNFOUNDED = "The printed value does not follow from the printed rows."
# The first n failures, observed to T: β and the next failure.
GROWTH = {
    "Overhead crane": (10, 1134, "1.46610", "1210.17"),
    "Air compressor": (8, 560, "1.77358", "598.45"),
    "500-ton press": (9, 305, "1.40804*", "328.70*"),
    "VDF lathe": (7, 541, "1.59259", "588.32"),
    "Roller": (8, 585, "1.05088*", "654.38*"),
}
# All rows: availability, trend p, Weibull shape and scale, criticality and strategy.
ALL_ROWS = {
    "Overhead crane": ("0.9399", "0.082", "1.4591*", "95.492*", "80.00", "major-overhaul"),
    "Air compressor": ("0.8839", "0.186", "1.3981*", "69.469*", "71.67", "major-overhaul"),
    "500-ton press": ("0.8642*", "0.808", "1.2287*", "42.101*", "65.00", "major-overhaul"),
    "VDF lathe": ("0.9334", "0.615", "3.1679", "86.228", "33.33", "fixed-time"),
    "Roller": ("0.9421", "0.770", "2.1850", "81.270", "33.33", "fixed-time"),
}


def figure(name, expected, ours):
    return Figure(name, expected.rstrip("*"), ours, why=UNFOUNDED * expected.endswith("*"))


def figures():
    log = pl.read_csv(SHIPYARD / "log.csv", infer_schema_length=None)
    systems = {each["asset"]: each for each in wearout.growth(SHIPYARD).to_dict()["systems"]}
    items = {each["asset"]: each for each in wearout.plan(SHIPYARD).to_dict()["items"]}
    found, early = [], {}
    for asset, (count, end, *expected) in GROWTH.items():
        rows = log.filter(asset=asset)
        [early[asset]] = wearout.growth(rows.head(count), end=end).to_dict()["systems"]
        gaps = np.diff(rows["cumulative operating days"], prepend=0)
        weibull = wearout.fit_life(gaps, method="rrx", ranks="exact")
        ours = {
            f"β of {count} failures to day {end}": early[asset]["beta"],
            "next failure after those": early[asset]["next_failure"],
            "availability": systems[asset]["availability"],
            "trend p": systems[asset]["trend_p"],
            "Weibull shape of the gaps": weibull.shape,
            "Weibull scale of the gaps": weibull.scale,
            "criticality": items[asset]["criticality"],
            "strategy": items[asset]["policy"]["kind"],
        }
        pairs = zip(ours.items(), [*expected, *ALL_ROWS[asset]], strict=True)
        found += [figure(f"{asset}: {name}", right, value) for (name, value), right in pairs]
    beta, scale = early["Overhead crane"]["beta"], early["Overhead crane"]["lambda"]
    return [
        *found,
        Figure("Overhead crane: failures by day 1200", "10.865", scale * 1200**beta),
        Figure(
            "Overhead crane: intensity at day 1200", "0.0133", scale * beta * 1200 ** (beta - 1)
        ),
    ]

"""Simulated plants whose truth is known, as work-order logs."""

import datetime
from dataclasses import dataclass

import numpy as np
import polars as pl
from scipy import special

START = datetime.datetime(2015, 1, 1)


@dataclass(frozen=True)
class Life:
    """A life distribution. `shape` is the Weibull's, or that of a Weibull of equal scatter."""

    shape: float
    mean: float
    family: str = "weibull"

    def _distribution(self):
        from scipy import stats

        ratio = special.gamma(1 + 2 / self.shape) / special.gamma(1 + 1 / self.shape) ** 2
        if self.family == "lognormal":
            return stats.lognorm(np.sqrt(np.log(ratio)), scale=self.mean / np.sqrt(ratio))
        if self.family == "gamma":
            return stats.gamma(1 / (ratio - 1), scale=self.mean * (ratio - 1))
        return stats.weibull_min(self.shape, scale=self.mean / special.gamma(1 + 1 / self.shape))

    def failure_times(self, random, days):
        count = int(4 * days / self.mean) + 40
        times = np.cumsum(self._distribution().rvs(count, random_state=random))
        return times[times < days]

    def cost_curve(self, cost_ratio):
        """Ages and the true cost per day of replacing at each, with a planned job costing 1."""
        ages = np.concatenate([[0], self.mean * np.geomspace(1e-3, 200, 3000)])
        survival = self._distribution().sf(ages)
        cycle = np.cumsum(np.diff(ages) * (survival[1:] + survival[:-1]) / 2)
        return ages[1:], (survival[1:] + cost_ratio * (1 - survival[1:])) / cycle


def work_orders(failures, installed=True):
    """A log from {(asset, component): failure times in days}."""
    rows = []
    for (asset, component), times in failures.items():
        rows += [(0.0, asset, component, "Installed")] * installed
        rows += [(float(time), asset, component, "Corrective") for time in times]
    frame = pl.DataFrame(rows, ["Date", "Asset", "Component", "Work type"], orient="row")
    date = pl.lit(START) + pl.duration(days=pl.col("Date").ceil().cast(pl.Int64))
    return frame.with_columns(date.dt.date().alias("Date")).sort("Date", maintain_order=True)


def day(days):
    return (START + datetime.timedelta(days=days)).date().isoformat()


def renewal_plant(random, components, assets, days, failures, shapes=(0.8, 4), family="weibull"):
    """Lives by item. Every second component has scales that differ widely between assets."""
    lives = {}
    for component in range(components):
        shape = random.uniform(*shapes)
        mean = days / (failures + 0.4) * random.lognormal(0, 0.2)
        for asset in range(assets):
            own = mean * random.lognormal(0, 0.5 * (component % 2))
            lives[f"Machine {asset + 1}", f"Part {component + 1}"] = Life(shape, own, family)
    return lives


def power_law_times(random, beta, failures, days):
    return np.sort(days * random.uniform(size=random.poisson(failures)) ** (1 / beta))


def fleet(kind, random, items=40, days=2920):
    """Failure times of a "renewal", "constant-rate" or "deteriorating" fleet."""
    times = {}
    for item in range(items):
        failures = 14 * random.lognormal(0, 0.4)
        key = f"Machine {item // 4 + 1}", f"Part {item % 4 + 1}"
        if kind == "renewal":
            times[key] = Life(1.8 + 0.6 * (item % 4), days / failures).failure_times(random, days)
        else:
            beta = 1 if kind == "constant-rate" else 1.5 + 0.3 * (item % 4)
            times[key] = power_law_times(random, beta, failures, days)
    return times

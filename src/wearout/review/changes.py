"""One period against the period before, and which changes are more than chance."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl

from wearout.core.arrays import Floats
from wearout.core.discoveries import discoveries
from wearout.review.chance import SLICES, bunching, excess_chance, means_differ, sliced
from wearout.review.indicators import FIGURES, Level, indicators, losses
from wearout.review.work import Period, Work

_TOTALS = ("failures", "downtime_hours", "cost")
# Each of these is one of the totals, turned over.
_FOLLOWS = {"mtbf_hours": "failures", "availability": "downtime_hours"}
# A period before that the log covers less of than this is too little to compare with.
_LEAST_COVERED = 0.25


@dataclass(frozen=True)
class Comparison:
    """`before` is as long as `now`, unless the log starts within it."""

    work: Work
    now: Period
    before: Period

    def of_plant(self) -> pl.DataFrame:
        """A row per indicator, in the columns of `of_groups` less name and level."""
        both = (self.now, self.before)
        now, before = (indicators(self.work, it, "plant").row(0, named=True) for it in both)
        tests = {it["measure"]: it for it in self._totals("plant").to_dicts()}
        for measure, values in (
            ("mttr_hours", self._repair_times),
            ("planned_share", self._planned_shares),
        ):
            tests[measure] = {"p_value": means_differ(*map(values, both))}
        found = discoveries(np.array([it["p_value"] for it in tests.values()]))
        sure = dict(zip(tests, found.tolist(), strict=True))
        rows = [
            {
                "measure": measure,
                "before": float(before[measure]),
                "now": float(now[measure]),
                "p_value": tests.get(tested, {}).get("p_value", np.nan),
                "rose": tests.get(measure, {}).get("rose", now[measure] > before[measure]),
                "more_than_chance": sure.get(tested, False),
            }
            for measure in FIGURES
            for tested in [_FOLLOWS.get(measure, measure)]
            if now[measure] is not None and before[measure] is not None
        ]
        return pl.DataFrame(rows).fill_nan(None)

    def of_groups(self, levels: Sequence[Level]) -> pl.DataFrame:
        """Groups' totals: name, measure, before, now, p_value, rose, level, more_than_chance."""
        tables = (self._totals(level).with_columns(level=pl.lit(level)) for level in levels)
        table = pl.concat(tables)
        return table.with_columns(more_than_chance=discoveries(table["p_value"].to_numpy()))

    def _totals(self, level: Level) -> pl.DataFrame:
        """What is tested is the rate: the total for each operating hour."""
        both = (self.now, self.before)
        now, before = (indicators(self.work, it, level) for it in both)
        groups = now.join(before, on="name", suffix="_before").sort("name").with_row_index("group")
        hours = groups["operating_hours"], groups["operating_hours_before"]
        share = (hours[0] / (hours[0] + hours[1])).to_numpy()
        rows = pl.concat(
            losses(self.work, period, level)
            .join(groups.select("name", "group"), on="name")
            .with_columns(
                cell=2 * pl.col("group").cast(pl.Int64) + side,
                position=(pl.col("at") - period.start) / period.days,
            )
            for side, period in enumerate(both)
        )
        tables = []
        for measure in _TOTALS:
            late, early = (
                groups[it].cast(pl.Float64).to_numpy().clip(0)
                for it in (measure, f"{measure}_before")
            )
            scatter = _scatter(rows, measure, len(groups))
            up = excess_chance(late, early, share, scatter)
            down = excess_chance(early, late, 1 - share, scatter)
            tables.append(
                groups.select(
                    "name",
                    measure=pl.lit(measure),
                    before=pl.col(f"{measure}_before").cast(pl.Float64),
                    now=pl.col(measure).cast(pl.Float64),
                    p_value=np.minimum(2 * np.minimum(up, down), 1),
                    rose=up < down,
                )
            )
        return pl.concat(tables).drop_nulls(["before", "now"])

    def _repair_times(self, period: Period) -> Floats:
        return losses(self.work, period, "plant").filter("timed")["downtime_hours"].to_numpy()

    def _planned_shares(self, period: Period) -> Floats:
        def efforts(orders: pl.DataFrame) -> Floats:
            at, effort = orders["at"].to_numpy(), orders["effort"].fill_null(0).to_numpy()
            return np.histogram(at, SLICES, (period.start, period.end - 1e-6), weights=effort)[0]

        planned = efforts(self.work.planned)
        total = planned + efforts(self.work.failures)
        return planned[total > 0] / total[total > 0]


def compare(work: Work, now: Period) -> Comparison | None:
    """None where the log has too little before the period, or a hole in either."""
    before = Period(max(now.previous.start, work.whole.start), now.start)
    covered = before.days >= max(_LEAST_COVERED * now.days, 1)
    broken = any(hole.end > before.start and hole.start < now.end for hole in work.holes)
    observed = covered and not broken and work.hours(before).any() and work.hours(now).any()
    return Comparison(work, now, before) if observed else None


def _scatter(rows: pl.DataFrame, measure: str, groups: int) -> Floats:
    """The larger of what the amounts' sizes imply (a compound Poisson), and their bunching."""
    cell, amount = rows["cell"].to_numpy(), rows[measure].fill_null(0).to_numpy().clip(0)
    sums, squares = (np.bincount(cell // 2, amount**power, groups) for power in (1, 2))
    pearson, freedom = (
        it.reshape(groups, 2).sum(axis=1)
        for it in bunching(sliced(cell, rows["position"].to_numpy(), amount, 2 * groups))
    )
    sized = squares / np.maximum(sums, 1e-300)
    # Two degrees of freedom fewer allow for the estimate's own error, as Student's t does.
    return np.where(sums > 0, np.maximum(sized, pearson / np.maximum(freedom - 2, 1)), 1.0)

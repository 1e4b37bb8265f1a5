"""A period's review. Each part is worked out when it is first asked for."""

from __future__ import annotations

import datetime
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import polars as pl

from wearout.core.days import date_of, day_of
from wearout.core.doubts import Doubt
from wearout.core.errors import InputError
from wearout.core.names import UNASSIGNED, WHOLE_ASSET, asset_labels
from wearout.core.wording import NO_PART, percent
from wearout.fmea.history import usual_occurrence_rates
from wearout.histories.model import Histories
from wearout.records.model import Plant
from wearout.review.changes import Comparison, compare
from wearout.review.draft_fmea import draft_modes, loss_measure
from wearout.review.indicators import Level, by_month, indicators, losses
from wearout.review.jack_knife import JackKnife, jack_knife
from wearout.review.repeats import Repeats, repeats_in
from wearout.review.work import Period, Work, gather_work

_YEAR = 365
_DRAFT_SCALE = 10
# Totals are in doubt when more than this share of the failures lack the amount.
_OFTEN_BLANK = 0.2


@dataclass(frozen=True)
class PeriodReview:
    """`asked` is the period that was asked for, of which the log may cover only `period`."""

    study: Plant
    work: Work
    asked: Period | None

    @cached_property
    def period(self) -> Period:
        whole = self.work.whole
        return Period(max((self.asked or whole).start, whole.start), whole.end)

    @property
    def measure(self) -> str:
        """What groups are ranked by: cost, or else downtime, or else failures."""
        return loss_measure(self.work) or "failures"

    @cached_property
    def plant(self) -> dict[str, Any]:
        table = indicators(self.work, self.period, "plant").drop("name")
        return table.row(0, named=True) if len(table) else dict.fromkeys(table.columns)

    @cached_property
    def groups(self) -> dict[Level, pl.DataFrame]:
        """The greatest loss first. A level that the log does not have is left out."""
        has: dict[Level, bool] = {
            "process": self.work.assets["process"].is_not_null().any(),
            "asset": True,
            "part": (self.work.items["component"] != WHOLE_ASSET).any(),
        }
        return {
            level: indicators(self.work, self.period, level).sort(
                self.measure, "failures", descending=True, nulls_last=True, maintain_order=True
            )
            for level in has
            if has[level]
        }

    @property
    def finest(self) -> Level:
        """The level that the charts rank."""
        return "part" if len(self.groups.get("part", ())) > 2 else "asset"

    @cached_property
    def months(self) -> pl.DataFrame:
        return by_month(self.work, self.period)

    @cached_property
    def comparison(self) -> Comparison | None:
        """A review of the whole log compares its last year, or its second half."""
        end, days = self.period.end, min(_YEAR, self.period.days // 2)
        return compare(self.work, self.period if self.asked else Period(end - days, end))

    @cached_property
    def plant_changes(self) -> pl.DataFrame | None:
        return None if self.comparison is None else self.comparison.of_plant()

    @cached_property
    def group_changes(self) -> list[dict[str, Any]]:
        """Only those that are more than chance, the surest first."""
        levels = [level for level, groups in self.groups.items() if len(groups) > 1]
        if self.comparison is None or not levels:
            return []
        changes = self.comparison.of_groups(levels).filter("more_than_chance")
        return changes.sort("p_value", "name").to_dicts()

    @cached_property
    def repeats(self) -> Repeats:
        return repeats_in(self.work, self.period)

    @cached_property
    def jack_knife(self) -> JackKnife | None:
        """By downtime where it is recorded, or else by cost."""
        measure = self.jack_knife_measure
        return None if measure is None else jack_knife(self.groups[self.finest], measure)

    @property
    def jack_knife_measure(self) -> str | None:
        return next((it for it in ("downtime_hours", "cost") if it in self.work.recorded), None)

    @cached_property
    def draft_fmea(self) -> pl.DataFrame:
        scoring = self.study.settings.fmea
        rates = scoring.occurrence_rates or usual_occurrence_rates(scoring.scale or _DRAFT_SCALE)
        return draft_modes(self.work, self.period, rates)

    @cached_property
    def doubts(self) -> list[Doubt]:
        found = []
        if self.asked and self.asked.start < self.period.start:
            began = f"The log's orders begin on {date_of(self.period.start)}, so the review does."
            found.append(Doubt(began, "Export the earlier orders to review them too."))
        failures = self.work.failures.filter("opens", self.period.holds)
        for name, word in (("downtime_hours", "downtime"), ("cost", "cost")):
            blank = failures[name].null_count() / max(len(failures), 1)
            if name in self.work.recorded and blank > _OFTEN_BLANK:
                found.append(
                    Doubt(
                        f"{percent(blank)} of the failures give no {word}, so its totals are low."
                    )
                )
        return found

    @cached_property
    def _asset_labels(self) -> dict[str, str]:
        return asset_labels(self.work.log.assets)

    def labels(self, level: Level, names: Iterable[str]) -> list[str]:
        """Groups' names as a reader knows them."""
        known = self._asset_labels if level == "asset" else {UNASSIGNED: NO_PART}
        return [known.get(name, name) for name in names]

    def orders(self, level: Level = "plant", name: str = "") -> pl.DataFrame:
        """The rows of `Log.orders` behind one group's failures, downtime and cost."""
        rows = losses(self.work, self.period, level).filter(name=name).sort("at")["row"]
        return self.work.log.orders[rows]

    def of_asset(self, name: str) -> PeriodReview:
        return replace(self, work=self.work.of_asset(name))


def review_of(
    study: Plant, histories: Histories, since: datetime.date | None = None
) -> PeriodReview:
    """From `since`, or else the log's first day, to its last day of observation."""
    start = None if since is None else day_of(since)
    work = gather_work(study, histories, start)
    if start is not None and start >= work.whole.end:
        raise InputError(
            f"--from is {since}, after observation ends on {histories.as_of}",
            "Give an earlier date.",
        )
    return PeriodReview(study, work, None if start is None else Period(start, work.whole.end))

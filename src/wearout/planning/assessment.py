"""All that is known of the items before any money is shared out: risks and options."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import polars as pl

from wearout.core import progress
from wearout.core.arrays import Bools, Floats
from wearout.core.errors import InputError, did_you_mean
from wearout.core.names import WHOLE_ASSET, keys_of, name_key
from wearout.core.threads import side_by_side
from wearout.core.wording import listed
from wearout.planning.backups import Backups, backups_of
from wearout.planning.forecast.blend import Forecast, forecast
from wearout.planning.forecast.consequences import Consequences, bookings_of, consequences
from wearout.planning.items import Items
from wearout.planning.policies.menu import Menu, build_menu
from wearout.planning.policies.situation import Situation, Treatment
from wearout.planning.protection import protection_of
from wearout.priorities.criticality import FACTORS, criticality
from wearout.records.model import Plant
from wearout.tables.ledger import Reading
from wearout.trees.reading.solving import solve_trees

if TYPE_CHECKING:
    from wearout.fmea.reading.model import FmeaStudy
    from wearout.trees.reading.solved import SolvedTrees

ItemProbability = Callable[[str | None, str | None], float]


@dataclass(frozen=True)
class Assessment:
    items: Items
    forecast: Forecast
    consequences: Consequences
    situation: Situation
    menu: Menu
    trees: SolvedTrees | None
    backups: Backups

    @property
    def in_service(self) -> Bools:
        return self.items.histories.items["in_service"].to_numpy()

    @property
    def reading(self) -> Reading:
        """What the models assumed of the log."""
        life = self.forecast.models.life
        new = self.items.histories.items.filter(
            life.were_new & life.applies & np.isnan(self.items.timelines.start_age)
        )
        note = (
            f"The parts of {listed(new['asset'].unique().sort().to_list())} are taken to have been "
            "new at the asset's first record. If they were older, give its in-service date."
        )
        return Reading(assumptions=(note,) if len(new) else ())

    @cached_property
    def forecast_per_loss(self) -> Floats:
        """Scales an option's long-run loss so that today's practice leaves just the forecast."""
        today = self.menu.of(self.menu.loss, self.menu.today)
        ageing = self.forecast.repairs.mean * self.situation.repair_weight
        return (self.forecast.change_outs.mean + ageing) / np.maximum(today, 1e-300)

    @property
    def repair_risk(self) -> Floats:
        """The part of each item's risk that its repairs carry, where no task can cut them."""
        risk = self.forecast.repairs.mean * self.consequences.per_repair
        return np.where(self.situation.repair_weight > 0, 0, risk)


def assess(study: Plant, items: Items, fmea: FmeaStudy | None) -> Assessment:
    progress.step("Fitting models and forecasting")
    protection = protection_of(study, items)
    outlook, bookings = side_by_side(
        lambda: forecast(items.timelines, items.horizon, items.prior),
        lambda: bookings_of(items),
        len(items.timelines.item),
    )
    outlook = protection.in_forecast(outlook, items.horizon)
    names = items.histories.items
    trees = solve_trees(study, probability_by_name(names, outlook))
    scenario_cost = np.full(len(names), np.nan)
    # A diagram for one asset's component wins over one for that component everywhere.
    for diagram in sorted(trees.consequences if trees else [], key=lambda it: it.asset is not None):
        scenario_cost[_named(names, diagram.asset, diagram.component)] = diagram.cost

    progress.step("Weighing the options")
    backups = backups_of(study)
    facts = {**items.facts, "output_lost": backups.output_lost(names)}
    ratings = np.column_stack([facts[factor] for factor in FACTORS])
    rated = criticality(ratings, study.settings.strategy.weights)
    facts["criticality"] = np.where(np.isnan(facts["criticality"]), rated, facts["criticality"])
    treatments = []
    if fmea is not None:
        from wearout.fmea.reading.links import costed_treatments, item_severities

        scored = item_severities(fmea, names)
        facts["severity"] = np.where(np.isnan(facts["severity"]), scored, facts["severity"])
        treatments = [
            Treatment(f"{it.action} {it.description or ''}".strip(), it.cost, it.items, it.shares)
            for it in costed_treatments(fmea, names)
            if len(it.shares)
        ]
    costs = consequences(study, items, bookings, facts, scenario_cost)
    # The log's planned orders are small jobs; only a stated cost can be that of an overhaul.
    stated = ~costs.money.planned.booked
    # A part that worsens though it is replaced at each failure will not be cured by one more
    # replacement. Its planned job is an overhaul only if it is a bigger job than the repair.
    restorable = (names["component"] == WHOLE_ASSET).to_numpy()
    repair = np.where(np.isnan(facts["failure_cost"]), facts["repair_cost"], facts["failure_cost"])
    restorable = restorable | (facts["planned_cost"] > repair)
    situation = Situation(
        outlook,
        items.horizon,
        costs.failure_cost,
        costs.planned_cost,
        costs.repair_cost,
        protection,
        facts,
        items.timelines.mixed | items.only_repaired,
        stated & restorable,
        items.histories.time_unit,
        treatments,
    )
    items = replace(items, facts=facts)
    return Assessment(items, outlook, costs, situation, build_menu(situation), trees, backups)


def probability_by_name(names: pl.DataFrame, outlook: Forecast) -> ItemProbability:
    """The chance that a named item fails within the horizon; for an asset, that any part does."""

    def probability(asset: str | None, component: str | None) -> float:
        chosen = _named(names, asset, component)
        if asset is None and chosen.sum() > 1:
            assets = names["asset"].filter(pl.Series(chosen)).to_list()
            raise InputError(f'"{component}" is on {listed(assets)}', "Name the asset too.")
        return float(1 - np.prod(1 - outlook.counts.chance[chosen]))

    return probability


def _named(names: pl.DataFrame, asset: str | None, component: str | None) -> Bools:
    chosen = np.ones(len(names), dtype=bool)
    for role, name in (("asset", asset), ("component", component)):
        if name is None:
            continue
        known = names[role].filter(pl.Series(chosen))
        chosen &= names.select(name_key(pl.col(role)) == keys_of([name])[0]).to_series().to_numpy()
        if not chosen.any():
            remedy = did_you_mean(name, known.unique().sort())
            raise InputError(f'the log has no {role} "{name}"', remedy)
    return chosen

"""Age replacement (Barlow and Hunter's policy I): renew at failure, or on reaching an age."""

from dataclasses import replace

import numpy as np

from wearout.core.arrays import Bools, Floats, Ints
from wearout.planning.models import long_run
from wearout.planning.policies.policy import CURRENT, REQUIRED, Option, Restoration, Row, is_mended
from wearout.planning.policies.situation import Situation


class AgeReplacement(Restoration):
    name, verb, renews = "age-replacement", "Replace", True
    also_called = ("replacement", "restore", "renew", "change out")

    def options(self, situation: Situation) -> list[Option]:
        life, options = situation.models.life, []
        worth_a_curve = situation.wears_out | (situation.repair_weight > 0)
        for name, age in (CURRENT, life.current_interval), (REQUIRED, situation.required_interval):
            items = np.flatnonzero(np.isfinite(age) & self.keeps(situation))
            options.append(replace(self.what_if(situation, items, age[items]), name=name))
            worth_a_curve[items] |= life.applies[items]
        rates = long_run.age_replacement
        return options + self.along_curves(situation, worth_a_curve, situation.part, rates)

    def what_if(self, situation: Situation, items: Ints, interval: Floats) -> Option:
        """Without a life model, replacing earns no credit."""
        life = situation.models.life
        failures, jobs = situation.unmanaged_rate[items], 1 / interval

        def with_life(block: Ints) -> None:
            own = situation.part[items[block]]
            failures[block], jobs[block] = long_run.age_replacement(own, interval[block])

        situation.part.in_blocks(with_life, life.applies[items])
        return self.priced(situation, items, interval, failures, jobs)

    def keeps(self, situation: Situation) -> Bools:
        return ~situation.protection.hidden

    def can_judge(self, situation: Situation) -> Bools:
        return situation.models.life.applies

    def due_in(self, situation: Situation, option: Option) -> Floats:
        """A part of unknown age is due now."""
        return np.fmax(option.interval - situation.age[option.items], 0)

    def chance_it_pays(self, situation: Situation, option: Option) -> Floats:
        life, ratio = situation.models.life, situation.cost_ratio[option.items]
        judged = (life.applies & situation.costed & (situation.repair_weight == 0))[option.items]
        chance = np.full(len(ratio), np.nan)
        net_ratio = long_run.net_cost_ratio(life.posterior.early_odds[option.items], ratio)
        chance[judged] = long_run.chance_replacement_pays(
            life.fit, option.items[judged], option.interval[judged], net_ratio[judged]
        )
        return np.where(ratio <= 1, 0, chance)

    def task(self, row: Row) -> str:
        """Where failures are mended, not replaced, the planned job is the same work done early."""
        return "Restore" if is_mended(row) else self.verb

    def cautions(self, row: Row) -> list[str]:
        mixed = "This is a group of parts read from the orders' text: check which one wears."
        return [mixed] if row["mixed"] else []


POLICY = AgeReplacement()

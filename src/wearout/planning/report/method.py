"""How the figures were made, for whoever must defend or audit them."""

from __future__ import annotations

import math

from wearout.core.discoveries import FALSE_DISCOVERY_RATE
from wearout.core.wording import number
from wearout.planning.calendar.packaging import LADDER_MAY_COST
from wearout.planning.models.weibull_life import FEWEST_LIVES
from wearout.planning.pipeline import Schedule
from wearout.planning.policies.situation import LEAST_SAVING, WEAR_OUT_NEEDED
from wearout.planning.words import Words


def method_notes(schedule: Schedule) -> list[tuple[str, str]]:
    """Each kind of figure, and how it is worked out with this plan's settings."""
    words, assessment = Words.of(schedule), schedule.assessment
    prior, half_life = assessment.items.prior, assessment.forecast.memory.half_life
    memory = (
        f"old failures fade with a half-life of about {words.time(half_life)}"
        if math.isfinite(half_life)
        else "old failures count as much as new"
    )
    consequence = (
        "the cost of one failure" if words.measure == "money" else f"{words.measure} per failure"
    )
    return [
        (
            "Trend",
            "The Laplace test, weakened where failures cluster, for each item and each pool of "
            f"like items, with false discoveries held to {FALSE_DISCOVERY_RATE:.0%}.",
        ),
        (
            "Model",
            "Change-outs give a part's life, and repairs have a rate of their own. With a trend, a "
            "power-law (Crow-AMSAA) process. Otherwise a Weibull life, with early failures apart "
            "and planned replacements and the running life as suspensions; like items share a "
            f"shape and partly share a scale. With under {FEWEST_LIVES} whole lives in the pool, "
            "a constant rate. The prior for the shape is lognormal with median "
            f"{number(prior.shape_median)} and spread {number(prior.shape_spread)}"
            + (
                ", and leans toward the shapes of the plant's other parts." if prior.learns else "."
            ),
        ),
        (
            "Expected failures",
            f"Over {words.horizon} from each item's age today, if maintenance goes on as now: its "
            "model blended with its recent rate, by how each did at earlier dates in this log. "
            f"Here, {memory}. The range holds the true count with at least 90% probability.",
        ),
        (
            "Risk",
            "Expected failures"
            + ("." if words.measure == "failures" else f" × {consequence}.")
            + " Change-outs and repairs are counted apart. Amounts from the log are pooled with "
            "those of like items, and their scatter is in the range.",
        ),
        (
            "Policy",
            "The least long-run cost, averaged over the doubt about the model. New replacement "
            f"tasks need a chance of wear-out of {WEAR_OUT_NEEDED:.0%}, and any change "
            f"a saving of {LEAST_SAVING:.0%}. One-off work must pay within "
            f"{words.horizon}. An interval counts from the part's last renewal, planned or not.",
        ),
        (
            "Calendar",
            "The tasks of an asset or line take nested intervals where that saves stops or costs "
            f"under {LADDER_MAY_COST:.0%}. Overdue work takes turns by risk, weeks are levelled, "
            "and each job has the nearest working day that its crew and shutdowns allow.",
        ),
        (
            "Spend and risk with the plan",
            "The budget binds on the jobs dated in the horizon, each at its own cost. An item's "
            f"spend is the long-run cost of its work per {words.period}. Its risk is cut by the "
            "long-run share of failures that the work removes, if it has a job in the horizon.",
        ),
    ]

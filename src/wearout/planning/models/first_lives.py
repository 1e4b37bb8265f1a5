"""What a part says that was already running, at an unknown age, when its record began.

On an old machine the record begins at a random moment in the part's life. The time to its failure
then has the density R(t) / mean life, the equilibrium distribution of a renewal process. On a
machine that was new at its first record, it is a whole life.
"""

from __future__ import annotations

import numpy as np
from scipy import special

from wearout.core.arrays import Bools, Floats
from wearout.planning.models.likelihood import LOG_SHAPES, SHAPES, Likelihood, summed
from wearout.planning.models.lookup import resampling
from wearout.planning.models.posterior import Posterior
from wearout.planning.models.prior import Prior
from wearout.planning.models.quadrature import log_sum_exp
from wearout.planning.models.risk_intervals import RiskIntervals
from wearout.planning.models.timelines import Timelines

# The prior that no machine, only those that joined the log late, or all were new at their first
# record. Most logs open on old machines, and most machines that appear later are new.
_PRIOR_OF_NEW, _PRIOR_OF_NEW_WITH_JOINERS = (0.9, 0.0, 0.1), (0.3, 0.55, 0.15)
_CELLS = np.linspace(LOG_SHAPES[0], LOG_SHAPES[-1], 120)
_ASYMPTOTIC = 200.0  # a hazard at which the incomplete gamma function nears underflow


def from_equilibrium(first: RiskIntervals, unit: Floats, mean_life: Floats) -> Likelihood:
    """Exact for a failure. For a survivor, the tangent at its pool's rough `mean_life`."""
    inverse, size = 1 / SHAPES, len(unit)
    log_gamma = special.gammaln(1 + inverse)
    ended, survivors = first[first.failed], first[~first.failed]
    failures = summed(np.ones(len(ended.item)), ended.item, size)
    exposure = summed((ended.exit / unit[ended.item]) ** SHAPES, ended.item, size)

    item = survivors.item
    log_hazard = SHAPES * (np.log(survivors.exit / mean_life[item]) + log_gamma)
    hazard = np.exp(np.clip(log_hazard, -600, np.log(_ASYMPTOTIC)))
    log_survival = np.log(special.gammaincc(inverse, hazard))
    slope = np.exp(
        (inverse - 1) * np.log(hazard) - hazard - special.gammaln(inverse) - log_survival
    )
    exposure += summed(slope * (survivors.exit / unit[item]) ** SHAPES, item, size)
    log_density = summed(log_survival + slope * hazard, item, size) - failures * log_gamma
    return Likelihood(unit, failures, failures * inverse, exposure, log_density)


def were_new(
    later: Likelihood, as_old: Likelihood, as_new: Likelihood, timelines: Timelines, prior: Prior
) -> Bools:
    """The items whose first stretch is likeliest a whole life, in view of the `later` lives.

    Only single parts that wear can show it: a shape below 1 comes of clusters, and not of age.
    """
    telling = timelines.single & (as_old.exposure[0] > 0)
    pools, late = np.unique(timelines.pool[telling]), timelines.joined_late
    choices = np.array([np.zeros_like(late), late, np.ones_like(late)]) & timelines.may_be_new
    belief = _PRIOR_OF_NEW_WITH_JOINERS if late.any() else _PRIOR_OF_NEW
    scores = np.log(np.maximum(belief, 1e-300))
    if len(pools):
        wholes = ((later + as_new.where(new, as_old)).merged(timelines.pool) for new in choices)
        evidence = np.array([it.log_evidence()[:, pools].T for it in wholes])
        cells = evidence @ resampling(LOG_SHAPES, _CELLS) + prior.log_mass(_CELLS)
        scores += log_sum_exp(np.where(_CELLS > 0, cells, cells[0]), axis=2).sum(axis=1)
    return np.asarray(choices[scores.argmax()] & timelines.single)


def likely_age(posterior: Posterior, least_age: Floats, level: float = 0.5) -> Floats:
    """A quantile of the age of a part on an old machine: beyond `least_age`, its density is R."""
    shape, scale = np.exp(posterior.mean(posterior.log_shape)), posterior.scale
    hazard = np.minimum((least_age / scale) ** shape, _ASYMPTOTIC)
    older = (1 - level) * special.gammaincc(1 / shape, hazard)
    age: Floats = scale * special.gammainccinv(1 / shape, older) ** (1 / shape)
    return np.fmax(age, least_age)

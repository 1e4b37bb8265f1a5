"""The chance that a corrective order was a change-out, from its words, its size and its type.

Sizes are a mixture of two populations for each kind of part, fitted by expectation-maximisation.
The same fit learns what this log's wordings and work types are worth, in any language: those that
go with dear jobs speak for a change-out where an order has no size.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from wearout.core.arrays import Bools, Floats, Ints
from wearout.records.classes.names import Said
from wearout.records.classes.sizes import Measure, Where, dividing_sizes

# The share of change-outs that is expected among orders that say so, before the log is weighed.
_EXPECTED = {
    Said.REPLACED: 0.96,
    Said.OVERHAULED: 0.7,
    Said.FAILED: 0.4,
    Said.NOTHING: 0.25,
    Said.UNSURE: 0.3,
    Said.AILING: 0.15,
    Said.MENDED: 0.03,
    Said.PIECE: 0.015,
    Said.TENDED: 0.015,
}
# How many orders an expectation weighs against the log's own.
_ORDERS_OF_PRIOR = 4
# Large enough to outvote the words, when the log shows that they mislead.
_MOST_LEARNED = 5.0
# A planned change-out booked as corrective may cost this little beside a failed one.
_CHEAPEST_REPLACEMENT = 1 / 12
_ROUNDS, _SETTLED = 6, 0.002


@dataclass(frozen=True)
class Jobs:
    """Corrective orders. `cues` gives numbered groupings of them, such as wording and work type.

    `several` marks a kind that is a group of parts.
    """

    kind: Ints
    where: Where
    said: Ints
    cues: Callable[[], Sequence[Ints]]
    measures: Sequence[Measure]
    several: Bools


@dataclass(frozen=True)
class Weighed:
    """Per order: its class, and the `measure` that had most say in it (-1 for none).

    `dear` says which way it pointed. `typical` is measures × (change-out, repair) × kinds.
    `assumed` marks a change-out for which the log gives no evidence either way.
    """

    change_out: Bools
    assumed: Bools
    measure: Ints
    dear: Bools
    typical: Floats


def weigh(jobs: Jobs) -> Weighed:
    count, kinds = len(jobs.kind), len(jobs.several)
    replaced = jobs.said == Said.REPLACED
    expected = np.array([_EXPECTED[said] for said in Said])[jobs.said]
    chance, seen = expected.copy(), np.zeros(count, dtype=bool)
    split = np.zeros(kinds, dtype=bool)
    for sizes in reversed(jobs.measures):
        rows = sizes.rows
        cut = dividing_sizes(sizes, replaced[rows], jobs.where)
        split |= np.isfinite(cut)
        divided = np.isfinite(cut)[sizes.kind]
        chance[rows[divided]] = (sizes.log_size > cut[sizes.kind])[divided]
        seen[rows[divided]] = True

    told = _tells_change_outs(jobs, kinds)
    # In a log that says when it changes a part out, a dear job on a system is only a dear repair.
    split &= ~(jobs.several & told)
    weighed = split[jobs.kind]
    evidence = np.zeros((len(jobs.measures), count))
    typical = np.full((len(jobs.measures), 2, kinds), np.nan)
    for _ in range(_ROUNDS if split.any() else 0):
        for number, sizes in enumerate(jobs.measures):
            own = chance[sizes.rows]
            dear, cheap = sizes.populations(own)
            known = split & (np.minimum(sizes.total(own), sizes.total(1 - own)) > 0.2)
            evidence[number, sizes.rows] = sizes.evidence(dear, cheap) * known[sizes.kind]
            typical[number] = np.where(known, np.exp([dear.centre, cheap.centre]), np.nan)
            fair = sizes.log_size >= (dear.centre + np.log(_CHEAPEST_REPLACEMENT))[sizes.kind]
            fair &= sizes.log_size > (cheap.centre + cheap.spread)[sizes.kind]
            spared = sizes.rows[fair & replaced[sizes.rows]]
            evidence[number, spared] = np.maximum(evidence[number, spared], -1)
        # Cost, downtime and hours rise together, so each further one counts for less.
        size = evidence.sum(axis=0) / np.sqrt(np.maximum((evidence != 0).sum(axis=0), 1))
        before, odds = chance, _learned_odds(jobs, expected, chance, seen & weighed)
        chance = special.expit(odds + size)
        if np.abs(chance - before)[seen].mean() < _SETTLED:
            break

    silent = _is_silent(jobs.said)
    assumed = ~weighed & silent & ~told[jobs.kind]
    # Where no order is plainer, what is replaced on a single part is that part.
    plainest = np.bincount(jobs.kind, replaced, kinds) == 0
    by_words = (jobs.said == Said.UNSURE) & (plainest & ~jobs.several)[jobs.kind]
    by_words |= (expected > 0.5) | assumed | _as_big_as_new(jobs)
    telling, strongest = np.full(count, -1), np.zeros(count)
    for number, each in enumerate(evidence if split.any() else ()):
        stronger = np.abs(each) > np.abs(strongest)
        telling[stronger], strongest[stronger] = number, each[stronger]
    return Weighed(
        change_out=np.where(weighed, chance > 0.5, by_words),
        assumed=assumed,
        measure=telling,
        dear=strongest > 0,
        typical=typical,
    )


def _is_silent(said: Ints) -> Bools:
    """The words do not say what was done."""
    return (said > Said.OVERHAULED) & (said < Said.MENDED)


def _tells_change_outs(jobs: Jobs, kinds: int) -> Bools:
    """Per kind: most orders that say what was done are repairs, and change-outs are said.

    An order that says nothing is then likelier a repair. A part with few orders follows the plant.
    """
    replaced = np.bincount(jobs.kind, jobs.said == Said.REPLACED, kinds)
    spoken = replaced + np.bincount(jobs.kind, jobs.said >= Said.MENDED, kinds)
    if not replaced.any():
        return np.zeros(kinds, dtype=bool)
    usual = replaced.sum() / spoken.sum()
    return np.asarray((replaced + _ORDERS_OF_PRIOR * usual) / (spoken + _ORDERS_OF_PRIOR) < 0.5)


def _as_big_as_new(jobs: Jobs) -> Bools:
    """A single part that failed or may have been replaced, unless the job was far too small."""
    outright = ((jobs.said == Said.FAILED) | (jobs.said == Said.UNSURE)) & ~jobs.several[jobs.kind]
    if not jobs.measures or not outright.any():
        return np.asarray(outright & (jobs.said == Said.FAILED))
    for sizes in jobs.measures[:1]:
        replaced = jobs.said[sizes.rows] == Said.REPLACED
        usual = sizes.population(replaced.astype(float), 1, 1).centre
        as_big = (sizes.total(replaced) > 0)[sizes.kind] & (sizes.log_size > usual[sizes.kind] - 1)
        # An order with no size follows those that have one.
        failed = outright[sizes.rows]
        outright &= (2 * sizes.total(failed & as_big) > sizes.total(failed))[jobs.kind]
        outright[sizes.rows] = failed & as_big
    return np.asarray(outright)


def _learned_odds(jobs: Jobs, expected: Floats, chance: Floats, seen: Bools) -> Floats:
    """Log odds of a change-out before an order's own size, from the others that are `seen`."""
    odds = special.logit(expected)
    silent = _is_silent(jobs.said)
    for group in (jobs.said, jobs.kind * 2 + silent, *jobs.cues()):
        if not group.any():
            continue
        prior = special.expit(odds)

        def of_others(values: Floats | Bools, group: Ints = group) -> Floats:
            own = values * seen
            return np.asarray(np.bincount(group, own)[group] - own)

        orders = of_others(seen.astype(float)) + _ORDERS_OF_PRIOR
        of_prior = _ORDERS_OF_PRIOR * prior
        before = (of_others(prior) + of_prior) / orders
        after = (of_others(chance) + of_prior) / orders
        before, after = before.clip(1e-4, 1 - 1e-4), after.clip(1e-4, 1 - 1e-4)
        shift = np.log(after * (1 - before) / (before * (1 - after)))
        odds += np.clip(shift, -_MOST_LEARNED, _MOST_LEARNED)
    return np.asarray(odds)

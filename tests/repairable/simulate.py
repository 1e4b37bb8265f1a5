import numpy as np

from wearout.repairable.recurrences import recurrences


def power_law_times(machines, failures, beta, seed):
    """Each row holds one machine's first failures, under N(t) = t^beta."""
    unit_rate = np.random.default_rng(seed).exponential(size=(machines, failures)).cumsum(axis=1)
    return unit_rate ** (1 / beta)


def history_of(times, end=np.nan):
    times = np.atleast_2d(times)
    group = np.repeat(np.arange(len(times)), times.shape[1])
    return recurrences(times.ravel(), group, np.broadcast_to(end, len(times)))

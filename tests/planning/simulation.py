"""Small histories with known truth, made without the reader."""

import numpy as np

from wearout.planning.models.posterior import Posterior
from wearout.planning.models.timelines import Timelines


def timelines_of(lives, running=0.0, pool=None):
    """Items installed new, each with a list of lives that ended in failure."""
    count = len(lives)
    times = [np.cumsum(own, dtype=float) for own in lives]
    events = sum(map(len, times))
    return Timelines(
        observed=np.array([np.sum(own) for own in lives]) + running,
        start_age=np.zeros(count),
        pool=np.zeros(count, dtype=np.int64) if pool is None else np.array(pool),
        asset=np.arange(count),
        fleet=np.zeros(count, dtype=np.int64),
        mixed=np.zeros(count, dtype=bool),
        set_interval=np.full(count, np.nan),
        blind=np.zeros(count),
        blur=np.zeros(count),
        complete=np.ones(count, dtype=bool),
        single=np.ones(count, dtype=bool),
        may_be_new=np.ones(count, dtype=bool),
        joined_late=np.zeros(count, dtype=bool),
        dear=np.zeros(count, dtype=bool),
        planned_alike=np.zeros(count, dtype=bool),
        item=np.repeat(np.arange(count), [len(own) for own in times]),
        time=np.concatenate(times),
        failed=np.ones(events, dtype=bool),
        installed=np.zeros(events, dtype=bool),
        change_out=np.ones(events, dtype=bool),
        resolution=np.zeros(events),
    )


def certain(shape, scale):
    """A belief with no doubt in it."""
    return Posterior(np.array([[float(shape)]]), np.log([[scale]]), np.ones(1))


def one(value):
    return np.array([float(value)])

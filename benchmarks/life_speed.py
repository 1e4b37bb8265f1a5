"""Weibull maximum likelihood beside the peer libraries, as ratios within one run.

    python -m benchmarks.life_speed        (needs the `peers` dependency group)

Each figure is the best of several runs. Ours go through the public functions, and always include
standard errors; predictr is not asked for its own, which favours it.
"""

import sys
import timeit
import warnings

import lifelines
import numpy as np
import predictr
import surpyval

import wearout

GROUPS, GROUP_SIZE = 10_000, 20
PEERS = {
    "predictr": lambda times, failed: predictr.Analysis(
        df=times[failed].tolist(), ds=times[~failed].tolist()
    ).mle(),
    "surpyval": lambda times, failed: surpyval.Weibull.fit(times, c=1 - failed),
    "lifelines": lambda times, failed: lifelines.WeibullFitter().fit(times, failed),
}


def lives(size):
    """Shape 2, with about 30% suspended at random."""
    random = np.random.default_rng(1)
    life, limit = 100 * random.weibull(2, size), random.uniform(0, 300, size)
    return np.minimum(life, limit), life <= limit


def best(work, repeat):
    return min(timeit.repeat(work, number=1, repeat=repeat))


def single(times, failed):
    return wearout.fit_life(times, failed).standard_error("shape")


def per_group(peer, times, failed, groups):
    samples = list(zip(times.reshape(-1, GROUP_SIZE), failed.reshape(-1, GROUP_SIZE), strict=True))
    return best(lambda: [peer(*sample) for sample in samples[:groups]], 3) / groups


def fleet():
    times, failed = lives(GROUPS * GROUP_SIZE)
    group = np.repeat(np.arange(GROUPS), GROUP_SIZE)
    works = (lambda: wearout.fit_fleet(times, failed, group=group), lambda: np.exp(times))
    # Taken in turns, so that a busy spell slows both alike.
    ours, exp = np.min([[best(work, 10) for work in works] for _ in range(40)], axis=0)
    peers = {name: per_group(peer, times, failed, 15) for name, peer in PEERS.items()}
    print(f"{GROUPS:,} groups of {GROUP_SIZE}: {ours * 1e3:.2f} ms; one np.exp {exp * 1e3:.3f} ms")
    for name, seconds in peers.items():
        print(f"  {name}: {seconds * 1e3:.2f} ms a group")
    scattered = np.random.default_rng(2).integers(GROUPS, size=len(times))
    ragged = best(lambda: wearout.fit_fleet(times, failed, group=scattered), 20)
    print(f"  ours, with unequal groups and rows in no order: {ragged * 1e3:.1f} ms")
    return [
        ("times faster than the fastest peer", min(peers.values()) * GROUPS / ours, 100, np.inf),
        ("times one np.exp", ours / exp, 0, 25),
    ]


def large():
    times, failed = lives(1_000_000)
    ours = best(lambda: single(times, failed), 7)
    peer = best(lambda: PEERS["surpyval"](times, failed), 2)
    print(f"1,000,000 points: {ours * 1e3:.1f} ms; surpyval {peer * 1e3:.0f} ms")
    return [("times faster than surpyval on 1,000,000 points", peer / ours, 10, np.inf)]


def small():
    times, failed = lives(30)
    ours = best(lambda: single(times, failed), 500)
    peer = best(lambda: PEERS["predictr"](times, failed), 500)
    print(f"30 points: {ours * 1e3:.2f} ms; predictr {peer * 1e3:.2f} ms")
    return [("times predictr's time on 30 points", ours / peer, 0, 2)]


def main():
    warnings.simplefilter("ignore")
    missed = 0
    for name, ratio, least, most in [*fleet(), *large(), *small()]:
        met = least <= ratio <= most
        missed += not met
        aim = f"at least {least}" if least else f"at most {most}"
        print(f"{ratio:8.1f} {name} ({aim}: {'met' if met else 'MISSED'})")
    return missed


if __name__ == "__main__":
    sys.exit(main())

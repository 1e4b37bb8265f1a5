"""How often 95% bounds hold the truth, and how biased the shape is, on simulated Weibull lives.

    python -m benchmarks.life_coverage [SAMPLES]

With the default 1,000 samples a row, each coverage has a standard error of about 0.8 points.
"""

import sys

import numpy as np

import wearout

SHAPE, SCALE = 2.0, 100.0
B10 = SCALE * (-np.log(0.9)) ** (1 / SHAPE)


def sample(random, failures, units):
    """A test of `units` that stops at the set number of failures."""
    lives = np.sort(SCALE * random.weibull(SHAPE, units))
    return np.minimum(lives, lives[failures - 1]), np.arange(units) < failures


def hits(fit):
    truths = [
        (SHAPE, fit.bounds("shape")),
        (SCALE, fit.bounds("scale")),
        (B10, fit.interval_bounds(0.9)),
        (0.9, fit.reliability_bounds(B10)),
    ]
    return [low <= truth <= high for truth, (low, high) in truths]


def main(samples=1000):
    print("| Failures | Units | Bounds | Shape | Scale | B10 life | Reliability |")
    print("|---" * 7 + "|")
    biases = []
    for failures in (5, 10, 30):
        for units in (failures, 3 * failures):
            random = np.random.default_rng([failures, units])
            drawn = [sample(random, failures, units) for _ in range(samples)]
            for bounds in ("fisher", "likelihood"):
                held = np.mean([hits(wearout.fit_life(*each, bounds=bounds)) for each in drawn], 0)
                cells = " | ".join(f"{share:.1%}" for share in held)
                print(f"| {failures} | {units} | {bounds} | {cells} |", flush=True)
            plain, corrected = (
                np.mean([wearout.fit_life(*each, unbiased=unbiased).shape for each in drawn])
                for unbiased in (False, True)
            )
            cells = f"{plain / SHAPE - 1:+.0%} | {corrected / SHAPE - 1:+.0%}"
            biases.append(f"| {failures} | {units} | {cells} |")
    print("\n| Failures | Units | Bias of the shape | With the correction |\n" + "|---" * 4 + "|")
    print("\n".join(biases))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))

"""How often the 90% bounds of `wearout growth` hold the truth, on simulated machines.

    python -m benchmarks.growth_coverage

A machine's row has a standard error of 0.2 points, and a fleet's of 0.7.
"""

import numpy as np

from tests.repairable.simulate import history_of, power_law_times
from wearout.repairable.bounds import beta_bounds, mtbf_bounds, next_failure_bounds
from wearout.repairable.fleet import fit_fleet
from wearout.repairable.mean_cumulative import mean_cumulative

BETA, CONFIDENCE, MACHINES, FLEETS = 1.5, 0.9, 20_000, 2000
FAILURES_IN_A_FLEETS_MACHINE = 5


def held(bounds, truth):
    lower, upper = bounds
    return f"{np.mean(((lower <= truth) & (truth <= upper))[~np.isnan(lower)]):.1%}"


def mtbf_at(time):
    return time ** (1 - BETA) / BETA


def machine_row(failures, at_a_failure):
    times = power_law_times(MACHINES, 3 * failures + 20, BETA, seed=failures)
    if at_a_failure:
        history = history_of(times[:, :failures])
    else:
        history = history_of(times, failures ** (1 / BETA))
    return [
        f"One machine, to its failure number {failures}"
        if at_a_failure
        else f"One machine, to a set time, {failures} failures expected",
        held(beta_bounds(history, CONFIDENCE), BETA),
        held(mtbf_bounds(history, CONFIDENCE), mtbf_at(history.end)),
        held(next_failure_bounds(history, CONFIDENCE), times[range(MACHINES), history.failures]),
        "",
    ]


def fleet_row(machines):
    end = FAILURES_IN_A_FLEETS_MACHINE ** (1 / BETA)
    fleets = [history_of(power_law_times(machines, 30, BETA, seed), end) for seed in range(FLEETS)]
    fits = [fit_fleet(history, CONFIDENCE) for history in fleets]
    last_steps = [np.array(mean_cumulative(it).bounds(CONFIDENCE))[:, -1] for it in fleets]
    return [
        f"{machines} machines, {FAILURES_IN_A_FLEETS_MACHINE} failures expected of each",
        held(np.transpose([fit.beta_bounds for fit in fits]), BETA),
        held(np.transpose([fit.mtbf_bounds for fit in fits]), mtbf_at(end)),
        "",
        held(np.transpose(last_steps), FAILURES_IN_A_FLEETS_MACHINE),
    ]


if __name__ == "__main__":
    print("| Record | β | MTBF | Next failure | Mean cumulative function |\n" + "|---" * 5 + "|")
    rows = [machine_row(count, stop) for stop in (True, False) for count in (5, 20)]
    for row in (*rows, fleet_row(3), fleet_row(30)):
        print(f"| {' | '.join(row)} |")

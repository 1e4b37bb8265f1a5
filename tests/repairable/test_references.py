"""Values from outside: a published example, and surpyval 0.30."""

import numpy as np
import pytest

from tests.repairable.simulate import history_of
from wearout.repairable.bounds import mtbf_bounds
from wearout.repairable.fleet import fit_fleet
from wearout.repairable.mean_cumulative import mean_cumulative
from wearout.repairable.power_law import fit_power_law
from wearout.repairable.recurrences import recurrences
from wearout.repairable.trend import laplace, mil_hdbk_189, pooled_mil_hdbk_189

CRANE = [145, 275, 355, 524, 715, 806, 885, 943, 1029, 1045]
FLEET = recurrences([20, 55, 90, 35, 10, 70, 70, 120], [0, 0, 0, 1, 2, 2, 2, 2], [100, 60, 130, 80])


def test_reliawikis_growth_test():
    first_half = [2.7, 10.3, 12.5, 30.6, 57, 61.3, 80, 109.5, 125, 128.6, 143.8]
    second_half = [167.9, 229.2, 296.7, 320.6, 328.2, 366.2, 396.7, 421.1, 438.2, 501.2, 620]
    curve = fit_power_law(history_of(first_half + second_half))
    assert [curve.beta[0], curve.lambda_[0]] == pytest.approx([0.6142, 0.4239], abs=5e-5)


@pytest.mark.parametrize(
    ("end", "expected"),
    [
        (np.nan, [1.66570272, 36.90676393, 173.76130278, 0.28156976, 0.30624249]),
        (1134, [1.46610037, 36.8013389, 199.15464079, 0.30951843, 0.30361717]),
    ],
)
def test_one_machine_agrees_with_surpyval(end, expected):
    history = history_of(CRANE, end)
    ours = [
        fit_power_law(history).beta,
        *mtbf_bounds(history, 0.9),
        laplace(history).p_value,
        mil_hdbk_189(history).p_value,
    ]
    assert np.ravel(ours) == pytest.approx(expected)


def test_a_fleet_agrees_with_surpyval():
    curve, estimate = fit_fleet(FLEET, 0.9).curve, mean_cumulative(FLEET)
    assert [curve.time_of(1.0)[0], curve.beta[0]] == pytest.approx([55.32682416, 1.31723397])
    assert pooled_mil_hdbk_189(FLEET).p_value == pytest.approx(0.72364702)
    assert estimate.mean == pytest.approx([0.25, 0.5, 0.75, 1, 1.6666667, 2.1666667, 3.1666667])
    assert estimate.standard_error == pytest.approx(
        [0.21650635, 0.25, 0.21650635, 0.35355339, 0.64907341, 0.58134582, 0.58134582]
    )

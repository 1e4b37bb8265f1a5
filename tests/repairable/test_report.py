"""What `wearout growth` says."""

import numpy as np
import polars as pl
import pytest

import wearout
from tests.repairable.simulate import history_of
from wearout.repairable.analysis import analyse_growth

COUNTS = np.arange(1, 41)
RECORDS = {
    "<b>Worn</b>": 100 * COUNTS ** (1 / 2.5),
    "Mended": COUNTS**2.5,
    "Steady": 10.0 * COUNTS,
    "Unlucky": [99.0, 100.0],
}


@pytest.fixture
def plant(tmp_path):
    rows = [(asset, float(time), 1) for asset, times in RECORDS.items() for time in times]
    frame = pl.DataFrame(rows, ["Asset", "Cumulative hours", "Repair hours"], orient="row")
    frame.write_csv(tmp_path / "plant.csv")
    return tmp_path / "plant.csv"


def test_a_trend_is_named_only_on_enough_evidence(cli, plant):
    systems = cli("growth", plant, "--json").json["systems"]
    assert [each["trend"] for each in systems] == ["worsening", "improving", "none", None]
    assert systems[3]["trend_p"] < 0.05
    assert "closer together for <b>Worn</b>." in cli("growth", plant).out


def test_only_a_worsening_machine_is_told_to_be_overhauled(cli, plant):
    flags = "--overhaul-cost", 9000, "--failure-cost", 100
    worn = cli("growth", plant, "--json", *flags).json["systems"][0]
    beta, scale = worn["beta"], worn["lambda"]
    assert worn["overhaul_interval"] == pytest.approx((90 / (scale * (beta - 1))) ** (1 / beta))
    assert cli("growth", plant, *flags).out.count("Overhaul every") == 1


def test_the_page_has_its_charts_and_keeps_names_as_text(plant, tmp_path):
    page = wearout.growth(plant).save(tmp_path / "out").read_text("utf-8")
    assert page.count("<svg") == 1 + 2 * len(RECORDS)
    assert "<b>Worn" not in page
    assert "&lt;b&gt;Worn" in page


@pytest.mark.parametrize(
    "rows",
    [
        [("A", 5)],
        [("A", 5), ("A", 5), ("B", 5)],
        [("A", 1e-9), ("A", 1e12), ("B", 1)],
        [("A", 1e9), ("A", 1e9 + 1e-3), ("B", 1)],
    ],
)
def test_a_degenerate_record_still_gets_a_page(rows):
    frame = pl.DataFrame(rows, {"Asset": str, "Cumulative hours": float}, orient="row")
    page = wearout.growth(frame, overhaul_cost=9, failure_cost=1)._repr_html_()
    assert "often enough to be tested" in page


def test_clusters_rarely_pass_for_a_trend_in_a_machine_or_a_fleet():
    random, machines, fleets, fooled = np.random.default_rng(1), [], [], []
    for _ in range(300):
        gaps = random.weibull(0.5, size=(5, 40))
        analysis = analyse_growth(history_of(gaps.cumsum(axis=1)), 0.9, False, None)
        machines += analysis.trends
        fleets.append(analysis.fleet.trend)
        fooled.append(analysis.fleet.mil_hdbk_189.p_value < 0.05)
    assert np.mean(fooled) > 0.3
    for trends in machines, fleets:
        assert np.isin(trends, ["worsening", "improving"]).mean() < 0.08

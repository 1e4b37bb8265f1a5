import pytest

from tests.published import page


@pytest.mark.parametrize("study", page.STUDIES)
def test_every_figure_of_the_study(study):
    figures = page.figures_of(study)
    assert figures
    assert [figure for figure in figures if not figure.agrees()] == []


def test_the_manual_shows_these_figures():
    assert page.PAGE.read_text("utf-8") == page.text()

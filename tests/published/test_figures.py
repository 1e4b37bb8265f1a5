from importlib import import_module
from pathlib import Path

import pytest

STUDIES = sorted(
    {path.stem for path in Path(__file__).parent.glob("*.py")} - {"figure", "test_figures"}
)


@pytest.mark.parametrize("study", STUDIES)
def test_every_figure_of_the_study(study):
    figures = import_module(f"tests.published.{study}").figures()
    assert figures
    assert [figure for figure in figures if not figure.agrees()] == []

"""Risk-based maintenance: from a work-order export to a plan you can defend.

The names in `__all__` are the public API. Every subpackage is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from wearout.core.errors import InputError

if TYPE_CHECKING:
    from wearout.api.ahp import Ahp, ahp
    from wearout.api.backtest import Backtest, backtest
    from wearout.api.check import Check, check
    from wearout.api.fmea import Fmea, analyse_fmea
    from wearout.api.growth import Growth, growth
    from wearout.api.life import Chart, LifeFit, fit_life, kaplan_meier
    from wearout.api.life_fleet import FleetFit, fit_fleet
    from wearout.api.life_table import LifeFits, fit
    from wearout.api.plan import Plan, plan
    from wearout.api.trees import Decisions, Trees, decide, solve_tree

__all__ = [
    "Ahp",
    "Backtest",
    "Chart",
    "Check",
    "Decisions",
    "FleetFit",
    "Fmea",
    "Growth",
    "InputError",
    "LifeFit",
    "LifeFits",
    "Plan",
    "Trees",
    "ahp",
    "analyse_fmea",
    "backtest",
    "check",
    "decide",
    "fit",
    "fit_fleet",
    "fit_life",
    "growth",
    "kaplan_meier",
    "plan",
    "solve_tree",
]

# Imported on first use, so that `wearout --help` does not wait for NumPy.
_MODULE_OF: dict[str, str] = {
    "Ahp": "ahp",
    "ahp": "ahp",
    "Fmea": "fmea",
    "analyse_fmea": "fmea",
    "Backtest": "backtest",
    "backtest": "backtest",
    "Growth": "growth",
    "growth": "growth",
    "Chart": "life",
    "LifeFit": "life",
    "fit_life": "life",
    "kaplan_meier": "life",
    "FleetFit": "life_fleet",
    "fit_fleet": "life_fleet",
    "LifeFits": "life_table",
    "fit": "life_table",
    "Check": "check",
    "check": "check",
    "Plan": "plan",
    "plan": "plan",
    "Decisions": "trees",
    "Trees": "trees",
    "decide": "trees",
    "solve_tree": "trees",
}


def __getattr__(name: str) -> object:
    if name not in _MODULE_OF:
        raise AttributeError(f"module 'wearout' has no attribute {name!r}")
    return getattr(import_module(f"wearout.api.{_MODULE_OF[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)

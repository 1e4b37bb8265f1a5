"""Risk-based maintenance: from a work-order export to a plan you can defend.

The names in `__all__` are the public API. Every subpackage is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from wearout.core.errors import InputError

if TYPE_CHECKING:
    from wearout.api.backtest import Backtest, backtest
    from wearout.api.plan import Plan, plan

__all__ = [
    "Backtest",
    "InputError",
    "Plan",
    "backtest",
    "plan",
]

# Imported on first use, so that `wearout --help` does not wait for NumPy.
_MODULE_OF: dict[str, str] = {
    "Backtest": "backtest",
    "backtest": "backtest",
    "Plan": "plan",
    "plan": "plan",
}


def __getattr__(name: str) -> object:
    if name not in _MODULE_OF:
        raise AttributeError(f"module 'wearout' has no attribute {name!r}")
    return getattr(import_module(f"wearout.api.{_MODULE_OF[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)

import numpy as np
import pytest

from wearout.core import progress
from wearout.core.threads import each_in_threads, side_by_side

LARGE = 10**7


@pytest.mark.parametrize("size", [1, LARGE])
def test_results_keep_their_order(size):
    assert each_in_threads(lambda it: it * it, range(9), size) == [it * it for it in range(9)]
    assert side_by_side(lambda: "first", lambda: 2, size) == ("first", 2)


def test_an_error_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        each_in_threads(lambda it: 1 / it, [1, 0, 2], LARGE)


def test_the_callers_listener_and_error_state_hold_in_each_thread():
    heard = []
    with progress.listening(heard.append), np.errstate(divide="raise"):
        _, state = side_by_side(lambda: progress.step("Fitting"), np.geterr, LARGE)
    assert (heard, state["divide"]) == (["Fitting"], "raise")

import random
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from wearout import InputError
from wearout.trees import engine, fault_tree, limits
from wearout.trees.fault_tree import solve_fault_tree
from wearout.trees.limits import Limits, Run
from wearout.trees.logic import Gate, Logic

WIDE = Logic(
    {f"e{n}": 0.01 for n in range(40)}, {"top": Gate("or", tuple(f"e{n}" for n in range(40)))}
)


def tangle():
    """Random triples have no good variable order."""
    events = {f"e{n}": 0.01 for n in range(300)}
    chooser = random.Random(1)
    gates = {f"g{n}": Gate("and", tuple(chooser.sample(list(events), 3))) for n in range(900)}
    return Logic(events, {**gates, "top": Gate("or", tuple(gates))})


def test_the_time_limit_stops_the_solver():
    with pytest.raises(InputError, match=r'"top" is too large.*time limit of 0\.3 s'):
        solve_fault_tree(tangle(), "top", Limits(seconds=0.3))


def test_the_memory_limit_stops_the_solver():
    with pytest.raises(InputError, match="memory limit of 64 MB"):
        solve_fault_tree(tangle(), "top", Limits(megabytes=64))


@pytest.mark.skipif(sys.platform == "win32", reason="uses ps")
def test_memory_is_watched_where_the_system_ignores_the_limit(monkeypatch):
    monkeypatch.setattr(limits, "_WATCH_MEMORY", True)
    start = limits._START.replace(
        "from wearout", "import resource; resource.setrlimit = lambda *_: None; from wearout"
    )
    monkeypatch.setattr(limits, "_START", start)
    with pytest.raises(InputError, match="memory limit of 64 MB"):
        solve_fault_tree(tangle(), "top", Limits(seconds=20, megabytes=64))


def test_the_probability_survives_a_limit_met_in_the_cut_sets(monkeypatch):
    def stopped_halfway(_limits, solver, *arguments):
        return Run([next(solver(*arguments))], "it was stopped at the time limit of 60 s")

    monkeypatch.setattr(fault_tree, "run_within", stopped_halfway)
    tree = solve_fault_tree(WIDE, "top", Limits())
    assert (tree.probability, tree.cut_sets) == (pytest.approx(1 - 0.99**40), None)
    assert "time limit" in tree.why_no_cut_sets


def test_another_order_is_tried_when_one_outgrows_its_budget(monkeypatch):
    monkeypatch.setattr(engine, "_FIRST_NODE_BUDGET", 2)
    exact = next(engine.fault_tree(WIDE, "top", [], 1))
    assert exact.probabilities["top"] == pytest.approx(1 - 0.99**40)


def test_small_trees_start_no_process(monkeypatch):
    monkeypatch.delattr(subprocess, "Popen")
    logic = Logic({"a": 0.1, "b": 0.2}, {"top": Gate("and", ("a", "b"))})
    assert solve_fault_tree(logic, "top", Limits()).probability == pytest.approx(0.02)


def test_from_several_threads():
    with ThreadPoolExecutor(3) as pool:
        trees = list(pool.map(lambda _: solve_fault_tree(WIDE, "top", Limits()), range(3)))
    assert [tree.probability for tree in trees] == pytest.approx([1 - 0.99**40] * 3)


def test_a_script_with_no_main_guard_runs_once(tmp_path):
    (tmp_path / "script.py").write_text(
        "from wearout.trees.fault_tree import Limits, solve_fault_tree\n"
        "from wearout.trees.logic import Gate, Logic\n"
        "open('runs', 'a').write('x')\n"
        f"print(solve_fault_tree({WIDE!r}, 'top', Limits()).cut_sets.count)\n"
    )
    done = subprocess.run([sys.executable, "script.py"], cwd=tmp_path, capture_output=True)
    assert (done.stdout.strip(), (tmp_path / "runs").read_text()) == (b"40", "x")

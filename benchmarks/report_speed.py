"""A log to a written report, beside importing NumPy, Polars and scipy.special.

python -m benchmarks.report_speed LOG
"""

import os
import subprocess
import sys
import tempfile

import numpy as np

ROUNDS = 9


def seconds(arguments, folder):
    """On the clock, and of the CPU."""
    environment = os.environ | {"PYTHONPYCACHEPREFIX": folder, "PYTHONDONTWRITEBYTECODE": ""}
    # Idle BLAS threads would add to the time of the bare imports alone.
    environment["OPENBLAS_NUM_THREADS"] = "1"
    before = os.times()
    subprocess.run([sys.executable, *arguments], env=environment, capture_output=True, check=True)
    after = os.times()
    return after.elapsed - before.elapsed, sum(after[2:4]) - sum(before[2:4])


def main(log):
    """The commands take turns, so that a busy machine slows all alike. The first round compiles."""
    with tempfile.TemporaryDirectory() as folder:
        plan = ["-m", "wearout", "plan", log]
        commands = {
            "Imports": ["-c", "import numpy, polars, scipy.special"],
            "First screen": plan,
            "Written report": [*plan, "--out", f"{folder}/out"],
        }
        rounds = [[seconds(it, folder) for it in commands.values()] for _ in range(1 + ROUNDS)]
    runs = np.array(rounds[1:])
    medians, ratios = np.median(runs, axis=0), np.median(runs / runs[:, :1], axis=0)
    for name, (waited, _), (clock, cpu) in zip(commands, medians, ratios, strict=True):
        print(f"{name}: {waited:.2f} s, {clock:.1f} × the imports, and {cpu:.1f} × their CPU time")


if __name__ == "__main__":
    main(sys.argv[1])

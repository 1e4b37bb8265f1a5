"""Open-PSA fault trees: our answers and times beside SCRAM's. Give a folder of XML files.

SCRAM goes on to write out every cut set, which we do not. So its clock stops, and it is ended,
at the line of its report that holds the probability and the count.
"""

import json
import math
import re
import subprocess
import sys
import time
from pathlib import Path

import wearout

RUNS = 3
SCRAM = ["scram", "--bdd", "--probability", "true", "-l", "1000"]


def scram(path: Path) -> tuple[float, int]:
    with subprocess.Popen([*SCRAM, path], stdout=subprocess.PIPE, text=True) as process:
        line = next(line for line in process.stdout if "<sum-of-products" in line)
        process.kill()
    found = dict(re.findall(r'(\w+)="([^"]*)"', line))
    return float(found["probability"]), int(found["products"])


def library(path: Path) -> tuple[float, int | None]:
    solved = wearout.solve_tree(path)
    return solved.top_probability, solved.cut_set_count


def command(path: Path) -> tuple[float, int | None]:
    arguments = [sys.executable, "-m", "wearout", "tree", path, "--json"]
    answer = json.loads(subprocess.run(arguments, capture_output=True, check=True).stdout)
    return answer["top_probability"], answer["cut_set_count"]


def main(folder: str) -> None:
    print("tree        probability    cut sets   SCRAM s  library s  command s  command/SCRAM")
    for path in sorted(Path(folder).glob("*.xml")):
        if b"<define-event-tree" in path.read_bytes():
            continue
        answers, seconds = {}, dict.fromkeys((scram, library, command), math.inf)
        for _ in range(RUNS):
            for solver in seconds:
                started = time.perf_counter()
                answers[solver] = solver(path)
                seconds[solver] = min(seconds[solver], time.perf_counter() - started)
        probability, count = answers[command]
        # SCRAM prints six figures.
        agrees = f"{probability:.6g}" == f"{answers[scram][0]:.6g}"
        agrees &= count in (None, answers[scram][1]) and answers[library] == answers[command]
        print(
            f"{path.stem:<10} {probability:>12.6g} {'–' if count is None else count:>11}"
            f" {seconds[scram]:>9.2f} {seconds[library]:>10.2f} {seconds[command]:>10.2f}"
            f" {seconds[command] / seconds[scram]:>14.2f}"
            + ("" if agrees else f"  DIFFERS from {answers[scram]}")
        )


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit("Usage: python -m benchmarks.trees FOLDER")
    main(sys.argv[1])

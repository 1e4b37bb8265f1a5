"""How soon the web page shows a correction and a decision, beside a cold `wearout plan`.

python -m benchmarks.page LOG
"""

import html
import re
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from fastapi.testclient import TestClient

from wearout.cli.process import use_one_blas_thread

RUNS = 9


def seconds(work, *arguments, **keywords):
    start = time.perf_counter()
    work(*arguments, **keywords)
    return time.perf_counter() - start


def main():
    use_one_blas_thread()  # as `wearout serve` does
    from wearout.web import workspace
    from wearout.web.app import create_app

    log, workspace.PATIENCE_SECONDS = Path(sys.argv[1]), 600
    plan = [sys.executable, "-m", "wearout", "plan", log]
    with tempfile.TemporaryDirectory() as folder:
        client = TestClient(create_app(Path(folder)), base_url="http://127.0.0.1")
        sent = client.post("/studies", files={"files": (log.name, log.read_bytes())})
        study = sent.url.path.rpartition("/")[0]

        def values(page, name):
            text = client.get(f"{study}/{page}").raise_for_status().text
            return map(html.unescape, re.findall(f'name="{name}" value="(.*?)"', text))

        def post(page, **form):
            client.post(f"{study}/{page}", data=form).raise_for_status()

        rows = []
        orders, keys = values("orders?kind=repair", "order"), values("actions", "key")
        for _, order, key in zip(range(RUNS), orders, keys, strict=False):
            cold = seconds(subprocess.run, plan, check=True, capture_output=True)
            report = [*plan, "--out", f"{folder}/.out"]
            written = seconds(subprocess.run, report, check=True, capture_output=True)
            shown = seconds(post, "orders", order=order, order_class="change-out")
            planned = shown + seconds(values, "actions", "key")
            decided = seconds(post, "choices", key=key, choice="accept")
            rows.append([cold, written, shown, planned, decided])
    medians = [statistics.median(column) for column in zip(*rows, strict=True)]
    names = [
        "A cold plan",
        "The same, with its report",
        "A correction, in the orders",
        "The same, in the actions",
        "A decision",
    ]
    print("| To show | Seconds | Share of a cold plan |\n|---|---|---|")
    for name, taken in zip(names, medians, strict=True):
        print(f"| {name} | {taken:.2f} | {taken / medians[0]:.2f} |")


if __name__ == "__main__":
    main()

"""A race over many problems: its time and memory, and `auto` on Puy's suite.

Usage: python benchmarks/workbench.py [speed] [auto]
"""

import sys

from measuring import row, run, table

import gsa_explore as gsa

RACE = """
import json, os, threading, time
began = time.perf_counter()
import psutil
import gsa_explore as gsa
from measuring import peak_megabytes

workers = {{}}
def watch():
    while True:
        for child in psutil.Process().children():
            try:
                workers[child.pid] = peak_megabytes(child.pid)
            except (OSError, IndexError):
                pass
        time.sleep(0.5)
threading.Thread(target=watch, daemon=True).start()

six = ["saltelli", "sal02", "ia", "homma-saltelli", "glen-isaacs", ("vars", {{"h": 0.2}})]
suite = gsa.models.suite("puy", count={count})
race = gsa.compare_suite(suite, six, budgets=[1000], rng=1, level={level}, workers={workers})
assert race.failures.empty
race.ranking()
found = {{"wall": time.perf_counter() - began, "here": peak_megabytes()}}
print(json.dumps(found | {{"worker": max(workers.values(), default=0)}}))
"""


def speed():
    table("Problems", "Workers", "Intervals", "Seconds", "Peak MB", "Peak MB of a worker")
    for count, workers, level in (500, 2, 0.95), (500, 2, None), (500, 1, 0.95), (5000, 2, 0.95):
        code = RACE.format(count=count, workers=workers, level=level)
        # One thread each, as workers have when the environment does not say otherwise.
        found = run(["-c", f"import os; os.environ['OPENBLAS_NUM_THREADS'] = '1'\n{code}"], cores=2)
        facts = f"{count:,}", str(workers), "yes" if level else "no"
        row(*facts, *(f"{found[key]:.0f}" if found[key] else "" for key in found))


def auto():
    methods = ["auto", "saltelli", ("vars", {"h": 0.2, "label": "vars"})]
    suite = gsa.models.suite("puy", count=150)
    race = gsa.compare_suite(suite, methods, budgets=[1000], rng=1, level=None, workers=2)
    rankings = {by: race.ranking(by=by).set_index("method") for by in ("mae", "kendall", "savage")}
    table("Method", "Mean absolute error", "Kendall's τ-b", "Savage scores")
    for method in race.methods:
        found = [each.loc[method, [by, "low", "high"]] for by, each in rankings.items()]
        row(f"`{method}`", *("{:.2g} ({:.2g} to {:.2g})".format(*each) for each in found))
    print(*rankings.values(), sep="\n\n", file=sys.stderr)


for part in sys.argv[1:] or ["speed", "auto"]:
    {"speed": speed, "auto": auto}[part]()

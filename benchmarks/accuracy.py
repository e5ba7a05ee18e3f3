"""The last tables of docs/which-method.md: python benchmarks/accuracy.py [methods] [salib]

"salib" prints a row for each model before its summary. REPEATS=50 gives a closer look, and
WORKERS=2 uses two cores.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import sys
import time
import warnings
from typing import NamedTuple

import joblib
import numpy as np
from measuring import table
from model_set import MODELS, truth
from SALib.analyze import sobol as salib_analysis

import gsa_explore as gsa
from gsa_explore.methods import sobol_methods

REPEATS, METHOD_REPEATS = int(os.environ.get("REPEATS", 10)), 20
BUDGET = 6000
COURSE = ["ishigami", "bratley", "g_function", "radiative_forcing", "random_function"]


def rms(values):
    return float(np.sqrt(np.mean(np.square(values))))


def method_row(method):
    errors, covered, label = [], [], "none"
    for name in COURSE:
        model = gsa.models.BY_NAME[name]()
        try:
            found = gsa.compare(
                model, [method], budgets=[BUDGET], repeats=METHOD_REPEATS, rng=0, progress=False
            )
        except gsa.SizeError:
            errors.append("cannot run")
            continue
        summary, label = found.summary().query("order != 'second'"), found.trials[0].interval
        errors.append(" / ".join(f"{rms(rows.rmse):.4f}" for _, rows in summary.groupby("order")))
        covered.append(summary.coverage.mean())
    if not covered:
        return f"| `{method}` | {' | '.join(errors)} | | |"
    kind = label.removeprefix("95% ").replace(" interval", "")
    single = "none" if label == "none" else f"{min(covered):.2f}-{max(covered):.2f}, {kind}"
    settings = {
        "budgets": [4 * BUDGET],
        "replicates": 4,
        "repeats": METHOD_REPEATS,
        "rng": 0,
        "progress": False,
    }
    replicated = "none"
    if method != "auto":
        found = gsa.compare(gsa.models.ishigami(), [method], **settings)
        replicated = f"{found.summary().coverage[:2].mean():.2f}"
    return f"| `{method}` | {' | '.join(errors)} | {single} | {replicated} |"


class Row(NamedTuple):
    name: str
    kind: str
    d: int
    salib: float
    ratio: float
    coverage: float
    seconds: float

    def __str__(self):
        return "| {} | {} | {} | {:.2g} | {:.3f} | {:.2f} | {:.2f} |".format(*self)


def summary(kind, rows):
    ratios, worst = np.array([row.ratio for row in rows]), max(rows, key=lambda row: row.ratio)
    return (
        f"| {kind} | {len(rows)} | {np.median(ratios):.2g} | {np.exp(np.log(ratios).mean()):.2g} | "
        f"{(ratios < 0.1).sum()} | {worst.ratio:.2f} ({worst.name}) | "
        f"{min(row.coverage for row in rows):.2f} | {max(row.seconds for row in rows):.2f} |"
    )


def salib_row(name):
    warnings.simplefilter("ignore")
    kind, function, problem, _ = MODELS[name]
    (exact, margin), d = truth(name), len(problem.names)
    cube = {"num_vars": d, "names": list(problem.names), "bounds": [[0, 1]] * d}
    ours, theirs, covered, seconds = [], [], [], []
    for seed in range(1, REPEATS + 1):
        design = gsa.sample(problem, n=256, rng=seed)
        y = function(design.x)
        # The very same runs, in SALib's order: B comes last in each base row.
        reordered = y.reshape(256, -1)[:, [0, *range(2, d + 2), 1]].ravel()
        peer = salib_analysis.analyze(cube, reordered, calc_second_order=False, num_resamples=2)
        theirs.append([peer["S1"], peer["ST"]] - exact)
        began = time.process_time()
        table = gsa.estimate(design, y, method="control-variate").to_frame()
        seconds.append(time.process_time() - began)
        ours.append(table.estimate - exact.ravel())
        covered.append(
            (table.low <= (exact + margin).ravel()) & ((exact - margin).ravel() <= table.high)
        )
    ratio = rms(ours) / rms(theirs)
    return Row(name, kind, d, rms(theirs), ratio, np.mean(covered), np.median(seconds))


if __name__ == "__main__":
    each = joblib.Parallel(int(os.environ.get("WORKERS", 1)), return_as="generator")
    sections = sys.argv[1:] or ["methods", "salib"]
    if "methods" in sections:
        table("Method", *COURSE, "Coverage, one design", "Coverage, 4 replicates")
        chosen = os.environ.get("METHODS", "").split() or sobol_methods()
        for line in each(joblib.delayed(method_row)(m) for m in chosen):
            print(line, flush=True)
    if "salib" in sections:
        table("Model", "Kind", "d", "SALib's RMSE", "Ours / SALib's", "Coverage", "CPU s")
        rows = []
        for row in each(joblib.delayed(salib_row)(name) for name in MODELS):
            print(row, flush=True)
            rows.append(row)
        ratio = "Median ratio", "Geometric mean", "Below 0.1", "Worst"
        table("Kind", "Models", *ratio, "Least coverage", "Most CPU s")
        for kind in dict.fromkeys(row.kind for row in rows):
            print(summary(kind, [row for row in rows if row.kind == kind]))
        print(summary("all", rows))

"""How good `auto` is: python benchmarks/auto.py [SECTION...], as named at the end of this file

HELD_OUT=0 leaves out the held-out models, REPEATS=5 gives a quick look, and WORKERS=2 uses two
cores. BUDGETS=300 runs one budget. The models that miss a target are listed on the standard error.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"

import functools
import sys
import time
import warnings
from typing import NamedTuple

import joblib
import numpy as np
from measuring import row, table
from model_set import MODELS, truth

import gsa_explore as gsa

REPEATS, WORKERS = int(os.environ.get("REPEATS", 10)), int(os.environ.get("WORKERS", 1))
NAMES = [n for n, m in MODELS.items() if os.environ.get("HELD_OUT") != "0" or not m.is_held_out]
HELD_OUT = np.array([MODELS[name].is_held_out for name in NAMES])
MORE = 5
BUDGETS = [int(each) for each in os.environ.get("BUDGETS", "300 1000 5000").split()]
PEER_STEPS = {300: 1, 1000: 1, 5000: 4}  # OpenTURNS takes so long at 5,000: every fourth model
FLOOR = 1e-5  # the true values are seldom known better, so smaller errors count as this
MATTERS = 0.01  # the least total of an input that counts for the worst index


class Score(NamedTuple):
    errors: np.ndarray  # (repeats, 2, inputs)
    covered: np.ndarray
    width: float
    unreliable: float  # the share of analyses that say so

    def rmse(self, repeats=None):
        return max(FLOOR, np.sqrt(np.mean(self.errors[:repeats] ** 2)))


def analysis(name, method, budget, seed):
    _, function, problem, _ = MODELS[name]
    if method != "data":
        return gsa.analyze(function, problem, method, budget=budget, rng=seed, progress=False)
    rng = np.random.default_rng([seed, *name.encode()])
    x = problem.transform(rng.random((budget, len(problem.names))))
    return gsa.estimate_from_data(x, function(x), "pce")


def score(name, method, budget):
    """So few repeats often miss a coverage of 0.9 by chance. Such a model gets many more."""
    warnings.simplefilter("ignore")
    found = score_of(name, method, budget, REPEATS)
    if method == "saltelli" or found.covered.mean() >= 0.9:
        return found
    return score_of(name, method, budget, MORE * REPEATS)


def score_of(name, method, budget, repeats):
    (exact, margin), ends, unreliable = truth(name), [], []
    for seed in range(repeats):
        try:
            result = analysis(name, method, budget, 100 + seed)
        except gsa.OutputError:  # no run met a rare event
            continue
        interval = result.interval()
        ends.append([np.array(result.with_bounds(o, interval))[:, 0] for o in ("first", "total")])
        unreliable.append(not interval.reliable)
    estimates, low, high = np.moveaxis(ends, 2, 0)
    covered = (low <= exact + margin) & (exact - margin <= high)
    errors = np.nan_to_num(estimates) - exact
    return Score(errors, covered, np.nanmean(high - low), np.mean(unreliable))


@functools.cache
def scores(method, budget):
    return joblib.Parallel(WORKERS)(joblib.delayed(score)(name, method, budget) for name in NAMES)


def geometric_mean(values, held_out=HELD_OUT):
    """Of all the models, and in brackets of those held out."""
    logs = np.log(values)
    return f"{np.exp(logs.mean()):.2g}" + (
        f" ({np.exp(logs[held_out].mean()):.2g})" if held_out.any() else ""
    )


def count(what, values, passes):
    short = [f"{NAMES[k]} {values[k]:.2g}" for k in np.flatnonzero(~passes)]
    print(f"{what}: {', '.join(short)}", file=sys.stderr)
    return f"{passes.sum()} ({passes[HELD_OUT].sum()})"


def coverage_cells(found):
    mean = np.array([each.covered.mean() for each in found])
    matters = [truth(name)[0][1] > MATTERS for name in NAMES]
    worst = np.array([s.covered.mean(0)[:, m].min() for s, m in zip(found, matters, strict=True)])
    needed = [max(FLOOR, 3.92 * np.sqrt((each.errors**2).mean(axis=0)).mean()) for each in found]
    return (
        count("Coverage", mean, mean >= 0.9),
        count("Worst index", worst, worst >= 0.8),
        f"{worst.min():.2f}",
        f"{np.median(np.divide([each.width for each in found], needed)):.1f}",
        f"{np.mean([each.unreliable for each in found]):.0%}",
    )


COVERAGE = "Coverage 0.90", "Worst index 0.80", "Worst of all", "Width / needed", "Unreliable"


def errors():
    table("Runs", "`saltelli`", "`auto`", "Ratio at most 1.5", "Width / `saltelli`'s", *COVERAGE)
    for budget in BUDGETS:
        ours, plain = scores("auto", budget), scores("saltelli", budget)
        own, theirs = (np.array([each.rmse() for each in found]) for found in (ours, plain))
        widths = [one.width / other.width for one, other in zip(ours, plain, strict=True)]
        row(
            f"{budget:,}",
            geometric_mean(theirs),
            geometric_mean(own),
            count("Ratio", own / theirs, own <= 1.5 * theirs),
            f"{np.median(widths):.2g}",
            *coverage_cells(ours),
        )


def kinds():
    table("Kind", "Models", *(f"{budget:,} runs" for budget in BUDGETS))
    for kind in ("smooth", "rough", "heavy"):
        chosen = [MODELS[name].kind.replace("course", "smooth") == kind for name in NAMES]
        ratios = [
            [one.rmse() / other.rmse() for one, other in zip(*both, strict=True)]
            for both in ((scores("auto", at), scores("saltelli", at)) for at in BUDGETS)
        ]
        medians = np.median(np.compress(chosen, ratios, axis=1), axis=1)
        row(kind, str(sum(chosen)), *(f"{ratio:.2g}" for ratio in medians))


def peer():
    import openturns_chaos

    table("Runs", "Models", "OpenTURNS", "`auto`", "`auto` / OpenTURNS", "`auto` ahead or level")
    for budget, step in PEER_STEPS.items():
        own = np.array([each.rmse(repeats=1) for each in scores("auto", budget)[::step]])
        misses = [openturns_chaos.indices(n, budget, 0) - truth(n)[0] for n in NAMES[::step]]
        theirs = np.maximum(FLOOR, [np.sqrt(np.mean(each**2)) for each in misses])
        cells = [geometric_mean(each, HELD_OUT[::step]) for each in (theirs, own, own / theirs)]
        row(f"{budget:,}", str(len(own)), *cells, str(np.sum(own <= theirs)))


def data():
    table("Runs", "`pce` on given data", *COVERAGE)
    for budget in BUDGETS:
        found = scores("data", budget)
        row(f"{budget:,}", geometric_mean([each.rmse() for each in found]), *coverage_cells(found))


def precision(target=0.02, budget=5000):
    """Stopping when the intervals look narrow could spoil them. On the held-out models."""
    met, within, runs = [], [], []
    for name in np.compress(HELD_OUT, NAMES):
        (_, function, problem, _), exact = MODELS[name], truth(name)[0]
        for seed in range(REPEATS):
            settings = {"budget": budget, "precision": target, "rng": seed, "progress": False}
            result = gsa.analyze(function, problem, "auto", **settings)
            met.append("Every 95% interval" in result.account)
            if met[-1]:
                within.append(abs([result.first_order, result.total_order] - exact).max() <= target)
                runs.append(result.runs)
    print(
        f"\nprecision={target}: met in {sum(met)} of {len(met)} analyses, after a median of "
        f"{np.median(runs):,.0f} runs. In {sum(within)} of those, every index was that close."
    )


def own_time():
    seconds = []
    for name in (name for name in NAMES if len(MODELS[name].problem.names) == 10):
        began = time.process_time()
        analysis(name, "auto", 1000, 0).interval()
        seconds.append(time.process_time() - began)
    print(f"\n10 inputs, 1,000 runs: median {np.median(seconds):.2f} s, most {max(seconds):.2f} s")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    print(f"{len(NAMES)} models, {REPEATS} repeats. In brackets: the {HELD_OUT.sum()} held out.")
    sections = {"errors": errors, "kinds": kinds, "peer": peer, "data": data}
    sections |= {"precision": precision, "time": own_time}
    for section in sys.argv[1:] or sections:
        sections[section]()

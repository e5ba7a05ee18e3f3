"""The tables of docs/error-bars.md: python benchmarks/error_bars.py [intervals] [forecasts]

HELD_OUT=0 leaves out the held-out models, ONLY=rank keeps the rows whose label holds that word,
and REPEATS=20 gives a quick look.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import sys
import warnings

import joblib
import numpy as np
from measuring import row, table
from model_set import MODELS, truth

import gsa_explore as gsa
from gsa_explore.results.forecast import forecast

REPEATS, ONLY = int(os.environ.get("REPEATS", 50)), os.environ.get("ONLY", "")
NAMES = [n for n, m in MODELS.items() if os.environ.get("HELD_OUT") != "0" or not m.is_held_out]
FIRST = int(os.environ.get("FIRST", 1000))  # seed
BUDGETS = (300, 1000, 5000)
MATTERS = 0.01  # the least total of an input that counts for the worst index and the width


def designed(method, **options):
    def ends(case, budget):
        found = []
        for seed in range(REPEATS):
            design = gsa.sample(case.problem, method, budget=budget, rng=FIRST + seed, **options)
            if np.ptp(y := case.function(design.x)):  # or it is refused
                found.append(read(gsa.estimate(design, y)))
        return map(np.array, zip(*found, strict=True))

    return ends


def read(result):
    """The estimates, the ends of their intervals, and whether those are marked reliable."""
    interval = result.interval()
    orders = [order for order in ("first", "total") if order in result.orders]
    parts = np.concatenate([result.with_bounds(order, interval) for order in orders], axis=-1)
    return *parts[:, 0], interval.reliable


def given(method):
    def ends(case, budget):
        found = []
        for seed in range(REPEATS):
            x = gsa.sample(case.problem, "rank", n=budget, rng=FIRST + seed).x
            if np.ptp(y := case.function(x)):
                found.append(read(gsa.estimate_from_data(x, y, method)))
        return map(np.array, zip(*found, strict=True))

    return ends


ROWS = {
    "`saltelli`, shuffled": designed("saltelli", sampler="sobol-shuffled"),
    "`ia`, shuffled": designed("ia", sampler="sobol-shuffled"),
    "`saltelli`, `sobol`": designed("saltelli"),
    "`rank`, given data": given("rank"),
    "`rbd`, given data": given("rbd"),
    "`rbd`, own design": designed("rbd"),
}


def scores(name, estimates, low, high, is_reliable):
    """Mean coverage; the worst index's, where a mark of unreliable counts as covered; the median
    of width over needed width; and the share that is so marked."""
    count, totals = estimates.shape[1], truth(name)[0][1]
    exact, margin = (values.ravel()[:count] for values in truth(name))
    covers = (low <= exact + margin) & (exact - margin <= high)
    honest = (covers | ~is_reliable[:, None]).mean(axis=0)
    needed = 2 * np.nanquantile(abs(estimates - exact), 0.95, axis=0)
    matters = np.resize(totals > MATTERS, count)
    ratio = np.nanmean(high - low, axis=0)[matters] / np.maximum(needed[matters], 1e-12)
    return covers.mean(), honest[matters].min(), np.median(ratio), 1 - is_reliable.mean()


def scores_of(label, name, budget):
    warnings.simplefilter("ignore")
    return scores(name, *ROWS[label](MODELS[name], budget))


def interval_row(label, budget):
    found = np.array(joblib.Parallel(2)(joblib.delayed(scores_of)(label, n, budget) for n in NAMES))
    mean, worst, ratio, marked = found.T
    held_out = np.array([MODELS[name].is_held_out for name in NAMES])
    short = [f"{NAMES[k]} {mean[k]:.2f}/{worst[k]:.2f}" for k in np.flatnonzero(worst < 0.8)]
    print(f"{label} at {budget}: {', '.join(short)}", file=sys.stderr)
    return [
        label,
        f"{budget:,}",
        f"{np.median(mean):.2f}",
        f"{np.sum(mean >= 0.9)} ({np.sum(mean[held_out] >= 0.9)})",
        f"{np.sum(worst >= 0.8)} ({np.sum(worst[held_out] >= 0.8)})",
        f"{worst.min():.2f}",
        f"{np.median(ratio):.1f}",
        f"{marked.mean():.0%}",
    ]


def intervals():
    heading = ["Method", "Runs", "Median coverage", "Models at 0.90", "Worst index at 0.80"]
    print(f"{len(NAMES)} models; in brackets, the held-out ones among them")
    table(*heading, "Worst of all", "Width / needed", "Marked unreliable")
    for label in (each for each in ROWS if ONLY in each):
        for budget in BUDGETS:
            row(*interval_row(label, budget))


def forecasts():
    """The default method's forecast of its largest error, over the real one."""
    ratios = {"Forecast, for these runs": [], "Forecast, for 4 times as many": []}
    ratios |= {"The interval, for these runs": [], "The interval, halved": []}
    for name in NAMES:
        _, function, problem, _ = case = MODELS[name]
        results = [gsa.analyze(function, problem, budget=5000, rng=seed) for seed in range(5)]
        real = [
            3.92 * np.sqrt(np.mean((estimates - truth(name)[0].ravel()) ** 2, axis=0)).max()
            for estimates, *_ in (designed("saltelli")(case, k * results[0].runs) for k in (1, 4))
        ]
        for result in (each for each in results if each.interval().reliable):
            found = forecast(result, result.interval(), result.orders)
            said = found.width, found.width / 4**found.rate, found.shown, found.shown / 2
            for values, width, needed in zip(ratios.values(), said, real * 2, strict=True):
                values.append(width / needed)
    table("Width / needed", "Lowest tenth", "Median", "Highest tenth")
    for label, values in ratios.items():
        row(label, *(f"{q:.1f}" for q in np.quantile(values, [0.1, 0.5, 0.9])))


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    for part in (intervals, forecasts):
        if part.__name__ in sys.argv or len(sys.argv) == 1:
            part()

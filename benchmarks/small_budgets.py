"""Few runs: `auto` and `gp` against scikit-learn's Gaussian process, on engineering models.

Usage: python benchmarks/small_budgets.py [tuning] [BUDGET...]
By default on the half that took part in no choice. REPEATS=5 gives a quick look.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"

import sys
import warnings

import joblib
import numpy as np
from measuring import row, table, timed
from model_set import CACHE, MODELS, truth
from SALib.analyze import sobol as salib_analyze
from SALib.sample import sobol as salib_sample
from scipy import stats
from sklearn.gaussian_process import GaussianProcessRegressor, kernels

import gsa_explore as gsa
from gsa_explore.methods.assisted import tuning

TUNING = [
    *("borehole", "piston", "wing weight", "flood", "resonance", "cantilever", "short column"),
    *("call option", "projectile", "drug level", "reactor", "plume"),
]
HELD_OUT = [
    *("circuit", "oscillator", "enzyme", "slope", "oxygen sag", "present value", "heat exchanger"),
    *("runoff", "critical path", "waiting time", "intake over weight", "fatigue"),
]
NAMES = TUNING if "tuning" in sys.argv else HELD_OUT
BUDGETS = [int(each) for each in sys.argv[1:] if each.isdigit()] or [32, 64, 128, 300]
REPEATS = int(os.environ.get("REPEATS", 20))
OURS = {
    "`auto`": ("auto", {}),
    "`auto`, optimised": ("auto", {"optimise": True}),
    "`gp`": ("gp", {}),
    "`auto` without a process": ("auto", {}),
}
FLOOR = 1e-5  # the true values are seldom known better


def with_scikit_learn(name, budget, seed, rows, pairs=False):
    """Matérn 5/2 on Sobol' points, in standardised units; then SALib on its mean."""
    _, function, problem, _ = MODELS[name]
    d = len(problem.names)
    x = problem.transform(stats.qmc.Sobol(d, rng=seed).random(budget))
    kernel = kernels.ConstantKernel() * kernels.Matern(np.ones(d), nu=2.5)
    mean, sd = x.mean(axis=0), x.std(axis=0)
    fit = GaussianProcessRegressor(kernel, normalize_y=True).fit((x - mean) / sd, function(x))
    cube = {"num_vars": d, "names": problem.names, "bounds": [[0, 1]] * d}
    u = salib_sample.sample(cube, rows, calc_second_order=pairs, seed=1)
    y = fit.predict((problem.transform(u) - mean) / sd)
    found = salib_analyze.analyze(cube, y, calc_second_order=pairs, seed=1)
    return np.array([found["S1"], found["ST"]])


@joblib.Memory(CACHE, verbose=0).cache
def rival_error(name, budget, repeats):
    """With so many rows that SALib adds little to its error."""
    warnings.simplefilter("ignore")
    found = [with_scikit_learn(name, budget, seed, 2**13) for seed in range(repeats)]
    return np.sqrt(np.mean((found - truth(name)[0]) ** 2))


def ours(name, label, budget, seed):
    (_, function, problem, _), (method, options) = MODELS[name], OURS[label]
    result = gsa.analyze(
        function, problem, method, budget=budget, rng=seed, check_model=False, **options
    )
    ends = [result.with_bounds(order, result.interval()) for order in ("first", "total")]
    return np.array(ends)[:, :, 0]


def score(name, label, budget):
    warnings.simplefilter("ignore")
    usual = tuning.AUTO_PROCESS_RUNS
    tuning.AUTO_PROCESS_RUNS *= "without" not in label
    seconds, found = timed(lambda: [ours(name, label, budget, seed) for seed in range(REPEATS)])
    tuning.AUTO_PROCESS_RUNS = usual
    (estimates, low, high), (exact, margin) = np.moveaxis(found, 2, 0), truth(name)
    squares = (estimates - exact) ** 2
    error, needed = max(FLOOR, np.sqrt(squares.mean())), 3.92 * np.sqrt(squares.mean(0)).mean()
    coverage = ((low <= exact + margin) & (exact - margin <= high)).mean()
    # Timed in the same process, with the 1,024 rows of SALib's own examples. Both give pairs.
    theirs = np.nan
    if label == "`gp`":
        theirs, _ = timed(
            lambda: [with_scikit_learn(name, budget, s, 1024, True) for s in range(REPEATS)]
        )
    width = np.mean(high - low) / max(FLOOR, needed)
    return error, error / rival_error(name, budget, REPEATS), coverage, width, seconds / theirs


if __name__ == "__main__":
    heading = "RMSE", "Over scikit-learn's", "Coverage", "Least", "Width / needed", "CPU / theirs"
    table("Method", "Runs", *heading)
    for label in OURS:
        for budget in BUDGETS:
            found = joblib.Parallel(2)(joblib.delayed(score)(n, label, budget) for n in NAMES)
            error, ratio, coverage, width, cpu = stats.gmean(found)
            least = min(each[2] for each in found)
            figures = (f"{each:.2f}" if each >= 0 else "" for each in (ratio, coverage, least))
            row(
                label,
                str(budget),
                f"{error:.2g}",
                *figures,
                f"{width:.1f}",
                f"{cpu:.2f}" * bool(cpu > 0),
            )

"""What 200 outputs cost `pce` and `auto`, and whether sharing fits costs accuracy.

python benchmarks/many_outputs.py [MODEL...]
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import math
import sys
import time
import warnings

import numpy as np
from measuring import row, table

import gsa_explore as gsa

RUNS, SEEDS = 1024, int(os.environ.get("SEEDS", 5))
FIRST_SEED = 100  # the constants were tuned on lower ones
PROBLEM = gsa.Problem({f"x{k}": (0, 1) for k in range(10)})
TIMES, RATES = np.linspace(0.05, 1, 200), 1 / np.arange(1, 11)
ALONE = np.arange(10, 200, 20)  # these outputs are also analysed one by one
FLOOR = 1e-5  # as in auto.py


WEIGHTS = np.random.default_rng(0).random((10, 200))  # as in peer_jobs.py
DIRECTIONS = np.random.default_rng(0).normal(size=(10, 200))


def swing(x, m):
    damping = np.exp(-2 * np.outer(x[:, 2:] @ RATES[2:], TIMES[m]))
    return damping * (1 + x[:, :1]) * np.cos(np.outer(6 + 3 * x[:, 1], TIMES[m]))


def g_curve(x, m):
    """A g-function whose leading input changes with time."""
    a = 0.5 + np.arange(10) / 2 + 20 * (TIMES[m, None] - np.arange(10) / 10) ** 2
    return math.prod((abs(4 * x[:, [i]] - 2) + a[:, i]) / (1 + a[:, i]) for i in range(10))


MODELS = {  # each gives its outputs m
    "job (c)": lambda x, m: x @ WEIGHTS[:, m] + np.sin(3 * x[:, :1] * x[:, 1:2] * WEIGHTS[0, m]),
    "decay": lambda x, m: np.exp(-3 * np.outer(x @ RATES, TIMES[m])),
    "g-function": g_curve,
    "damped swing": swing,
    "overflow": lambda x, m: np.maximum((x @ RATES)[:, None] - 2 * TIMES[m], 0),
    "unrelated": lambda x, m: np.sin(x @ DIRECTIONS[:, m]),
}


def ends_of(result):
    """The estimates, low ends and high ends, each `(orders, outputs, inputs)`."""
    interval = result.interval()
    return np.swapaxes([result.with_bounds(order, interval) for order in ("first", "total")], 0, 1)


def truth(model):
    """Of the outputs in ALONE, by pick-freeze."""
    settings = {"n": 2**16, "replicates": 8, "rng": 0, "progress": False}
    return ends_of(gsa.analyze(lambda x: model(x, ALONE), PROBLEM, **settings))


def analysis(model, outputs, method, seed):
    settings = {"budget": RUNS, "rng": seed, "progress": False}
    began = time.process_time()
    result = gsa.analyze(lambda x: model(x, outputs), PROBLEM, method, **settings)
    ends = ends_of(result)
    return time.process_time() - began, ends


def log_errors(ends, exact):
    """For each seed, the mean over the outputs."""
    squares = (np.array(ends)[:, 0] - exact[0]) ** 2
    return np.log(np.sqrt(squares.mean(axis=(1, 3))).clip(min=FLOOR)).mean(axis=1)


def coverage(ends, exact):
    _, low, high = np.swapaxes(ends, 0, 1)
    return f"{((low <= exact[2]) & (exact[1] <= high)).mean():.2f}"


def measure(model, method, exact):
    times, alone, together = [], [], []
    for seed in range(FIRST_SEED, FIRST_SEED + SEEDS):
        seconds, each = zip(*(analysis(model, [m], method, seed) for m in ALONE), strict=True)
        for_all, ends = analysis(model, slice(None), method, seed)
        times.append([np.mean(seconds), for_all])
        alone.append(np.concatenate(each, axis=2))
        together.append(ends[:, :, ALONE])
    one, for_all = np.mean(times, axis=0)
    own_errors = log_errors(alone, exact)
    gaps = log_errors(together, exact) - own_errors
    ratio = np.exp(gaps.mean())
    return (
        f"{one:.2f}",
        f"{for_all / one:.0f}",
        f"{np.exp(own_errors.mean()):.1e}",
        f"{ratio:.2f} ± {ratio * gaps.std(ddof=1) / SEEDS**0.5:.2f}",
        f"{coverage(alone, exact)}, {coverage(together, exact)}",
    )


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    analysis(swing, [0], "auto", 0)  # to warm up
    errors = "Error alone", "Among 200 / alone"
    table(
        "Model", "Method", "One output, CPU s", "200 / one", *errors, "Coverage: alone, among 200"
    )
    for name in sys.argv[1:] or MODELS:
        exact = truth(MODELS[name])
        for method in ("pce", "auto"):
            row(name, f"`{method}`", *measure(MODELS[name], method, exact))

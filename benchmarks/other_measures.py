"""Screening and the measures beyond variance: coverage, false alarms and memory.

python benchmarks/other_measures.py [coverage] [chance] [memory]
"""

import itertools
import sys
import warnings

import numpy as np
from measuring import measure, row, table
from scipy import stats

import gsa_explore as gsa

REPEATS = 200
ISHIGAMI = gsa.models.ishigami()
WEIGHTS = np.array([6, 3, 1, 0]) / 46**0.5  # each input's correlation with the sum
NORMALS = gsa.Problem({f"x{k}": stats.norm() for k in range(1, 5)})


def weighted_sum(x):
    return x @ WEIGHTS


def exact_of_sum():
    x, y = stats.norm.ppf((np.arange(1000) + 0.5) / 1000)[:, None], np.linspace(-8, 8, 3201)
    gaps = (stats.norm.pdf(y, r * x, (1 - r**2) ** 0.5) - stats.norm.pdf(y) for r in WEIGHTS)
    hsic = [1 / np.sqrt(9 - 4 * r**2) + 1 / 3 - 2 / np.sqrt(9 - r**2) for r in (*WEIGHTS, 1)]
    spearman = 6 / np.pi * np.arcsin(WEIGHTS / 2)
    return {
        "delta": np.array([abs(gap).sum(axis=1).mean() * 0.005 / 2 for gap in gaps]),
        "hsic": np.array(hsic[:-1]),
        "r2": np.array(hsic[:-1]) / hsic[-1],
        "prcc": spearman / np.sqrt(1 - spearman @ spearman + spearman**2),
    }


def exact_of_ishigami():
    grid = np.array(list(itertools.product(np.linspace(-np.pi, np.pi, 4), repeat=3)))
    y = ISHIGAMI(grid).reshape(4, 4, 4)
    effects = np.array([(y.take([2, 3], k) - y.take([0, 1], k)).ravel() * 1.5 for k in range(3)])
    nu = np.array([(1 + np.pi**4 / 25 + np.pi**8 / 900) / 2, 24.5, 0.08 * np.pi**6 / 7])
    return {
        "mu": effects.mean(axis=1),
        "mu_star": abs(effects).mean(axis=1),
        "sigma": effects.std(axis=1),
        "nu": nu,
        "bound": 4 * nu / ISHIGAMI.exact.variance,
        "src": np.sqrt([3 / np.pi**2 * 2 * ISHIGAMI.exact.first_order[0], 0, 0]),
        "delta": delta_of_ishigami(),
    }


def delta_of_ishigami():
    """From 131,072 runs at each of 100 values of an input, in 200 equally likely bins."""
    x = ISHIGAMI.problem.transform(stats.qmc.Sobol(3, rng=0).random(2**17))
    edges = np.quantile(ISHIGAMI(x), np.linspace(0, 1, 201))

    def shift(k, value):
        y = ISHIGAMI(np.where(np.arange(3) == k, value, x)).clip(edges[0], edges[-1])
        return abs(np.histogram(y, edges)[0] / len(x) - 1 / 200).sum() / 2

    values = np.pi * (np.arange(100) / 50 - 0.99)
    return np.array([np.mean([shift(k, value) for value in values]) for k in range(3)])


def coverage(only=None):
    table("Method", "Model", "Measure", "n", "Largest bias", "Coverage, mean", "Coverage, least")
    of_sum, of_ishigami = exact_of_sum(), exact_of_ishigami()
    cases = [
        *((m, "Ishigami", ISHIGAMI, of_ishigami, (30, 300)) for m in ("morris", "dgsm")),
        *((m, "Ishigami", ISHIGAMI, of_ishigami, (300, 3000)) for m in ("regression", "delta")),
        *((m, "sum", weighted_sum, of_sum, (300, 3000)) for m in ("regression", "delta", "hsic")),
    ]
    for method, name, model, exact, sizes in (c for c in cases if only in (None, c[0])):
        problem = getattr(model, "problem", NORMALS)
        known = gsa.Indices(names=problem.names, variance=1, measures=exact)
        settings = {"problem": problem, "exact": known, "repeats": REPEATS, "progress": False}
        found = gsa.compare(
            model, [(method, {"n": n}) for n in sizes], budgets=[10**4], rng=0, **settings
        )
        summary = found.summary().dropna(subset="exact")
        for order, part in summary.groupby("order", sort=False):
            each = [own for _, own in part.groupby("runs")]
            row(
                f"`{method}`",
                name,
                f"`{order}`",
                ", ".join(map(str, sizes)),
                ", ".join(f"{own.bias.abs().max():.2g}" for own in each),
                ", ".join(f"{own.coverage.mean():.2f}" for own in each),
                ", ".join(f"{own.coverage.min():.2f}" for own in each),
            )


def chance():
    """How often an unused input passes its noise level, or has p below 0.05."""
    unused = {
        "uniform": (0, 1),
        "switch": stats.bernoulli(0.1),
        "category": gsa.Categorical([*"abcd"]),
    }
    problem = gsa.Problem({"x": stats.norm(), **unused})
    table("Method", "n", *(f"Unused {name}" for name in unused))
    for method, n in itertools.product(("pawn", "hsic", "regional"), (300, 5000)):
        alarms = []
        for seed in range(2 * REPEATS):
            found = gsa.analyze(lambda x: x[:, 0], problem, method, n=n, rng=seed).measures
            is_pawn = method == "pawn"
            alarms.append(
                found["ks_mean"] > found["noise_mean"] if is_pawn else found["p_value"] < 0.05
            )
        row(f"`{method}`", str(n), *(f"{share:.3f}" for share in np.mean(alarms, axis=0)[1:]))


def memory():
    setup = "import gsa_explore as gsa; model = gsa.models.g_function(range(10))"
    found = measure(setup, "gsa.analyze(model, method='hsic', n=20_000, rng=0).interval()")
    print(f"\nhsic, 20,000 runs of ten inputs: {found['megabytes']:.0f} MB for the whole process")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    for section in sys.argv[1:] or ["coverage", "chance", "memory"]:
        globals()[section]()

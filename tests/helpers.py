import ast
import functools
import itertools
import json
import re
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import gsa_explore as gsa
from gsa_explore.methods import METHODS
from gsa_explore.papers.catalogue import experiment_named

ROOT = Path(__file__).resolve().parent.parent
LESSONS = sorted((ROOT / "notebooks").glob("[0-9]*.ipynb"))
CASES = sorted((ROOT / "notebooks").glob("case_*.ipynb"))
ISHIGAMI = gsa.models.ishigami()
CUBE = gsa.Problem(dict.fromkeys(["x1", "x2", "x3"], (0, 1)))
# The methods that refuse groups.
ONE_BY_ONE = ["fast", "efast", "rbd", "rbd-fast", "rank", "dgsm", "regression", "delta", "pawn"]
ONE_BY_ONE += ["hsic", "regional", "vars"]
LINEAR_INDICES = np.array([0.2, 0.8, 0])
# A correct program fails a statistical check this often, for any seed.
FALSE_ALARM = 1e-4


def case(*values, is_repeat, id=None):
    """A test's parameters. A repeat runs only with `make test-all`."""
    return pytest.param(*values, id=id, marks=[pytest.mark.exhaustive] if is_repeat else [])


def with_repeats(names, repeats):
    assert set(repeats) < set(names)
    return [case(name, is_repeat=name in repeats) for name in names]


def lessons_with_usual(*numbers):
    """Every lesson as a parameter. Those not among `numbers` are repeats."""
    usual = tuple(f"{number:02}_" for number in numbers)
    return [case(path, id=path.stem, is_repeat=not path.stem.startswith(usual)) for path in LESSONS]


def without_magics(source):
    return re.sub(r"(?m)^%.*$", "", source)


@functools.cache
def written_in(lesson):
    """The imports and functions of a lesson such as "02b", by name, with nothing else run."""
    (path,) = (path for path in LESSONS if path.name.startswith(f"{lesson}_"))
    namespace = {}
    for cell in json.loads(path.read_text(encoding="utf-8"))["cells"]:
        if cell["cell_type"] == "code" and "exercise" not in cell["metadata"].get("tags", ()):
            tree = ast.parse(without_magics("".join(cell["source"])))
            kinds = ast.Import | ast.ImportFrom | ast.FunctionDef
            tree.body = [node for node in tree.body if isinstance(node, kinds)]
            exec(compile(tree, path.name, "exec"), namespace)
    return namespace


def assert_nearly_always(claim, seeds):
    """`claim(seed)` gives a truth value, or several by name. Each holds for 9 seeds in 10."""
    found = {seed: claim(seed) for seed in seeds}
    found = {seed: v if isinstance(v, dict) else {"claim": v} for seed, v in found.items()}
    failing = {name: [seed for seed in seeds if not found[seed][name]] for name in found[seeds[0]]}
    too_often = {name: each for name, each in failing.items() if len(each) > len(seeds) / 10}
    assert not too_often, f"These claims fail for these seeds: {too_often}"


def experiment(name, scale="paper", /, **settings):
    """A paper's figure with nothing drawn: its `.results`, `.table`, `.finding` and `.holds`."""
    made = experiment_named(name)(scale, **settings)
    made.progress = False
    return made


def affordable(method, budget, replicates=1):
    """A method that has a limit on its runs is also slow near it, and needs few."""
    return min(budget, 200 * replicates) if METHODS[method].most_runs else budget


def linear(x):
    return x[:, 0] + 2 * x[:, 1]


def assert_centred(estimates, exact, bias=0.0):
    """The mean over repeats (axis 0) is within noise of `exact`, give or take a stated bias."""
    estimates = np.asarray(estimates)
    repeats = len(estimates)
    limit = stats.t.isf(FALSE_ALARM / 2 / estimates[0].size, repeats - 1)
    noise = limit * estimates.std(axis=0, ddof=1) / np.sqrt(repeats)
    error = abs(estimates.mean(axis=0) - exact)
    assert (error <= noise + bias + 1e-12).all(), f"error {error}, allowed {noise + bias}"


def assert_same_indices(one, other, tolerance=1e-10):
    assert one.quantities == other.quantities
    for order in one.quantities:
        np.testing.assert_allclose(one.listed(order), other.listed(order), rtol=0, atol=tolerance)


def assert_conditional_means(fit, psi, weights, tolerance):
    """A surrogate's, given every set of inputs, against sums over the grid that `psi` is of."""
    y = fit(psi).reshape([len(each) for each in weights]) - fit.mean
    sets = np.array(list(itertools.product([False, True], repeat=len(weights))))
    for is_in, found in zip(sets, fit.given(psi, sets), strict=True):
        expected = y
        for axis in np.flatnonzero(~is_in):
            expected = np.average(expected, axis, weights[axis], keepdims=True)
        np.testing.assert_allclose(found.reshape(y.shape) - expected, 0, atol=tolerance)

"""Closed forms against the published values, and against a decomposition by quadrature."""

import runpy

import numpy as np
import pytest
from helpers import ROOT, assert_centred
from hypothesis import given
from hypothesis import strategies as st

import gsa_explore as gsa
from gsa_explore import models
from gsa_explore.models.suites import G_COEFFICIENTS


def assert_matches_quadrature(model, nodes=24, power=1):
    """Gauss-Legendre on each half of (0, 1). `power` smooths a root at 0."""
    t, w = np.polynomial.legendre.leggauss(nodes // 2)
    t, w = np.concatenate([t + 1, t + 3]) / 4, np.tile(w, 2) / 4
    u, w = t**power, w * power * t ** (power - 1)
    d = len(model.problem.names)
    grid = np.stack(np.meshgrid(*[u] * d, indexing="ij"), axis=-1).reshape(-1, d)
    y = model(model.problem.transform(grid)).reshape([nodes] * d)

    def closed(keep):
        mean = y
        for axis in sorted(set(range(d)) - set(keep), reverse=True):
            mean = np.tensordot(mean, w, (axis, 0))
        first, second = mean, mean**2
        for _ in keep:
            first, second = first @ w, second @ w
        return second - first**2

    v, exact = closed(range(d)), model.exact
    assert exact.variance == pytest.approx(v, rel=1e-6)
    for i in range(d):
        assert exact.first_order[i] == pytest.approx(closed([i]) / v, abs=1e-6)
        assert exact.total_order[i] == pytest.approx(1 - closed(set(range(d)) - {i}) / v, abs=1e-6)
        for j in range(i):
            pair = (closed([i, j]) - closed([i]) - closed([j])) / v
            assert exact.second_order[i, j] == pytest.approx(pair, abs=1e-6)


@given(st.floats(-10, 10), st.floats(-1, 1), st.floats(-100, 100))
def test_ishigami(a, b, f0):
    assert_matches_quadrature(models.ishigami(a, b, f0))


@given(st.lists(st.floats(-5, 50).filter(lambda a: abs(a + 1) > 0.05), min_size=1, max_size=4))
def test_g_function(a):
    assert_matches_quadrature(models.g_function(a), nodes=4)


@pytest.mark.parametrize("d", [1, 2, 5, 6])
def test_bratley(d):
    assert_matches_quadrature(models.bratley(d), nodes=4)


@given(st.lists(st.floats(0.5, 10), min_size=1, max_size=3))
def test_morokoff(alpha):
    assert_matches_quadrature(models.morokoff(alpha), nodes=32, power=4)


def test_reference_values():
    def check(values, expected, digits):
        np.testing.assert_allclose(values, expected, rtol=0, atol=0.51 * 10.0**-digits)

    check(models.ishigami().exact.first_order, [0.3139, 0.4424, 0], 4)
    totals = [0.9518, 0.8527, 0.7538, 0.6540, 0.5522, 0.4487, 0.3482, 0.2500, 0.1508, 0.0499]
    check(models.g_function(G_COEFFICIENTS).exact.total_order, totals, 4)
    bratley = models.bratley().exact
    check(bratley.first_order, [0.65286, 0.17913, 0.03701, 0.01332, 0.00148, 0.00148], 5)
    check(bratley.total_order, [0.73965, 0.26591, 0.07642, 0.03431, 0.00624, 0.00624], 5)
    morokoff = models.morokoff().exact
    check(morokoff.first_order[[0, 4, 10, 18, 30]], [0.0605, 0.0138, 0.0101, 0.0061, 0.0040], 4)
    check([morokoff.first_order.sum(), morokoff.listed("second").sum()], [0.559, 0.305], 3)
    forcing = models.radiative_forcing()
    first = [0.1293, 0.0083, 0.0336, 0.0648, 0.1090, 0.0307, 0.0179, 0.1624, 0.1624]
    total = [0.2377, 0.0173, 0.0681, 0.1270, 0.2043, 0.0624, 0.0369, 0.2894, 0.2894]
    check([forcing.exact.first_order, forcing.exact.total_order], [first, total], 4)
    check(forcing(forcing.problem.to_frame()["median"]), -0.891, 3)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: models.g_function([0, -1]), "x2 is -1"),
        (lambda: models.g_function([]), "list of finite numbers"),
        (lambda: models.g_function([1e300]), "variance of 0"),
        (lambda: models.morokoff([2, 0]), "positive"),
        (lambda: models.bratley(0), "d must be"),
        (lambda: models.ishigami(f0=np.nan), "f0 must be"),
        (lambda: models.ishigami()(np.ones((3, 10))), r"shape \(n, 3\)"),
    ],
)
def test_bad_parameters(make, message):
    with pytest.raises(ValueError, match=message):
        make()


@pytest.mark.parametrize("seed", range(8))
def test_random_function(seed):
    assert_matches_quadrature(models.random_function(3, seed, smooth=True), nodes=40)
    rough = models.random_function(7, seed)
    trial = gsa.compare(rough, ["ia"], budgets=[2**15], repeats=12, rng=0, level=None).trials[0]
    for order, estimates in trial.estimates.items():
        assert_centred(estimates, rough.exact.listed(order))


def test_the_floods_indices_against_pick_freeze():
    flood = models.flood()
    settings = {"budgets": [2**13 * 12], "repeats": 20, "rng": 0, "level": None}
    (trial,) = gsa.compare(flood, [("saltelli", {"second_order": True})], **settings).trials
    for order, estimates in trial.estimates.items():
        assert_centred(estimates[:, 0], flood.exact.listed(order))


def test_the_flood_is_the_example_in_files():
    flood, folder = models.flood(), ROOT / "notebooks" / "examples" / "flood"
    x, from_file = (
        gsa.sample(problem, n=8, rng=0).x
        for problem in (flood.problem, gsa.read_inputs(folder / "inputs.csv"))
    )
    np.testing.assert_allclose(x, from_file)
    level = runpy.run_path(str(folder / "model.py"))["level"]
    np.testing.assert_allclose(flood(x), [level(run)["level"] for run in x])

"""Each shortcut gives what the plain, slow formula gives."""

import numpy as np
import pytest
from scipy import stats

import gsa_explore as gsa
from gsa_explore.diagnostics import rank_correlation
from gsa_explore.diagnostics.given_rows import ranks_of
from gsa_explore.methods.dependent import conditional

INPUTS = {"a": (0, 1), "b": stats.norm(), "c": stats.bernoulli(0.2), "d": (0, 1)}


@pytest.mark.parametrize("method", ["morris", "saltelli", "shapley", "rank"])
def test_waves_by_stretch_equal_waves_by_run(method):
    x = gsa.sample(gsa.Problem(INPUTS), method, budget=600, rng=0).x.T
    # Held inputs, whose stretches must not join across the end of a series.
    x = np.vstack([x, np.ones((2, x.shape[1]))])
    y = np.array([x[0] + x[1] ** 2, x[2]])
    found = rank_correlation.with_waves(rank_correlation.unit_ranks(y), x)
    for own, values in zip(found[:4], x[:4], strict=True):
        places = (stats.rankdata(values) - 0.5) / len(values)
        waves = np.cos(np.pi * rank_correlation.HARMONICS[:, None] * places)
        expected = np.corrcoef(stats.rankdata(y, axis=1), waves)[:2, 2:]
        expected[:, waves.std(axis=1) < 1e-5] = 0  # a switch's fourth wave is constant
        np.testing.assert_allclose(own, expected, atol=1e-5)  # single precision
    assert not found[4:].any()


@pytest.mark.parametrize("method", ["morris", "dgsm", "shapley"])
def test_slips_are_noticed_in_designs_of_steps(method):
    design = gsa.sample(gsa.Problem(dict.fromkeys("abcdef", (0, 1))), method, n=512, rng=0)
    y = design.x @ np.arange(1, 7)
    assert not gsa.estimate(design, y).warnings
    for slip, wrong in {"in reverse": y[::-1], "by matrix": y.reshape(512, -1).T.ravel()}.items():
        with pytest.warns(gsa.GsaWarning, match=slip):
            gsa.estimate(design, wrong)


def test_ranks_from_codes():
    codes = np.random.default_rng(0).integers(30, size=50)
    np.testing.assert_array_equal(ranks_of(codes), stats.rankdata(codes))


@pytest.mark.parametrize("groups", [[0, 1, 2, 3, 4], [0, 1, 0, 2, 1]])
def test_one_factor_for_an_ordering_equals_one_inverse_for_each_run(groups):
    rng, count = np.random.default_rng(0), max(groups) + 1
    correlation = np.corrcoef(rng.normal(size=(5, 8)))
    kept, fresh = rng.normal(size=(2, 20, 1, 5))
    turns = rng.random((20, count)).argsort()[:, groups]
    shared = turns[:, None] < np.arange(count + 1)[:, None]
    factor = conditional.factor_in_turn(turns, correlation)
    precision = conditional.precision_among(shared, correlation)
    np.testing.assert_allclose(
        conditional.redrawn_in_turn(kept, fresh, factor, shared),
        fresh + (precision @ (kept - fresh)[..., None])[..., 0] @ correlation,
        atol=1e-10,
    )


@pytest.mark.parametrize("radial", [False, True])
def test_blocks_may_cut_a_trajectory(radial):
    problem = gsa.Problem(INPUTS, groups={"both": ["a", "d"]})
    design = gsa.sample(problem, "morris", n=9, replicates=2, radial=radial, rng=0)
    parts = [x for _, x in design.blocks(3)]
    np.testing.assert_array_equal(np.vstack(parts), design.x)

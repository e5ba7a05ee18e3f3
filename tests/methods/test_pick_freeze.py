"""Each formula against a peer, the printed equations, or an identity."""

import numpy as np
import pytest
from helpers import CUBE, ISHIGAMI, assert_same_indices, linear
from hypothesis import given
from hypothesis import strategies as st
from SALib.analyze import sobol as salib
from scipy import stats

import gsa_explore as gsa


def matrices(design, y):
    parts = design.split(y)
    hybrids = [np.array([v for k, v in parts.items() if k.startswith(p)]) for p in ("AB:", "BA:")]
    return parts.get("A"), parts["B"], *hybrids


def study(method, n=256, model=ISHIGAMI, **options):
    design = gsa.sample(model.problem, method, n=n, rng=4, **options)
    y = model(design.x)
    return gsa.estimate(design, y), *matrices(design, y)


@pytest.mark.parametrize("model", [ISHIGAMI, gsa.models.ishigami(f0=1e3), gsa.models.bratley()])
@pytest.mark.parametrize("second_order", [False, True])
def test_saltelli_equals_scipy(model, second_order):
    result, a, b, ab, _ = study("saltelli", 4096, model, second_order=second_order)
    peer = stats.sobol_indices(func={"f_A": a[None], "f_B": b[None], "f_AB": ab[:, None]}, n=4096)
    np.testing.assert_allclose(result.first_order, peer.first_order, rtol=0, atol=1e-10)
    np.testing.assert_allclose(result.total_order, peer.total_order, rtol=0, atol=1e-10)


def test_second_order_equals_salibs_formula_on_centred_outputs():
    result, *outputs = study("saltelli", second_order=True)
    a, b, ab, ba = (y - np.mean(outputs[:2]) for y in outputs)
    for j, k in (0, 1), (0, 2), (1, 2):
        peer = salib.second_order(a, ab[j], ab[k], ba[j], b)
        assert result.second_order[j, k] == result.second_order[k, j] == pytest.approx(peer)
    assert np.isnan(np.diag(result.second_order)).all()
    assert result.runs == 256 * 8


def half_widths(result):
    interval = result.interval(kind="asymptotic")
    return [(b.high - b.low) / 2 for b in (interval.first_order, interval.total_order)]


def from_equation(influence, divisor):
    return stats.norm.ppf(0.975) * np.sqrt(
        influence.var(axis=1, ddof=1) / divisor / influence.shape[1]
    )


def test_sobol_saltelli_is_equations_4_5_10_11():
    result, b, a, a_u, _ = study("sobol-saltelli", sampler="random")  # in the paper's letters
    v = np.mean((a - b) ** 2) / 2
    first, total = np.mean(a * (a_u - b), axis=1) / v, np.mean((a_u - b) ** 2, axis=1) / 2 / v
    np.testing.assert_allclose([result.first_order, result.total_order], [first, total])
    sigma = from_equation(2 * a * (a_u - b) - first[:, None] * (a - b) ** 2, 4 * v**2)
    tau = from_equation((a_u - b) ** 2 - total[:, None] * (a - b) ** 2, 4 * v**2)
    np.testing.assert_allclose(half_widths(result), [sigma, tau])


def test_ia_is_equations_7_8_12_13():
    result, a, b, b_u, a_u = study("ia", sampler="random")
    below = (a - b) ** 2 + (a_u - b_u) ** 2
    tops = 2 * (a_u - b) * (a - b_u), (b - a_u) ** 2 + (a - b_u) ** 2
    indices = [top.sum(axis=1) / below.sum(axis=1) for top in tops]
    np.testing.assert_allclose([result.first_order, result.total_order], indices)
    widths = [
        from_equation(top - index[:, None] * below, below.mean(axis=1) ** 2)
        for top, index in zip(tops, indices, strict=True)
    ]
    np.testing.assert_allclose(half_widths(result), widths)


def test_saltelli_pooled_is_the_notes_equations_4_5():
    result, a, b, ab, ba = study("saltelli-pooled")
    v = np.var([a, b])
    np.testing.assert_allclose(result.first_order, np.mean(a * ba - a * b, axis=1) / v)
    np.testing.assert_allclose(result.total_order, np.mean((a - ab) ** 2, axis=1) / 2 / v)


def test_janon_and_sal02_are_pooled_correlations():
    def pooled(y, other):
        return (np.mean(y * other) - np.mean([y, other]) ** 2) / np.var([y, other])

    result, a, b, ab, _ = study("sal02")
    np.testing.assert_allclose(result.first_order, [pooled(b, h) for h in ab])
    np.testing.assert_allclose(result.total_order, [1 - pooled(a, h) for h in ab])
    np.testing.assert_allclose(study("janon")[0].first_order, result.first_order)


@pytest.mark.filterwarnings("ignore:Most of the variance")
@given(n=st.integers(1, 60), seed=st.integers(0, 2**32), f0=st.floats(-1e4, 1e4))
def test_ia_identities_hold_at_any_size(n, seed, f0):
    def run(model, groups=None):
        problem = gsa.Problem(model.problem.inputs, groups=groups)
        return gsa.analyze(model, problem, "ia", n=n, sampler="lhs", rng=seed)

    result = run(ISHIGAMI)
    assert (result.total_order >= result.first_order - 1e-12).all()
    assert result.first_order[1] == pytest.approx(result.total_order[1], abs=1e-12)
    assert_same_indices(run(gsa.models.ishigami(f0=f0)), result, 1e-8)
    halves = run(ISHIGAMI, {"u": ["x1"], "v": ["x2", "x3"]})
    np.testing.assert_allclose(halves.first_order + halves.total_order[::-1], 1)


def test_hybrids_take_a_groups_columns_from_the_other_matrix():
    problem = gsa.Problem(CUBE.inputs, groups={"ends": ["x1", "x3"]})
    design = gsa.sample(problem, "ia", n=8, rng=0)
    x = design.split(design.x)
    np.testing.assert_array_equal(x["AB:ends"], np.where([1, 0, 1], x["B"], x["A"]))
    np.testing.assert_array_equal(x["BA:x2"], np.where([0, 1, 0], x["A"], x["B"]))


def test_dropping_equals_never_having_had_the_rows():
    design = gsa.sample(CUBE, n=103, sampler="random", rng=0)
    y = linear(design.x)
    y[[502, 505, 514]] = np.nan
    with pytest.warns(gsa.GsaWarning, match="Dropped 3 of 103"):
        dropped = gsa.estimate(design, y, on_failure="drop")
    shorter = gsa.analyze(linear, CUBE, n=100, sampler="random", rng=0)
    assert_same_indices(dropped, shorter)
    assert dropped.variance == pytest.approx(shorter.variance)
    np.testing.assert_allclose(half_widths(dropped), half_widths(shorter), rtol=1e-3, atol=1e-15)


def test_another_method_can_read_the_same_runs():
    design = gsa.sample(ISHIGAMI.problem, "ia", n=64, rng=2)
    reread = gsa.estimate(design, ISHIGAMI(design.x), method="sal02")
    assert_same_indices(reread, gsa.analyze(ISHIGAMI, method="sal02", n=64, rng=2))
    with pytest.raises(ValueError, match="needs the pick-freeze matrices"):
        gsa.estimate(gsa.sample(CUBE, n=8), np.arange(40), method="ia")


def test_martinez_is_pearsons_correlation_and_owen_is_exact_for_an_idle_input():
    design = gsa.sample(ISHIGAMI.problem, "martinez", n=64, rng=0)
    a, b, *ab = design.split(ISHIGAMI(design.x)).values()
    result = gsa.estimate(design, ISHIGAMI(design.x))
    np.testing.assert_allclose(result.first_order, np.corrcoef(b, ab)[0, 1:])
    np.testing.assert_allclose(result.total_order, 1 - np.corrcoef(a, ab)[0, 1:])
    assert gsa.analyze(linear, CUBE, "owen", n=64, rng=0).first_order[2] == 0


def test_owen_is_his_product_of_two_differences():
    design = gsa.sample(ISHIGAMI.problem, "owen", n=16, sampler="random", rng=4)
    y = ISHIGAMI(design.x)
    parts = design.split(y)
    a, b, _, ba = matrices(design, y)
    ac = np.array([parts[f"AC:{name}"] for name in ISHIGAMI.problem.names])
    variance, result = np.var([a, b]), gsa.estimate(design, y)
    np.testing.assert_allclose(result.first_order, np.mean((a - ac) * (ba - b), axis=1) / variance)
    jumps = np.hstack([a - ac, ba - b])
    np.testing.assert_allclose(result.total_order, np.mean(jumps**2, axis=1) / 2 / variance)

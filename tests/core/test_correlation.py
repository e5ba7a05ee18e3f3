"""Problem(correlation=): what it draws, what it refuses, and which methods may use it."""

import pickle

import numpy as np
import pandas as pd
import pytest
from helpers import ONE_BY_ONE, affordable, assert_centred
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import gsa_explore as gsa
from gsa_explore.methods import METHODS

INPUTS = {"a": (0, 2), "b": stats.lognorm(0.5), "c": stats.gumbel_r(3, 2), "g": 9.81}
PAIRS = {("a", "c"): -0.3, ("b", "c"): 0.6}
PROBLEM = gsa.Problem(INPUTS, correlation=PAIRS)
MATRIX = np.array([[1, 0, -0.3, 0], [0, 1, 0.6, 0], [-0.3, 0.6, 1, 0], [0, 0, 0, 1]])
SUM = gsa.models.correlated_sum()
GROUPED = gsa.Problem(
    SUM.problem.inputs, groups={"pair": ["x2", "x3"]}, correlation=SUM.problem.correlation
)
INDEPENDENT_ONLY = [name for name, method in METHODS.items() if not method.allows_dependence]


def test_marginals_stay_and_ranks_correlate_as_the_copula_says():
    x = PROBLEM.transform(np.random.default_rng(0).random((40_000, 4)))
    for column, law in zip(x.T, [stats.uniform(0, 2), INPUTS["b"], INPUTS["c"]], strict=False):
        assert stats.kstest(column, law.cdf).pvalue > 1e-4
    spearman = 6 / np.pi * np.arcsin(MATRIX[:3, :3] / 2)
    np.testing.assert_allclose(stats.spearmanr(x[:, :3])[0], spearman, atol=4.5 / len(x) ** 0.5)
    assert np.isfinite(PROBLEM.transform([[0, 0, 0, 0], [1, 1, 1, 1], [0, 1, 1, 0]])).all()


def test_it_draws_what_openturns_does():
    ot = pytest.importorskip("openturns")
    marginals = [ot.Uniform(0, 2), ot.LogNormal(0, 0.5), ot.Gumbel(2, 3)]
    copula = ot.NormalCopula(ot.CorrelationMatrix(MATRIX[:3, :3].tolist()))
    joint = ot.JointDistribution(marginals, copula)
    u = np.random.default_rng(0).random((20, 3))
    theirs = [list(joint.computeSequentialConditionalQuantile(row)) for row in u]
    np.testing.assert_allclose(PROBLEM.varying.transform(u), theirs, rtol=1e-7)


def test_every_way_to_say_it_gives_one_problem():
    labelled = pd.DataFrame(MATRIX, [*INPUTS], [*INPUTS]).loc[[*"cab"], [*"bca"]]
    reversed_pairs = {("c", "b"): 0.6, ("c", "a"): -0.3, ("a", "c"): -0.3, ("a", "g"): 0}
    for form in MATRIX, MATRIX.tolist(), labelled, reversed_pairs:
        assert list(gsa.Problem(INPUTS, correlation=form).correlation.items()) == [*PAIRS.items()]
    assert pickle.loads(pickle.dumps(PROBLEM)).varying.correlation == PAIRS


def test_the_preview_shows_it_beside_each_inputs_own_quantiles():
    table = PROBLEM.to_frame()
    assert table.pop("correlation").tolist() == [
        "-0.3 with c",
        "0.6 with c",
        "-0.3 with a; 0.6 with b",
        "",
    ]
    assert table.equals(gsa.Problem(INPUTS).to_frame())
    assert "b and c: 0.6" in repr(PROBLEM)


@pytest.mark.parametrize(
    ("correlation", "words"),
    [
        ({("a", "b"): 0.9, ("b", "c"): 0.9}, "among 'a', 'b', 'c' .* not positive definite"),
        ({("a", "b"): 1}, "strictly between"),
        ({("a", "b"): np.nan}, "finite"),
        ({("a", "b"): "0.5"}, "finite"),
        ({("a", "b"): 0.5, ("b", "a"): 0.4}, "twice"),
        ({("a", "a"): 0.5}, "two inputs"),
        ({"ab": 0.5}, "two inputs"),
        ({("a", "z"): 0.5}, "Unknown input"),
        ({("a", "g"): 0.5}, "'g' is fixed"),
        ({("a", "s"): 0.5}, "'s' is a random seed"),
        (0.5, "matrix"),
        (np.eye(3), "a column for each"),
        (2 * np.eye(5), "diagonal"),
        (np.triu(np.ones((5, 5))), "symmetric"),
    ],
)
def test_refusals(correlation, words):
    with pytest.raises(ValueError, match=words):
        gsa.Problem(INPUTS | {"s": gsa.Seed()}, correlation=correlation)


def test_too_many_are_refused():
    inputs = {f"x{k}": (0, 1) for k in range(1002)}
    with pytest.raises(ValueError, match="limit is 1,000"):
        gsa.Problem(inputs, correlation={(f"x{k}", f"x{k + 1}"): 0.1 for k in range(1001)})


@given(st.lists(st.floats(-0.99, 0.99), min_size=3, max_size=3))
def test_three_correlations_are_taken_if_and_only_if_they_are_possible(values):
    ab, ac, bc = values
    pairs = {("a", "b"): ab, ("a", "c"): ac, ("b", "c"): bc}
    determinant = 1 + 2 * ab * ac * bc - ab**2 - ac**2 - bc**2
    if determinant > 1e-6:
        scores = gsa.Problem(dict.fromkeys("abc", stats.norm()), correlation=pairs).transform(
            stats.norm.cdf(np.eye(3))
        )
        np.testing.assert_allclose((scores.T @ scores)[np.triu_indices(3, 1)], values, atol=1e-9)
    elif determinant < 0:
        with pytest.raises(ValueError, match="positive definite"):
            gsa.Problem(INPUTS, correlation=pairs)


@pytest.mark.parametrize("method", INDEPENDENT_ONLY)
def test_a_method_that_assumes_independence_is_refused_at_every_door(method):
    design = gsa.sample(SUM.problem, "kucherenko", n=32, rng=0)
    y = SUM(design.x)
    doors = [
        lambda: gsa.sample(SUM.problem, method, budget=5000),
        lambda: gsa.analyze(SUM, method=method, budget=5000),
        lambda: gsa.compare(SUM, [method], budgets=[5000]),
        lambda: gsa.estimate(design, y, method=method),
    ]
    if METHODS[method].given_data:
        doors.append(lambda: gsa.estimate_from_data(design.x, y, method, problem=SUM.problem))
    for door in doors:
        with pytest.raises(gsa.SizeError, match=r"'x2' and 'x3' are corr.*'kucherenko', 'shapley'"):
            door()


@pytest.mark.parametrize(
    "method", [name for name, row in METHODS.items() if row.orders and name not in ONE_BY_ONE]
)
def test_in_one_group_they_get_the_right_index(method):
    settings = {
        "problem": GROUPED,
        "budgets": [affordable(method, 2100)],
        "repeats": 6,
        "rng": 0,
        "level": None,
    }
    (trial,) = gsa.compare(SUM, [method], **settings).trials
    for order in {"first", "total"} & trial.estimates.keys():
        assert_centred(trial.estimates[order][:, 0], [0.125, 0.875], bias=0.005)


def test_a_surrogate_of_given_runs_is_refused_within_a_group_too():
    x = GROUPED.transform(np.random.default_rng(0).random((200, 3)))
    with pytest.raises(gsa.SizeError, match="within a group too"):
        gsa.estimate_from_data(x, SUM(x), "pce", problem=GROUPED)

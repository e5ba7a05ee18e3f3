import numpy as np
import pytest
from helpers import CUBE, FALSE_ALARM, ISHIGAMI, assert_centred, assert_same_indices
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import gsa_explore as gsa
from gsa_explore.methods.assisted import tuning

WAVY = gsa.formula("3 * x1 + sin(20 * pi * x2) + x3", CUBE.names)
WAVY_INDICES = np.array([9, 6, 1]) / 16


def auto(model, problem=CUBE, rng=0, **settings):
    return gsa.analyze(model, problem, "auto", rng=rng, progress=False, **settings)


def reach(result):
    table = result.to_frame()
    return max((table.high - table.estimate).max(), (table.estimate - table.low).max())


def assert_covers(result, first, total, level=1 - FALSE_ALARM):
    interval = result.interval(level)
    for bounds, exact in (interval.first_order, first), (interval.total_order, total):
        assert ((bounds.low <= exact + 1e-12) & (exact <= bounds.high + 1e-12)).all(), (
            bounds,
            exact,
        )


def test_a_smooth_model_gets_a_chaos_of_the_whole_budget():
    result = auto(ISHIGAMI, ISHIGAMI.problem, budget=777)
    assert result.runs == 777
    assert "chaos was fitted to 777" in repr(result)
    assert_covers(result, ISHIGAMI.exact.first_order, ISHIGAMI.exact.total_order)
    assert reach(result) < 1e-3


def test_a_rough_model_gets_pick_freeze_on_the_runs_already_made():
    seen = []
    result = auto(lambda x: seen.append(x.copy()) or WAVY(x), budget=1400)
    assert "pick-freeze on 256 rows" in result.account
    assert result.runs == len(np.unique(np.vstack(seen), axis=0)) == 1400
    assert sum(map(len, seen)) <= 1400 + 6
    assert_covers(result, WAVY_INDICES, WAVY_INDICES)


def test_the_worst_output_decides_and_each_is_right():
    result = auto(lambda x: np.column_stack([x[:, 0] + 2 * x[:, 1], WAVY(x)]), budget=1400)
    assert "pick-freeze" in result.account
    exact = np.array([[0.2, 0.8, 0], WAVY_INDICES])
    assert_covers(result, exact, exact)
    np.testing.assert_allclose(result.first_order[0], exact[0], atol=1e-4)


@given(
    d=st.integers(1, 7),
    budget=st.integers(20, 3000),
    precision=st.sampled_from([None, 0.01]),
    errors=st.lists(st.sampled_from([0, 0.02, 1]), min_size=12, max_size=12),
)
def test_stages_keep_their_runs_and_end_at_the_budget(d, budget, precision, errors):
    problem = gsa.models.bratley(d).problem
    design = gsa.sample(problem, "auto", budget=budget, precision=precision, rng=1)
    for error in errors:
        if plan := design.plan.following(error):
            larger = design.grown_to(plan)
            np.testing.assert_array_equal(plan.rows(0, design.runs), design.x)
            design = larger
    assert design.runs == budget
    np.testing.assert_array_equal(np.vstack([x for _, x in design.blocks(37)]), design.x)
    np.testing.assert_array_equal(design.plan.rows(0, budget), design.x)
    if rows := design.plan.last.rows:
        assert rows == gsa.sample(problem, budget=budget).n or precision
        parts = design.split(design.x)
        a, b = parts["sample"][: 2 * rows : 2], parts["sample"][1 : 2 * rows : 2]
        for i, name in enumerate(problem.names):
            np.testing.assert_array_equal(parts[f"AB:{name}"], np.where(np.arange(d) == i, b, a))


@pytest.mark.parametrize("model", [gsa.formula("exp(x1 * x2) + x3", CUBE.names), WAVY])
def test_it_stops_at_the_precision(model):
    result = auto(model, budget=200_000, precision=0.03)
    assert reach(result) <= 0.03
    assert result.runs < 20_000
    assert f"within ±0.03, after {result.runs:,} of" in result.account


def test_it_says_when_the_budget_ends_first():
    result = auto(WAVY, budget=900, precision=0.001)
    assert result.runs == 900
    assert "The budget ended before" in result.account
    assert f"±{reach(result):.2g}" in result.account


def test_an_unreliable_interval_never_meets_a_precision():
    result = auto(lambda x: x[:, 0] + x[:, 1], budget=25, precision=0.9)
    assert reach(result) < 0.9
    assert "The budget ended" in result.account
    assert "unreliable" in result.account


@pytest.mark.parametrize("model", [lambda x: x @ [3, 6**0.5, 1], WAVY])
def test_groups(model):
    problem = gsa.Problem(CUBE.inputs, groups={"ends": ["x1", "x3"]})
    result, exact = auto(model, problem, budget=1100), np.array([10, 6]) / 16
    assert result.names == ("ends", "x2")
    assert_covers(result, exact, exact)


def test_more_inputs_than_a_surrogate_takes():
    weights = 0.7 ** np.arange(tuning.MOST_INPUTS + 20)
    problem = gsa.Problem({f"x{k}": (0, 1) for k in range(len(weights))})
    result = auto(lambda x: x @ weights, problem, budget=25_000)
    assert 25_000 - len(weights) - 2 < result.runs <= 25_000
    assert "Surrogates stop" in result.account
    exact = weights**2 / (weights**2).sum()
    table, truth = result.to_frame(), np.tile(exact, 2)
    misses = (table.low > truth + 1e-12) | (table.high < truth - 1e-12)
    assert misses.sum() <= stats.binom.isf(FALSE_ALARM, len(truth), 0.05)
    assert table.eval("high - low").max() < 0.3


def test_correlated_inputs_in_a_group():
    inputs = dict.fromkeys("abc", stats.norm())
    problem = gsa.Problem(inputs, groups={"bc": ["b", "c"]}, correlation={("b", "c"): 0.5})
    result = auto(lambda x: x.sum(axis=1), problem, budget=200)
    np.testing.assert_allclose([result.first_order, result.total_order], [[0.25, 0.75]] * 2, 1e-3)


def test_a_seed_goes_straight_to_pick_freeze():
    def noisy(x):
        return x[:, 0] + np.array([np.random.default_rng(int(k)).random() for k in x[:, 1]])

    result = auto(noisy, gsa.Problem({"a": (0, 1), "dice": gsa.Seed()}), budget=1024)
    assert "seed" in result.account
    assert_covers(result, 0.5, 0.5)


@pytest.mark.parametrize("model", [WAVY, gsa.formula("x1 + 2 * x2 * x3", CUBE.names)])
def test_stages_by_hand_equal_analyze(model):
    design = gsa.sample(CUBE, "auto", budget=700, rng=3)
    assert "next_stage()" in gsa.estimate(design, design.x @ [1, 2, 3]).account
    while larger := gsa.next_stage(design, model(design.x)):
        design = larger
    by_hand, whole = gsa.estimate(design, model(design.x)), auto(model, budget=700, rng=3)
    assert_same_indices(by_hand, whole, 0)
    assert by_hand.account == whole.account
    other = gsa.sample(CUBE, n=8)
    assert gsa.next_stage(other, other.x[:, 0]) is None


def test_failed_runs_are_dropped_or_kept_for_later():
    def failing(x):
        return np.where(np.sin(1e5 * x.sum(axis=1)) > 0.9995, np.nan, WAVY(x))

    with pytest.warns(gsa.GsaWarning, match="Dropped"):
        result = auto(failing, budget=1400, on_failure="drop")
    assert_covers(result, WAVY_INDICES, WAVY_INDICES)
    assert "do not allow for" in result.account
    with pytest.raises(gsa.OutputError, match="NaN") as caught:
        auto(failing, budget=1400)
    np.testing.assert_array_equal(caught.value.y, failing(caught.value.design.x))


def test_an_interruption_in_a_later_stage_keeps_the_earlier_runs():
    first, made = gsa.sample(CUBE, "auto", budget=700, rng=0), []

    def tiring(x):
        if len(made) > first.runs + 50:
            raise KeyboardInterrupt
        return made.append(1) or x[0] + x[1]

    with pytest.raises(KeyboardInterrupt) as caught:
        auto(tiring, budget=700, vectorized=False)
    y, x = caught.value.y, caught.value.design.x
    finished = np.isfinite(y)
    assert finished[: first.runs + 30].all()
    np.testing.assert_array_equal(y[finished], x[finished, :2].sum(axis=1))


def test_a_first_stage_with_no_variance_is_no_reason_to_stop():
    design = gsa.sample(CUBE, "auto", budget=700, rng=0)
    assert gsa.next_stage(design, np.zeros(design.runs)).runs == 700


def test_compare_repeats_the_whole_procedure():
    methods = [("auto", {"precision": 0.1})]
    (trial,) = gsa.compare(WAVY, methods, problem=CUBE, budgets=[9000], repeats=5, rng=2).trials
    first = auto(WAVY, budget=9000, precision=0.1, rng=2)
    np.testing.assert_allclose(trial.estimates["first"][0, 0], first.first_order)
    assert_centred(trial.estimates["total"][:, 0], WAVY_INDICES)
    assert trial.runs < 9000


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"budget": 500, "precision": 0}, "between 0 and 1"),
        ({"budget": 500, "precision": "tight"}, "precision"),
        ({"budget": 500, "replicates": 2}, "takes no replicates"),
        ({"budget": 10}, "smallest that works is 20"),
        ({"precision": 0.01}, "budget"),
    ],
)
def test_bad_settings_are_refused_before_any_run(settings, message):
    with pytest.raises(ValueError, match=message):
        auto(lambda x: pytest.fail("ran"), **settings)


def test_it_reads_no_other_design():
    design = gsa.sample(CUBE, n=16, rng=0)
    with pytest.raises(ValueError, match="chooses its own runs"):
        gsa.estimate(design, design.x[:, 0], method="auto")


@pytest.mark.parametrize("kind", ["bootstrap", "replicates"])
def test_it_never_advises_the_replicates_that_it_refuses(kind):
    with pytest.raises(ValueError, match="chooses the kind") as caught:
        auto(lambda x: x[:, 0], budget=40).interval(kind=kind)
    assert "replicates=" not in str(caught.value)


def test_the_last_stage_is_fitted_once(monkeypatch):
    from gsa_explore.methods.auto import estimator

    flood, sizes, fit = gsa.models.flood(), [], estimator.fit
    monkeypatch.setattr(estimator, "fit", lambda plan, y: sizes.append(plan.runs) or fit(plan, y))
    asked = {"method": "auto", "budget": 4000, "precision": 0.01, "rng": 1}
    once = gsa.analyze(flood, **asked)
    assert sizes.count(once.runs) == 1
    assert str(once) == str(gsa.analyze(flood, **asked, output_names=["y"]))

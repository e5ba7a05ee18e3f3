import tracemalloc

import numpy as np
import pytest
from helpers import CUBE, FALSE_ALARM, ISHIGAMI, assert_same_indices
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import gsa_explore as gsa
from gsa_explore.core.intervals import bias_corrected_percentiles
from gsa_explore.core.resampling import resample_counts


@pytest.fixture(scope="module")
def result():
    return gsa.analyze(ISHIGAMI, n=1500, sampler="random", second_order=True, rng=0)


def all_counts(n, resamples, rng):
    counts = np.zeros((resamples, n))
    for rows, tiles in resample_counts(n, resamples, rng):
        for some, tile in tiles:
            counts[some, rows] = tile
    return counts


def test_resample_counts_are_multinomial():
    n, resamples = 2500, 400
    counts = all_counts(n, resamples, np.random.default_rng(0))
    assert (counts.sum(axis=1) == n).all()
    assert stats.chisquare(counts.sum(axis=0)).pvalue > FALSE_ALARM
    in_first_block = counts[:, :1024].sum(axis=1)
    standardised = (in_first_block - 1024) / np.sqrt(1024 * (1 - 1024 / n))
    assert stats.kstest(standardised, "norm").pvalue > FALSE_ALARM


@pytest.mark.filterwarnings("ignore:The outputs show no relation")  # they are no longer in order
def test_a_resample_equals_estimating_from_the_repeated_rows():
    design = gsa.sample(ISHIGAMI.problem, n=1500, sampler="random", second_order=True, rng=0)
    y = ISHIGAMI(design.x)
    draws = gsa.estimate(design, y).estimator.resampled(3, np.random.default_rng(1))
    for k, counts in enumerate(all_counts(1500, 3, np.random.default_rng(1))):
        again = gsa.estimate(design, np.repeat(y.reshape(1500, -1), counts.astype(int), 0).ravel())
        for order, values in draws.items():
            np.testing.assert_allclose(values[:, 0, 0, k], again.listed(order), atol=1e-12)


def test_bias_correction_moves_the_percentiles():
    draws = stats.norm.ppf(np.arange(1, 100_000) / 100_000)
    ends = bias_corrected_percentiles(np.array([0, 0.3]), np.array([draws, draws]), 0.95)
    np.testing.assert_allclose(ends, [[-1.96, -1.36], [1.96, 2.56]], atol=0.002)


def test_bootstrap_memory_does_not_grow_with_resamples():
    result = gsa.analyze(gsa.models.g_function(), n=4096, rng=0)

    def peak(resamples):
        tracemalloc.start()
        result.interval(kind="bootstrap", resamples=resamples)
        size = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return size

    assert peak(2560) < 1.5 * peak(256)


def test_same_call_same_interval(result):
    first = result.interval(kind="bootstrap").second_order.low
    other = result.interval(kind="bootstrap", rng=7).second_order.low
    np.testing.assert_array_equal(result.interval(kind="bootstrap").second_order.low, first)
    assert not np.array_equal(other, first, equal_nan=True)


def test_intervals_say_when_they_are_approximate(result):
    assert not result.interval().approximate
    stratified = gsa.analyze(ISHIGAMI, n=256, rng=0)
    assert stratified.interval().approximate
    for text in repr(stratified), stratified._repr_html_(), stratified.to_frame().attrs["interval"]:
        assert "approximate" in text
    assert not gsa.analyze(ISHIGAMI, n=8, rng=0).interval().reliable


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"level": 95}, "between 0 and 1"),
        ({"kind": "jackknife"}, "Unknown kind"),
        ({"kind": "replicates"}, "replicates=8"),
        ({"resamples": 1}, "at least 20"),
        ({"resamples": 10**9}, "limit"),
    ],
)
def test_bad_interval_settings(result, arguments, message):
    with pytest.raises(ValueError, match=message):
        result.interval(**arguments)


def test_frame_is_tidy(result):
    table = result.to_frame()
    assert list(table) == ["output", "order", "input", "estimate", "low", "high"]
    assert list(table.order) == ["first"] * 3 + ["second"] * 3 + ["total"] * 3
    pair = table.set_index("input").loc["x1:x3"]
    assert pair.estimate == result.second_order[0, 2]
    assert pair.low == result.interval().second_order.low[2, 0]
    assert (result.to_frame(result.interval(0.5)).low > table.low).all()


def test_impossible_estimates_are_kept_and_explained():
    results = [gsa.analyze(ISHIGAMI, n=256, sampler="random", rng=seed) for seed in range(20)]
    negative = [result for result in results if result.first_order[2] < 0]
    above = [result for result in results if result.first_order[1] > result.total_order[1]]
    assert any("x3 is within noise of zero" in repr(result) for result in negative)
    assert above
    assert all("exceeds total for" in repr(result) for result in above)


def test_running_estimates_equal_smaller_studies(result):
    (step,) = result.convergence([100])
    smaller = gsa.analyze(ISHIGAMI, n=100, sampler="random", second_order=True, rng=0)
    assert_same_indices(step, smaller)
    assert step.runs == smaller.runs
    np.testing.assert_allclose(step.to_frame().low, smaller.to_frame().low)
    assert [step.n for step in result.convergence()][-3:] == [375, 750, 1500]
    with pytest.raises(ValueError, match="more than the 1,500"):
        result.convergence([2000])


def test_runs_needed_gives_about_the_wanted_width(result):
    budget = result.runs_needed(0.04)
    table = gsa.analyze(
        ISHIGAMI, budget=budget, sampler="random", second_order=True, rng=1
    ).to_frame()
    assert (table.high - table.low).max() == pytest.approx(0.04, rel=0.25)


def test_outputs_are_weighted_by_variance():
    result = gsa.analyze(lambda x: x[:, :2] * [1, 2], CUBE, n=4096, second_order=True, rng=0)
    assert result.second_order.shape == (2, 3, 3)
    np.testing.assert_allclose(result.aggregate().first_order, [0.2, 0.8, 0], atol=1e-3)
    assert "weighted by variance" in repr(result)


def test_large_results_print_briefly_and_names_stay_text():
    problem = gsa.Problem({f"<i>{k}": (0, 1) for k in range(60)})
    result = gsa.analyze(lambda x: x.sum(axis=1), problem, n=64, second_order=True, rng=0)
    assert len(repr(result).splitlines()) < 32
    assert "<i>" not in result._repr_html_()


def test_an_output_among_many_has_the_interval_that_it_has_alone():
    design = gsa.sample(ISHIGAMI.problem, n=2048, second_order=True, rng=0)
    y = ISHIGAMI(design.x)[:, None] + design.x[:, :1] * np.arange(40)
    tables = [
        r.to_frame(r.interval(kind="bootstrap", resamples=200))
        for r in (gsa.estimate(design, y), gsa.estimate(design, y[:, 39]))
    ]
    np.testing.assert_allclose(tables[0].estimate[-9:], tables[1].estimate, atol=1e-12)
    np.testing.assert_allclose(tables[0].low[-9:], tables[1].low, atol=1e-5)


@pytest.mark.parametrize("scale", [1e-200, 1e-42, 1e-25, 1e25, 1e42, 1e200])
def test_the_bootstrap_of_many_outputs_is_the_same_in_any_unit(scale):
    design = gsa.sample(ISHIGAMI.problem, n=64, rng=0)
    y = 1e4 + ISHIGAMI(design.x)[:, None] + design.x[:, :1] * np.arange(40)
    units = np.where(np.arange(40) % 2, scale, 1)
    plain, scaled = (
        gsa.estimate(design, each).interval(kind="bootstrap", resamples=200).total_order.high
        for each in (y, y * units)
    )
    np.testing.assert_allclose(scaled, plain, atol=1e-5)


@pytest.mark.filterwarnings("ignore:Most of the variance")
@given(st.integers(0, 2**32), st.floats(-1e9, 1e9), st.integers(-140, 140))
def test_the_variance_is_numpys_whatever_the_offset_unit_and_first_run(seed, offset, power):
    design = gsa.sample(ISHIGAMI.problem, n=64, rng=0)
    y = np.random.default_rng(seed).standard_cauchy(design.runs)
    y = (offset + np.sort(y)[::-1]) * 10.0**power
    assert gsa.estimate(design, y).variance == pytest.approx(y.var(), rel=1e-10, abs=0)

"""The pieces of an interval, on numbers small enough to work by hand."""

import numpy as np
import pytest
from scipy import stats

from gsa_explore.core.intervals import bias_corrected_percentiles
from gsa_explore.core.real_error import error_from_parts
from gsa_explore.core.row_means import RowMeans
from gsa_explore.core.walsh_errors import walsh_errors


@pytest.mark.parametrize("rows", [2, 6, 64])
def test_an_error_rests_on_as_many_rows_as_carry_it(rows):
    values = np.zeros((1, 1, 1, 64))
    values[..., :rows] = 3 * (-1) ** np.arange(rows)
    mean = RowMeans(lambda some: ({"y": values[..., some]}, lambda y: {"first": y}), 64, {})
    assert mean.delta_method()["first"] == pytest.approx(values.std(ddof=1) / 8)
    assert mean.effective_rows()["first"] == pytest.approx(rows)
    assert walsh_errors(mean.influences(), 64).freedom["first"] == pytest.approx(rows)


@pytest.mark.parametrize("rate", [0.6, 0.75, 0.9])
def test_the_trend_of_the_parts_is_carried_on_to_the_whole(rate):
    """The means of k parts are built to have the standard deviation k ** rate."""
    means = np.zeros(1)
    for k in 2, 4, 8, 16, 32:
        wanted = k ** (2 * rate) * (k - 1) / k
        means = means.repeat(2) + np.sqrt(wanted - means.var()) * (-1) ** np.arange(k)
    assert error_from_parts(means[None]) == pytest.approx((1, rate))


def test_without_bias_the_bootstraps_ends_are_interpolated_percentiles():
    draws = stats.expon.ppf(np.arange(1, 51) / 51)
    ends = bias_corrected_percentiles(np.median(draws, keepdims=True), draws[None], 0.9)
    np.testing.assert_allclose(np.ravel(ends), np.quantile(draws, [0.05, 0.95], method="weibull"))


@pytest.mark.parametrize("rounding", [-1e-15, 1e-15])
def test_a_resample_that_ties_but_for_rounding_is_no_sign_of_bias(rounding):
    draws = np.concatenate([np.linspace(-1, 1, 100), np.zeros(50)])[None]
    np.testing.assert_allclose(
        bias_corrected_percentiles(np.array([rounding]), draws, 0.9),
        bias_corrected_percentiles(np.zeros(1), draws, 0.9),
    )

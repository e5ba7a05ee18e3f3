"""How precise a result really is, and how many runs a better one would take."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy

from gsa_explore.core.estimator import HasRealError, bias_of
from gsa_explore.core.indices import averaged
from gsa_explore.core.intervals import Interval
from gsa_explore.methods import leading
from gsa_explore.support.errors import finite_number

# A surrogate's rate comes from two noisy widths. Beyond these it seldom lasts.
SLOWEST_FIT, FASTEST_FIT = 1 / 3, 1.5
FEWEST_ROWS = 32


@dataclass(frozen=True)
class Forecast:
    runs: int
    shown: float  # the width of the widest interval
    width: float  # the width that the real error calls for
    rate: float = 0.5  # it falls as runs ** -rate
    lasting: float = 0  # the part of it that no runs remove
    doubles: bool = False  # whether the design grows only by doubling

    def runs_for(self, width: float) -> float:
        """Infinite if no number of runs will do."""
        if width <= self.lasting:
            return math.inf
        shrinkage = max(self.width - self.lasting, 1e-12) / (width - self.lasting)
        doublings = math.log2(shrinkage) / self.rate
        if self.doubles:
            doublings = math.ceil(doublings)
        return self.runs * 2.0**doublings if doublings < 100 else math.inf


def forecast(
    result: Any, interval: Interval, orders: Sequence[str], output: int | None = None
) -> Forecast:
    """For the worst index of these orders, of one output or of all."""
    estimator, outputs = result.estimator, slice(None) if output is None else [output]

    def widest(step: Any, its_interval: Interval) -> float:
        ends = [step.with_bounds(order, its_interval) for order in orders]
        return float(
            np.nanmax(np.hstack([(high - low)[outputs] for _, low, high in ends]), initial=0)
        )

    shown = widest(result, interval)
    if isinstance(estimator, HasRealError) and (real := estimator.real_error(orders, outputs)):
        width = min(shown, 2 * scipy.special.ndtri((1 + interval.level) / 2) * real.largest)
        return Forecast(result.runs, shown, width, real.rate, doubles=True)
    if result.diagnostics:
        rate = _rate_of_fit(result, interval, shown, widest)
        return Forecast(result.runs, shown, shown, rate)
    bias = averaged(bias_of(estimator, interval.kind).lasting, result.replicates)
    lasting = max((np.nanmax(bias[o][..., outputs]) for o in orders if o in bias), default=0)
    return Forecast(result.runs, shown, shown, lasting=lasting)


def _rate_of_fit(result: Any, interval: Interval, shown: float, widest: Any) -> float:
    """A surrogate improves with its runs, so compare with a fit to a quarter of them."""
    if result.replicates > 1 or not result.has_convergence:
        return 0.5
    try:
        (quarter,) = result.convergence([result.n // 4])
        before = widest(quarter, quarter.interval(interval.level, kind=interval.kind))
    except ValueError:  # too few runs for a fit, or for this kind of interval
        return 0.5
    if not before * shown > 0:
        return 0.5
    rate = math.log(before / shown) / math.log(result.runs / quarter.runs)
    return min(max(rate, SLOWEST_FIT), FASTEST_FIT)


def runs_needed(result: Any, width: float, level: float) -> int:
    if finite_number("width", width) <= 0:
        raise ValueError(f"width must be positive, not {width!r}.")
    interval = result.interval(level)
    if not interval.reliable:
        raise ValueError(f"These runs cannot tell how many are needed. {interval.note}")
    if not result.orders:
        _, low, high = result.with_bounds(name := leading(result.quantities), interval)
        if np.isnan(high).all():
            raise ValueError(f"There is no interval for {name}, so there is nothing to narrow.")
        return math.ceil(result.runs * (np.nanmax(high - low) / width) ** 2)
    found = forecast(result, interval, result.orders)
    if math.isinf(runs := found.runs_for(width)):
        message = f"No number of runs gives a width of {width:g}."
        if found.lasting:
            message += f" The harmonics left unread may hold {found.lasting:.2g}: raise harmonics=."
        raise ValueError(message)
    # However easy the target, a fit to fewer runs may fail outright, and an interval needs rows.
    least_share = 1 if result.diagnostics else min(1, FEWEST_ROWS / result.n)
    return math.ceil(max(runs, least_share * result.runs))

"""Whether a claim survives: numbers with an allowance for noise, and the sentences that say so."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import scipy

from gsa_explore.support.arrays import Array

# True: the claim holds. False: it does not. None: the repeats cannot tell.
Verdict = bool | None

FEWEST_REPEATS = 5
GROUPS = 25
ALIKE = 1.5  # two errors or variances within this factor count as about the same
ROUNDING = 1e-9


class Measured(NamedTuple):
    """A number and its 95% interval, whose ends are NaN if there are too few repeats."""

    value: float
    low: float
    high: float

    def below(self, limit: float) -> Verdict:
        if self.high < limit - ROUNDING:
            return True
        return False if self.low >= limit - ROUNDING else None

    def above(self, limit: float) -> Verdict:
        return Measured(-self.value, -self.high, -self.low).below(-limit)

    def between(self, low: float, high: float) -> Verdict:
        return all_of(self.above(low), self.below(high))

    def alike(self) -> Verdict:
        """Of a ratio."""
        return self.between(1 / ALIKE, ALIKE)

    def text(self, unit: str = "", form: str = "") -> str:
        """As in "0.71 times (0.62 to 0.80)"."""
        value, low, high = (format(each, form) if form else _short(each) for each in self)
        has_interval = np.isfinite([self.low, self.high]).all() and low != high
        return f"{value}{unit} ({low} to {high})" if has_interval else f"{value}{unit}"


def _short(value: float) -> str:
    if not np.isfinite(value):
        return "an undefined number of"
    if value >= 10:
        return f"{value:,.0f}"
    return f"{value:.2f}" if value >= 0.1 else f"{value:.2g}"


def measured(statistic: Callable[..., float], *samples: Array, tests: int = 1) -> Measured:
    """By the jackknife: groups of repeats (axis 0) are left out in turn, from all the samples.

    So samples that share their seeds stay paired. With several `tests`, the interval is
    Bonferroni's, and holds for all at once.
    """
    repeats = len(samples[0])
    with np.errstate(all="ignore"):
        value = float(statistic(*samples))
        if repeats < FEWEST_REPEATS:
            return Measured(value, np.nan, np.nan)
        groups = np.array_split(np.arange(repeats), min(repeats, GROUPS))
        without = [statistic(*(np.delete(s, group, 0) for s in samples)) for group in groups]
        error = np.sqrt((len(groups) - 1) * np.var(without))
        margin = float(-scipy.special.stdtrit(len(groups) - 1, 0.025 / tests) * error)
    return Measured(value, value - margin, value + margin)


def positive(statistic: Callable[..., float], *samples: Array) -> Measured:
    """The same for a ratio, whose logarithm is nearer to normal."""
    logarithm = measured(lambda *kept: np.log(statistic(*kept)), *samples)
    with np.errstate(over="ignore"):
        return Measured(*np.exp(logarithm).tolist())


def ratio(size: Callable[[Array], float], one: Array, other: Array) -> Measured:
    return positive(lambda a, b: np.divide(size(a), size(b)), one, other)


def spread(estimates: Array) -> float:
    """The standard deviation over the repeats, as a root mean square over the indices."""
    return root_mean_square(estimates - estimates.mean(axis=0))


def root_mean_square(errors: Array) -> float:
    return float(np.sqrt(np.mean(errors**2)))


def all_of(*verdicts: Verdict) -> Verdict:
    if False in verdicts:
        return False
    return None if None in verdicts else True


@dataclass(frozen=True)
class Finding:
    evidence: str  # a sentence with the numbers that decide it
    holds: Verdict = None
    aside: str = ""  # more about the verdict
    but: str = ""  # what the verdict should not hide, such as an error in the paper

    def text(self, whose: str | None) -> str:
        """`whose` claim it is, or None for a figure that makes none."""
        if whose is None:
            return f"{self.evidence}."
        verdict = {
            True: f"{whose.capitalize()} claim holds here",
            False: f"{whose.capitalize()} claim does not hold here",
            None: f"These runs cannot tell whether {whose} claim holds",
        }[self.holds]
        if self.holds and self.but:
            verdict += f", but {self.but}"
        elif remark := self.aside or self.but:
            verdict += f"; {remark}"
        return f"{self.evidence}. {verdict}."

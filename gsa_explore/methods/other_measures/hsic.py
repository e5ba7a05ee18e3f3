"""The Hilbert-Schmidt independence criterion (Gretton et al. 2005; Da Veiga 2015).

HSIC is the sum of squared covariances between features of the input and features of the output.
The features here are bumps, whose products add up to the Gaussian kernel. So the n × n matrices
of the usual formula are never made: a few sums over blocks of rows hold all that is needed.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import scipy

from gsa_explore.core.estimator import Fit
from gsa_explore.core.method import Measure
from gsa_explore.core.plan import Plan
from gsa_explore.methods.other_measures.estimator import Measured, jackknife
from gsa_explore.methods.other_measures.sample import P_VALUE, Column, OfSample, fit_of
from gsa_explore.support.arrays import Array
from gsa_explore.support.errors import SizeError

BLOCKS, MOST_RUNS = 25, 10**6
SPACING, REACH = 0.45, 9  # the kernel is then right to 1e-10
MEANING = (
    "hsic measures any kind of dependence between an input and the output. r2 is the same on a "
    "scale from 0 to 1."
)


def features(column: Column) -> Callable[[slice], Array]:
    """For some rows, vectors with a·b = exp(-t²/2), at a distance of t standard deviations.

    For a category, a·b is 1 if the labels are the same, and otherwise 0.
    """
    if column.is_category:
        labels = np.eye(column.codes.max() + 1)
        return lambda rows: labels[column.codes[rows]]
    z = column.values - column.values.mean()
    z /= abs(z).max() or 1
    z /= z.std(ddof=1) or 1
    nearest = np.unique(np.rint(z / SPACING))
    centres = SPACING * np.unique(nearest[:, None] + np.arange(-REACH, REACH + 1))
    height = np.log(SPACING * np.sqrt(2 / np.pi)) / 2
    return lambda rows: np.exp(height - np.minimum((z[rows, None] - centres) ** 2, 300))


class Sums(NamedTuple):
    """Over all the rows, and then without each block in turn, along the first axis."""

    n: Array
    a: Array
    b: Array
    ab: Array

    @classmethod
    def of(cls, blocks: list[tuple[int, Array, Array, Array]]) -> "Sums":
        each = (np.array(parts, dtype=float) for parts in zip(*blocks, strict=True))
        return cls(*(np.concatenate([[part.sum(0)], part.sum(0) - part]) for part in each))

    def hsic(self) -> Array:
        """The U-statistic of Song et al. (2012), unbiased as no run is paired with itself."""
        n, a, b, ab = self
        k, l = (a**2).sum(axis=1) - n, (b**2).sum(axis=1) - n  # noqa: E741
        both = (ab**2).sum(axis=(1, 2)) - n
        chained = ((ab @ b[..., None])[..., 0] * a).sum(axis=1) - k - l - n
        return np.asarray((both + k * l / (n - 1) / (n - 2) - 2 * chained / (n - 2)) / n / (n - 3))

    def covariance(self) -> Array:
        return np.asarray((self.ab[0] - np.outer(self.a[0], self.b[0]) / self.n[0]) / self.n[0])


def p_value(xy: Sums, xx: Sums, yy: Sums) -> float:
    """Under independence, the statistic is a weighted sum of chi-squares. Match three moments."""
    own = [np.linalg.eigvalsh(each.covariance()) for each in (xx, yy)]
    c1, c2, c3 = ((own[0] ** k).sum() * (own[1] ** k).sum() for k in (1, 2, 3))
    statistic, freedom = (xy.n[0] - 1) * (xy.covariance() ** 2).sum(), c2**3 / c3**2
    return float(scipy.special.chdtrc(freedom, max(freedom + (statistic - c1) * c2 / c3, 0)))


class Hsic(OfSample):
    measures = (
        Measure("hsic", "HSIC", ".5f"),
        Measure("r2", "normalised HSIC", meaning=MEANING, never_negative=True),
        P_VALUE,
    )
    kinds = ("asymptotic",)

    def formula(self, inputs: list[Column], y: Array, output: int) -> dict[str, Measured]:
        if not np.ptp(y):
            return {}
        blocks = [slice(k, None, BLOCKS) for k in range(min(BLOCKS, len(y)))]
        of_output = [*map(features(Column(y)), blocks)]
        totals = [b.sum(axis=0) for b in of_output]
        yy = Sums.of([(len(b), t, t, b.T @ b) for b, t in zip(of_output, totals, strict=True)])
        hsic, r2, p = [], [], []
        for column in inputs:
            across, own = [], []
            for a, b, total in zip(map(features(column), blocks), of_output, totals, strict=True):
                summed = a.sum(axis=0)
                across.append((len(a), summed, total, a.T @ b))
                own.append((len(a), summed, summed, a.T @ a))
            xy, xx = Sums.of(across), Sums.of(own)
            hsic.append(xy.hsic())
            r2.append(hsic[-1] / np.sqrt(xx.hsic() * yy.hsic()))
            p.append(p_value(xy, xx, yy))
        return {"hsic": _measured(hsic), "r2": _measured(r2), "p_value": Measured(np.array(p))}


def _measured(estimates: list[Array]) -> Measured:
    table = np.array(estimates)
    # Near 0 the jackknife's error shrinks with the estimate, so the top is measured from 0.
    return Measured(table[:, 0], lambda: jackknife(table[:, 1:]), above=(-table[:, 0]).clip(min=0))


def prepare(plan: Plan) -> Fit:
    if plan.n > MOST_RUNS:
        raise SizeError(f"hsic takes at most {MOST_RUNS:,} runs, not {plan.n:,}.")
    return fit_of(Hsic, plan)

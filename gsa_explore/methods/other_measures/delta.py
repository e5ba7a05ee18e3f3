"""Borgonovo's (2007) delta: how far knowing an input moves the output's density, on average.

Half the area between two densities is the excess of probability where one is the higher. So
delta = P(A) - Q(A), where P is the joint law of input and output, Q the law they would have if
independent, and A the region where P is denser. Each fifth of the runs measures that excess in
a region found from the other four fifths. Noise then adds nothing, and an unused input scores 0.
"""

import functools

import numpy as np

from gsa_explore.core.estimator import Fit
from gsa_explore.core.method import Measure
from gsa_explore.core.notes import DataWarning, Note
from gsa_explore.core.plan import Plan
from gsa_explore.methods.other_measures.estimator import Measured
from gsa_explore.methods.other_measures.sample import Column, OfSample, fit_of
from gsa_explore.support.arrays import Array

FOLDS, SLICES, FEW_VALUES = 5, 63, 20
WIDTHS = np.array([0.2, 0.1, 0.045, 0.02, 0.004])  # of the smoothing, as shares of the ranks
CLEAR = 2  # a score under so many sqrt(runs) may be chance, and then the widest is kept
# Each fold helps to find the others' regions, which can double the variance of their mean.
SHARING = np.sqrt(2)
MEANING = (
    "delta is how far knowing an input moves the output's whole distribution, on average: 0 if not "
    "at all, and 1 at most."
)
TOO_EVEN = (
    "The runs are more even than chance, as Sobol' points are. That makes small values of delta "
    "too low, or negative. Use runs drawn at random."
)


def delta(x: tuple[Array, Array], y: tuple[Array, Array]) -> tuple[float, Array, float]:
    """The estimate, its influence values, and what regions fitted to the same runs would add."""
    (i, smooth_x), (j, smooth_y) = x, y
    n, shape = len(i), (FOLDS, smooth_x.shape[1], smooth_y.shape[1])
    fold = np.arange(n) % FOLDS
    cells = np.ravel_multi_index((fold, i, j), shape)
    counts = np.bincount(cells, minlength=np.prod(shape)).reshape(shape)
    p_x, p_y = (counts.sum(axis) / np.bincount(fold)[:, None] for axis in (2, 1))
    excess = counts - counts.sum(axis=2)[:, :, None] * p_y[:, None]

    smooth = (smooth_x[:, None] @ excess @ smooth_y[:, None]).reshape(len(WIDTHS), FOLDS, -1)
    others = smooth.sum(axis=1, keepdims=True) - smooth
    flat, folds = excess.reshape(FOLDS, -1), np.arange(FOLDS)
    # A fold's width is the one that does best among the other folds, found in the same way.
    scores = np.einsum("wfgc,gc->wfg", others[:, :, None] > smooth[:, None] + 1e-9, flat)
    scores = (scores.sum(axis=2) - scores[:, folds, folds]).round(6)
    width = np.where(scores.max(axis=0) > CLEAR * np.sqrt(n), scores.argmax(axis=0), 0)
    region = (others[width, folds] > 1e-9).reshape(shape).astype(float)

    value = np.vdot(region, excess) / (n - FOLDS)  # each fold loses one run to its margins
    # The widest may have blurred a real effect away, so the optimist's view is never that wide.
    own_regions = smooth.sum(axis=1)[np.maximum(width, 1)] > 1e-9
    in_sample = np.mean(own_regions @ flat.sum(axis=0)) / (n - FOLDS)
    given_x, given_y = np.einsum("fij,fj->fi", region, p_y), np.einsum("fij,fi->fj", region, p_x)
    influences = region.ravel()[cells] - given_x[fold, i] - given_y[fold, j]
    influences += (given_x * p_x).sum(axis=1)[fold]
    return float(value), SHARING * influences, max(float(in_sample - value), 0.0)


def _classes(column: Column) -> tuple[Array, Array]:
    """Each run's class, and for each width the matrix that smooths over the classes."""
    if column.has_few_values(FEW_VALUES):
        return column.codes, np.tile(np.eye(column.codes.max() + 1), (len(WIDTHS), 1, 1))
    return column.slices(SLICES), _kernels()


@functools.cache
def _kernels() -> Array:
    places = np.arange(SLICES) / SLICES
    squares = ((places - places[:, None]) / WIDTHS[:, None, None]) ** 2
    return np.exp(-squares / 2) * (squares < 50)


class Delta(OfSample):
    measures = (
        Measure(
            "delta",
            "δ, mean shift of the density",
            meaning=MEANING,
            never_negative=True,
            of_ranks=True,
        ),
    )

    def formula(self, inputs: list[Column], y: Array, output: int) -> dict[str, Measured]:
        of_output = _classes(Column(y))
        found = [delta(_classes(column), of_output) for column in inputs]
        value, influences, lost = map(np.array, zip(*found, strict=True))
        # A region that is not the true one can only lose some of the excess. So does a coarse
        # one: where the input decides all, and delta is 1, slices give 1 - 1/SLICES.
        lost += value.clip(min=0) / (SLICES - 1)
        return {"delta": Measured(value, lambda: influences, above=lost)}

    def warnings(self) -> list[Note]:
        if notes := super().warnings():
            return notes
        is_even = self.given.neighbours_are_related() if self.given else False
        if is_even or (self.plan.sampler and self.plan.sampler.is_sobol):
            return [Note.of("patterned-rows", TOO_EVEN, DataWarning)]
        return []


def prepare(plan: Plan) -> Fit:
    return fit_of(Delta, plan)

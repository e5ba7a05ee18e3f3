"""Drawing some inputs afresh, given the others, under a Gaussian copula."""

import functools
import math
import statistics
from dataclasses import dataclass

import numpy as np
import scipy

from gsa_explore.core.problem import Problem
from gsa_explore.inputs.marginals import MARGIN, Quantile, quantile_of
from gsa_explore.support.arrays import Array
from gsa_explore.support.errors import SizeError

MOST_LINKED, MOST_SWEEPS = 100, 500
FORGOTTEN = 1e-3  # the correlation that Gibbs sweeps may leave with the score that they start from
FARTHEST = -statistics.NormalDist().inv_cdf(MARGIN)


def redrawn(kept: Array, fresh: Array, correlation: Array, precision: Array) -> Array:
    """Scores that equal `kept` in some inputs, and are a new draw given those in the rest.

    Start from an independent draw, and correct it by regression on what the shared inputs have
    to move (Matheron's rule). With no correlation, this is pick-freeze. Scores are
    `(base rows, partners, inputs)`.
    """
    gaps = (kept - fresh).swapaxes(0, 1)[..., None]  # one partner at a time, for the cache's sake
    weights = (precision[:, None] @ gaps)[..., 0].swapaxes(0, 1)
    return np.asarray(fresh + weights @ correlation)


def precision_among(shared: Array, correlation: Array) -> Array:
    """The inverse of the shared inputs' correlations, and 0 elsewhere; for each row of `shared`."""
    both = shared[..., :, None] & shared[..., None, :]
    return np.asarray(np.linalg.inv(np.where(both, correlation, np.eye(len(correlation)))) * both)


def factor_in_turn(turns: Array, correlation: Array) -> Array:
    """For each row of `turns`, Cholesky's factor with the inputs taken in that order.

    Column j is what input j reveals of each input, beyond what those before it do.
    """
    order = turns.argsort(kind="stable")
    back, rows = order.argsort(), np.arange(len(turns))[:, None, None]
    factor = np.linalg.cholesky(correlation[order[:, :, None], order[:, None]])
    return np.asarray(factor[rows, back[:, :, None], back[:, None]])


def redrawn_in_turn(kept: Array, fresh: Array, factor: Array, shared: Array) -> Array:
    """As `redrawn`, for runs that share the first few of an ordering: one factor serves all."""
    news = np.linalg.solve(factor, (kept - fresh).mT).mT
    return np.asarray(fresh + (news * shared) @ factor.mT)


@dataclass(frozen=True, eq=False)
class Linked:
    """The inputs that a chain of correlations ties to another group. The rest need no care."""

    problem: Problem

    @functools.cached_property
    def _clusters(self) -> list[Array]:
        """Each is a list of places in the copula."""
        copula = self.problem.copula
        if not self.problem.correlation_between_groups:
            return []
        count, cluster = scipy.sparse.csgraph.connected_components(copula.matrix != 0)
        groups = self.problem.group_of_input[copula.columns]
        return [np.flatnonzero(cluster == k) for k in range(count) if np.ptp(groups[cluster == k])]

    @functools.cached_property
    def _places(self) -> Array:
        return np.sort(np.concatenate([[], *self._clusters])).astype(int)

    @property
    def columns(self) -> Array:
        return np.asarray(self.problem.copula.columns[self._places])

    @functools.cached_property
    def correlation(self) -> Array:
        return np.asarray(self.problem.copula.matrix[np.ix_(self._places, self._places)])

    @functools.cached_property
    def quantiles(self) -> list[Quantile]:
        inputs = list(self.problem.inputs.values())
        return [quantile_of(inputs[column]) for column in self.columns]

    def scores(self, u: Array) -> Array:
        return self.problem.copula.scores(u)[..., self._places]

    def value(self, k: int, score: Array) -> Array:
        return self.quantiles[k](np.clip(scipy.special.ndtr(score), MARGIN, 1 - MARGIN))

    @functools.cached_property
    def discrete(self) -> list[int]:
        """Those that have one value for a whole range of scores."""
        scores = np.linspace(-3.5, 3.5, 701)
        return [k for k in range(len(self.columns)) if not np.diff(self.value(k, scores)).all()]

    def cell(self, k: int, scores: Array) -> Array:
        """The least and the greatest score that give the same value as each of these."""
        values, first, which = np.unique(
            self.value(k, scores), return_index=True, return_inverse=True
        )
        inside, outside = np.broadcast_arrays(scores[first], [[-FARTHEST], [FARTHEST]])
        for _ in range(45):
            middle = (inside + outside) / 2
            same = self.value(k, middle) == values
            inside, outside = np.where(same, middle, inside), np.where(same, outside, middle)
        return np.asarray(inside[:, which])

    @functools.cached_property
    def sweeps(self) -> int:
        """How many `within_cells` needs. One is exact, unless discrete inputs are tied together."""
        most = 1
        for places in self._clusters:
            if np.isin(self._places[self.discrete], places).sum() > 1:
                precision = np.linalg.inv(self.problem.copula.matrix[np.ix_(places, places)])
                scale = np.sqrt(precision.diagonal())
                slowest = 1 - np.linalg.eigvalsh(precision / np.outer(scale, scale))[0]
                most = max(most, math.ceil(math.log(FORGOTTEN) / math.log(slowest**2 + MARGIN)))
        return most

    def check_limits(self) -> None:
        advice = "Put those that move together in one group."
        if (count := len(self.columns)) > MOST_LINKED:
            raise SizeError(
                f"{count:,} inputs are correlated; the limit is {MOST_LINKED}. {advice}"
            )
        if self.sweeps > MOST_SWEEPS:
            raise SizeError(
                f"Discrete inputs are tied too closely to draw one given another: the limit for a "
                f"pair is a correlation of 0.99. {advice}"
            )


def within_cells(
    scores: Array, precision: dict[int, Array], cells: dict[int, Array], draws: Array
) -> Array:
    """Draw the shared discrete inputs' scores afresh, each within the cell that keeps its value.

    To know such an input is to know only its cell. A partner that kept the very score would
    share more than the input, and overstate what it tells. This is Gibbs sampling: each score
    in turn is a normal draw given the other shared ones, cut to its cell. `precision` holds these
    inputs' rows of `precision_among`.
    """
    scores = scores.copy()
    for sweep in draws:
        for (k, (low, high)), u in zip(cells.items(), sweep, strict=True):
            is_shared = precision[k][..., k] > 0
            sd = np.where(is_shared, precision[k][..., k], 1) ** -0.5
            mean = scores[..., k] - sd**2 * (precision[k] * scores).sum(axis=-1)
            start, end = (scipy.special.ndtr((edge - mean) / sd) for edge in (low, high))
            drawn = mean + sd * scipy.special.ndtri(start + u * (end - start))
            scores[..., k] = np.clip(drawn, low, high)
    return scores

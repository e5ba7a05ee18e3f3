"""Forward selection of an expansion's terms, with early stopping on held-out runs.

Add the term that removes most error, given those at hand, and drop any that no longer earns its
place. See Blatman and Sudret (2010), An adaptive algorithm to build up sparse polynomial chaos
expansions for stochastic finite element analysis, Probabilistic Engineering Mechanics 25, 183-197.
All is done on the Gram matrix of the terms, which is far smaller than their table.
"""

from typing import NamedTuple

import numpy as np
import scipy

from gsa_explore.support.arrays import Array
from gsa_explore.surrogates import tuning
from gsa_explore.surrogates.candidate_terms import Candidates
from gsa_explore.surrogates.expansion import Expansion, columns
from gsa_explore.surrogates.low_rank import LowRank, Term


class _Snapshot(NamedTuple):
    held_out_error: float
    error: float
    terms: list[Term]


class ForwardSelection:
    """A ridge regression whose terms come and go. Its first column is the low-rank part."""

    def __init__(
        self, psi: Array, y: Array, candidates: Candidates, low_rank: LowRank, design_effect: float
    ):
        self.psi, self.y, self.candidates, self.low_rank = psi, y, candidates, low_rank
        self.design_effect, self.fitted = design_effect, candidates.psi.shape[-1]
        self.terms: list[Term] = [()]
        self.table = np.vstack([low_rank(psi), columns(psi, self.terms)], dtype=np.float32)
        self.gram = self.table[:, : self.fitted] @ self.table[:, : self.fitted].T
        self.error, self.idle_batches, self.is_done = 1.0, 0, False
        self.best = _Snapshot(np.inf, 1, [()])
        self._solve()

    def grow(self, most_terms: int) -> None:
        """Add one batch of terms."""
        batch = tuning.FIRST_BATCH + int(len(self.terms) * tuning.BATCH_GROWTH)
        room = min(most_terms - len(self.terms), batch)
        examined = min(2 * room + tuning.SPARE_CANDIDATES, tuning.MOST_CANDIDATES)
        listed = self.candidates.most_promising(
            self.terms, self.coefficients[1:], self.residual, examined
        )
        if room <= 0 or not listed:
            self.is_done = True
            return
        new, own = columns(self.psi, listed), slice(self.fitted)
        cross, inner = self.table[:, own] @ new[:, own].T, new[:, own] @ new[:, own].T
        explained = self.inverse @ cross
        novel = inner - explained.T @ explained + np.diag(self._ridge(listed, self.error))
        chance = tuning.EVIDENCE * self.design_effect * self.error
        chosen = _one_by_one(novel, (new[:, own] @ self.residual).astype(float), room, chance)
        is_kept = self.coefficients**2 / (self.inverse**2).sum(axis=0) > chance / 2
        is_kept[:2] = True
        kept = np.flatnonzero(is_kept)
        self.terms = [*(self.terms[k - 1] for k in kept[1:]), *(listed[k] for k in chosen)]
        self.table = np.concatenate([self.table[kept], new[chosen]])
        cross = cross[np.ix_(kept, chosen)]
        self.gram = np.block(
            [[self.gram[np.ix_(kept, kept)], cross], [cross.T, inner[np.ix_(chosen, chosen)]]]
        )
        self._solve()
        self.is_done |= not len(chosen) or len(self.terms) > tuning.NEARLY_FULL * most_terms

    def refitted(self, psi: Array) -> Expansion:
        """The best set of terms, on all the runs."""
        terms = self.best.terms
        table = np.vstack([self.low_rank(psi), columns(psi, terms)])
        gram = table @ table.T + np.diag([1e-9, *self._ridge(terms, self.best.error)])
        coefficients = np.linalg.solve(gram, table @ self.y)
        parts = [self.low_rank] if table[0].any() else []
        return Expansion(terms, coefficients[1:], parts, coefficients[: len(parts)])

    def _ridge(self, terms: list[Term], error: float) -> Array:
        """Keeps terms that the sample barely sees from taking huge coefficients."""
        ridges = np.array([self.candidates.ridge_of(term) for term in terms])
        return ridges * (error * self.design_effect + 1e-12) + 1e-10

    def _solve(self) -> None:
        ridge = np.diag([1e-9, *self._ridge(self.terms, self.error)])
        self.inverse = _inverse_cholesky(self.gram + ridge)
        right = self.table[:, : self.fitted] @ self.y[: self.fitted].astype(np.float32)
        self.coefficients = self.inverse.T @ (self.inverse @ right)
        residual = self.y - self.coefficients.astype(np.float32) @ self.table
        self.residual = residual[: self.fitted].astype(np.float32)
        self.error = np.mean(self.residual**2)
        # Not the mean square, which one held-out run far in a tail would decide.
        held_out_error = np.mean(abs(residual[self.fitted :])) ** 2
        self.idle_batches += 1
        if held_out_error < (1 - tuning.LEAST_PROGRESS) * self.best.held_out_error:
            self.best, self.idle_batches = _Snapshot(held_out_error, self.error, self.terms), 0
        self.is_done = self.idle_batches == tuning.PATIENCE or held_out_error < tuning.GOOD_ENOUGH


def _inverse_cholesky(gram: Array, slack: float = 2e-6) -> Array:
    """With slack for single precision: more of it if columns coincide, as on discrete inputs."""
    try:
        factor = np.linalg.cholesky(gram + np.diag(slack * np.diag(gram)))
    except np.linalg.LinAlgError:
        if slack > 1:
            raise
        return _inverse_cholesky(gram, 30 * slack)
    return np.asarray(scipy.linalg.lapack.dtrtri(factor, lower=1)[0])


def _one_by_one(gram: Array, right: Array, count: int, chance: float) -> Array:
    """One at a time, the column that removes most error, given those chosen before it."""
    norms, right = np.diag(gram).copy(), right.copy()
    floor, factors, chosen = 1e-4 * norms + 1e-7, np.zeros((count, len(right))), []
    for step in range(count):
        gains = np.where(norms > floor, right**2 / np.maximum(norms, floor), 0)
        k = int(gains.argmax())
        if gains[k] <= chance:
            break
        factors[step] = (gram[k] - factors[:step, k] @ factors[:step]) / np.sqrt(norms[k])
        right -= factors[step] * (right[k] / np.sqrt(norms[k]))
        norms -= factors[step] ** 2
        chosen.append(k)
    return np.array(chosen, dtype=int)

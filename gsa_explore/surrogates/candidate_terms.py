"""Finding, among very many terms, the next few to offer to forward selection.

By the heredity principle, an interaction is likely where a simpler term with its inputs is large.
"""

import functools
import itertools
import math

import numpy as np

from gsa_explore.support.arrays import Array
from gsa_explore.surrogates import tuning
from gsa_explore.surrogates.expansion import columns, inputs_held
from gsa_explore.surrogates.low_rank import Term


@functools.lru_cache(maxsize=2**14)
def _degree(term: Term) -> int:
    return sum(k + 1 for _, k in term)


def term_ridge(ridges: Array, term: Term) -> float:
    return math.prod(map(ridges.item, term))


class Candidates:
    """Candidates are a parent times one polynomial, so one matrix product scores them all."""

    def __init__(self, psi: Array, ridges: Array):
        self.ridges = ridges  # on each input's polynomials
        self.ridge_of = functools.cache(lambda term: term_ridge(ridges, term) if term else 0)
        self.psi = np.ascontiguousarray(psi)
        self.flat = self.psi.reshape(-1, psi.shape[-1])
        d = len(psi)
        # Always tried, since an interaction may have no main effect to lead to it.
        self.seeds: list[Term] = [(), *(((i, k),) for i in range(d) for k in range(2))]
        if d <= tuning.MOST_INPUTS_FOR_TRIPLES:
            self.seeds += [((i, 0), (j, 0)) for i, j in itertools.combinations(range(d), 2)]

    def most_promising(
        self, terms: list[Term], coefficients: Array, residual: Array, count: int
    ) -> list[Term]:
        parents = self._parents(terms, coefficients)
        weighted = columns(self.psi, parents)
        weighted *= residual / np.float32(abs(residual).max() + 1e-30)
        score = (weighted @ self.flat.T).reshape(len(parents), *self.psi.shape[:2]) ** 2
        degrees = np.add.outer([_degree(p) for p in parents], np.arange(score.shape[2]))
        score /= tuning.DEGREE_OFFSET + degrees[:, None]
        score[inputs_held(parents, len(self.psi))] = 0
        most = min(score.size - 1, 3 * count + len(terms))
        top = np.argpartition(-score, most, axis=None)[:most]
        top = top[np.argsort(-score.ravel()[top], kind="stable")]
        top = top[score.ravel()[top] > 0]
        new: dict[Term, None] = {}
        known = set(terms)
        for p, i, k in zip(
            *(at.tolist() for at in np.unravel_index(top, score.shape)), strict=True
        ):
            if (term := tuple(sorted([*parents[p], (i, k)]))) not in known:
                new[term] = None
                if len(new) == count:
                    break
        return list(new)

    def _parents(self, terms: list[Term], coefficients: Array) -> list[Term]:
        """The seeds, then the largest terms, whole and less one input."""
        parents = dict.fromkeys(self.seeds)
        for k in np.argsort(-abs(coefficients), kind="stable").tolist():
            if len(parents) >= len(self.seeds) + tuning.MOST_PARENTS:
                break
            term = terms[k]
            parents |= dict.fromkeys([term, *[term[:m] + term[m + 1 :] for m in range(len(term))]])
        return list(parents)

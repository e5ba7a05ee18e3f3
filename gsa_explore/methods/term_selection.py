"""Choosing the few terms of an `Expansion` that matter, out of very many."""

import functools
import itertools
import math
from typing import NamedTuple

import numpy as np
import scipy

from gsa_explore.core.arrays import Array
from gsa_explore.methods.polynomials import Basis
from gsa_explore.methods.surrogates import (
    Expansion,
    Modulated,
    Product,
    Term,
    columns,
    fit_product,
    inputs_held,
)

# Of outputs with variance 1, a squared error that is not worth improving on.
GOOD_ENOUGH = 1e-8
MOST_PARENTS = 90
EVIDENCE = 2


def fit_expansion(
    bases: list[Basis], psi: Array, y: Array, held_out: int, most_terms: int, redundancy: float = 0
) -> Expansion:
    """Add the most promising terms in batches, while they help on the last `held_out` runs.

    `redundancy` is how many runs are worth one independent run. If it is given, an expansion
    that starts from a `Product` competes with one that does not.
    """
    d, degrees, runs = psi.shape
    fitted = runs - held_out
    # Choosing terms is most of the work, and single precision is enough for it.
    rough = psi.astype(np.float32)
    # How small to expect a coefficient. A tail that no run has seen decides much of an unbounded
    # polynomial's variance, so the data alone cannot keep that coefficient in check.
    k = np.arange(1, degrees + 1)
    rarity = np.array([k**2.0 if basis.is_bounded else 4.0**k for basis in bases])
    search = _Search(rough[..., :fitted], rarity)
    products = [Product(np.zeros((d, degrees)), 0)]
    if redundancy:
        products.append(
            fit_product(
                np.ascontiguousarray(psi[..., :fitted]), y[:fitted], redundancy * d * k * rarity
            )
        )
    rivals = [_Growth(rough, y, search, each, max(redundancy, 1)) for each in products]
    product = products[-1]
    # With unbounded inputs, products of polynomials would blow up in tails that no run has seen.
    if product.coupling**2 * (product.coefficients**2).sum() > 0.01 and all(
        b.is_bounded for b in bases
    ):
        rivals[1] = _Growth(rough, y, search, product, redundancy, bases)
    while growing := [each for each in rivals if not each.is_done]:
        for each in growing:
            each.grow(most_terms)
        leader = min(rivals, key=lambda each: each.best.checked)
        if leader.best.checked < GOOD_ENOUGH:
            break
        if max(len(each.terms) for each in growing) > 40:
            # A product's flaws stay in the fit, so the other catches up later: favour it.
            rivals = [
                min(
                    rivals,
                    key=lambda g: g.best.checked * (3 if g.product.coefficients.any() else 1),
                )
            ]
    return min(rivals, key=lambda each: each.best.checked).refitted(psi)


class _Snapshot(NamedTuple):
    checked: float
    error: float
    terms: list[Term]


class _Growth:
    """A least-squares fit whose terms come and go. Its first column is the product."""

    def __init__(
        self,
        psi: Array,
        y: Array,
        search: "_Search",
        product: Product,
        redundancy: float,
        modulated: list[Basis] | None = None,
    ):
        self.psi, self.y, self.search, self.product = psi, y, search, product
        self.redundancy, self.fitted = redundancy, search.flat.shape[1]
        self.terms: list[Term] = [()]
        self.table = np.array([product(psi), np.ones(len(y))], dtype=np.float32)
        self.modulated = modulated
        self.envelope = 1 + np.float32(product.coupling * bool(modulated)) * self.table[0]
        self.gram = self.table[:, : self.fitted] @ self.table[:, : self.fitted].T
        self.error, self.misses, self.is_done = 1.0, 0, False
        self.best = _Snapshot(np.inf, 1, [()])
        self._solve()

    def _ridge(self, terms: list[Term], error: float) -> Array:
        """Keeps terms that the sample barely sees from taking huge coefficients."""
        return (
            np.array([self.search.rarity(term) for term in terms])
            * (error * self.redundancy + 1e-12)
            + 1e-10
        )

    def _solve(self) -> None:
        gram = self.gram + np.diag(
            2e-6 * np.diag(self.gram) + [1e-9, *self._ridge(self.terms, self.error)]
        )
        self.inverse = scipy.linalg.lapack.dtrtri(np.linalg.cholesky(gram), lower=1)[0]
        right = self.table[:, : self.fitted] @ self.y[: self.fitted].astype(np.float32)
        self.coefficients = self.inverse.T @ (self.inverse @ right)
        residual = self.y - self.coefficients.astype(np.float32) @ self.table
        self.residual = residual[: self.fitted].astype(np.float32)
        self.error = np.mean(self.residual**2)
        # Not the mean square, which one held-out run far in a tail would decide.
        checked = np.mean(abs(residual[self.fitted :])) ** 2
        self.misses += 1
        if checked < 0.98 * self.best.checked:
            self.best, self.misses = _Snapshot(checked, self.error, self.terms), 0
        self.is_done = self.misses == 3 or checked < GOOD_ENOUGH

    def grow(self, most_terms: int) -> None:
        # A term earns its place by removing more squared error than chance would.
        chance = EVIDENCE * self.redundancy * self.error
        room = min(most_terms - len(self.terms), 8 + len(self.terms) * 2 // 3)
        listed = self.search.most_promising(
            self.terms,
            self.coefficients[1:],
            self.residual * self.envelope[: self.fitted],
            min(2 * room + 20, 140),
        )
        if room <= 0 or not listed:
            self.is_done = True
            return
        new, own = columns(self.psi, listed), slice(self.fitted)
        if self.modulated:
            new *= self.envelope
        cross, inner = self.table[:, own] @ new[:, own].T, new[:, own] @ new[:, own].T
        explained = self.inverse @ cross
        novel = inner - explained.T @ explained + np.diag(self._ridge(listed, self.error))
        chosen = _forward_selection(
            novel, (new[:, own] @ self.residual).astype(float), room, chance
        )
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
        self.is_done |= not len(chosen) or len(self.terms) > 0.85 * most_terms

    def refitted(self, psi: Array) -> Expansion:
        """The best set of terms, on all the runs."""
        terms = self.best.terms
        table = np.vstack([self.product(psi), columns(psi, terms)])
        if self.modulated:
            table[2:] *= 1 + self.product.coupling * table[0]
        gram = table @ table.T + np.diag([1e-9, *self._ridge(terms, self.best.error)])
        coefficients = np.linalg.solve(gram, table @ self.y)
        fit = terms, coefficients[1:], self.product, coefficients[0]
        return Modulated(*fit, self.modulated) if self.modulated else Expansion(*fit)


def _forward_selection(gram: Array, right: Array, count: int, chance: float) -> Array:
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


@functools.lru_cache(maxsize=2**14)
def _degree(term: Term) -> int:
    return sum(k + 1 for _, k in term)


class _Search:
    """Candidates are a parent times one polynomial, so one matrix product scores them all."""

    def __init__(self, psi: Array, rarity: Array):
        self.rarity = functools.cache(
            lambda term: math.prod(rarity.item(each) for each in term) if term else 0
        )
        self.psi = np.ascontiguousarray(psi)
        self.flat = self.psi.reshape(-1, psi.shape[-1])
        d = len(psi)
        # Always tried, since an interaction may have no main effect to lead to it.
        self.seeds: list[Term] = [(), *(((i, k),) for i in range(d) for k in range(2))]
        if d <= 6:
            self.seeds += [((i, 0), (j, 0)) for i, j in itertools.combinations(range(d), 2)]

    def most_promising(
        self, terms: list[Term], coefficients: Array, residual: Array, count: int
    ) -> list[Term]:
        parents = self._parents(terms, coefficients)
        weighted = columns(self.psi, parents)
        weighted *= residual / np.float32(residual.std() + 1e-30)
        score = (weighted @ self.flat.T).reshape(len(parents), *self.psi.shape[:2]) ** 2
        # Of two terms that fit equally well, the simpler is the likelier to be real.
        score /= 4 + np.add.outer([_degree(p) for p in parents], np.arange(score.shape[2]))[:, None]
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
            if len(parents) >= len(self.seeds) + MOST_PARENTS:
                break
            term = terms[k]
            parents |= dict.fromkeys([term, *[term[:m] + term[m + 1 :] for m in range(len(term))]])
        return list(parents)

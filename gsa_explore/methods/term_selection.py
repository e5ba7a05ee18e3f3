"""Growing an `Expansion` term by term, for as long as that helps on held-out runs."""

import functools
from typing import NamedTuple

import numpy as np
import scipy

from gsa_explore.core.arrays import Array
from gsa_explore.methods.polynomials import Basis
from gsa_explore.methods.single_index import fit_waves
from gsa_explore.methods.surrogates import (
    Backbone,
    Expansion,
    Modulated,
    Product,
    Term,
    columns,
    fit_product,
)
from gsa_explore.methods.term_search import Search, forward_selection

# Of outputs with variance 1, a squared error that is not worth improving on.
GOOD_ENOUGH = 1e-8
# Terms past this many are slow to add, and a control variate corrects what is left anyway.
MANY_TERMS, ENOUGH_TO_CORRECT = 40, 1e-6
EVIDENCE = 2


def fit_expansion(
    bases: list[Basis], psi: Array, y: Array, held_out: int, most_terms: int, redundancy: float = 0
) -> Expansion:
    """Add the most promising terms in batches, while they help on the last `held_out` runs.

    `redundancy` is how many runs are worth one independent run. If it is given, an expansion
    that starts from a `Backbone` competes with one that does not.
    """
    d, degrees, runs = psi.shape
    fitted = runs - held_out
    # Choosing terms is most of the work, and single precision is enough for it.
    rough = psi.astype(np.float32)
    # How small to expect a coefficient. A tail that no run has seen decides much of an unbounded
    # polynomial's variance, so the data alone cannot keep that coefficient in check.
    k = np.arange(1, degrees + 1)
    rarity = np.array([k**2.0 if basis.is_bounded else 4.0**k for basis in bases])
    search = Search(rough[..., :fitted], rarity)
    plain = _Growth(rough, y, search, Product(np.zeros((d, degrees)), 0), max(redundancy, 1))
    rivals = [plain]
    if redundancy:
        rivals.append(_with_backbone(bases, psi, plain))
    enough = GOOD_ENOUGH
    while growing := [each for each in rivals if not each.is_done]:
        for each in growing:
            each.grow(most_terms)
        if max(len(each.terms) for each in growing) > MANY_TERMS:
            # A backbone's flaws stay in the fit, so the plain one catches up later: favour it.
            rivals = [min(rivals, key=lambda g: g.best.checked * (1 if g is plain else 3))]
            enough = ENOUGH_TO_CORRECT if redundancy else enough
        if min(each.best.checked for each in rivals) < enough:
            break
    return min(rivals, key=lambda each: each.best.checked).refitted(psi)


def _with_backbone(bases: list[Basis], psi: Array, plain: "_Growth") -> "_Growth":
    """Start from a product; or from a curve of a sum, if that is clearly better."""
    rarity, redundancy = plain.search.rarities, plain.redundancy
    start_from = functools.partial(_Growth, plain.psi, plain.y, plain.search, redundancy=redundancy)
    psi, y = np.ascontiguousarray(psi[..., : plain.fitted]), plain.y[: plain.fitted]
    d, degrees, _ = psi.shape
    product = fit_product(psi, y, redundancy * d * np.arange(1, degrees + 1) * rarity)
    is_peaked = product.coupling**2 * (product.coefficients**2).sum() > 0.01
    # With unbounded inputs, products of polynomials would blow up in tails that no run has seen.
    is_bounded = all(basis.is_bounded for basis in bases)
    growth = start_from(product, modulated=bases if is_peaked and is_bounded else None)
    if growth.is_done:
        return growth
    if waves := fit_waves(bases, psi, y, rarity, redundancy, to_beat=growth.best.error / 2):
        curved = start_from(waves)
        if curved.best.checked < growth.best.checked / 3:
            return curved
    return growth


class _Snapshot(NamedTuple):
    checked: float
    error: float
    terms: list[Term]


class _Growth:
    """A least-squares fit whose terms come and go. Its first column is the backbone.

    Given the bases as `modulated`, the terms multiply a `Product`; otherwise they add.
    """

    def __init__(
        self,
        psi: Array,
        y: Array,
        search: Search,
        backbone: Backbone,
        redundancy: float,
        modulated: list[Basis] | None = None,
    ):
        self.psi, self.y, self.search, self.backbone = psi, y, search, backbone
        self.redundancy, self.fitted = redundancy, search.flat.shape[1]
        self.terms: list[Term] = [()]
        self.table = np.array([backbone(psi), np.ones(len(y))], dtype=np.float32)
        self.modulated = modulated
        self.coupling = backbone.coupling if modulated and isinstance(backbone, Product) else 0
        self.envelope = 1 + np.float32(self.coupling) * self.table[0]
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
        ridge = np.diag([1e-9, *self._ridge(self.terms, self.error)])
        self.inverse = _inverse_cholesky(self.gram + ridge)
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
        chosen = forward_selection(novel, (new[:, own] @ self.residual).astype(float), room, chance)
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
        table = np.vstack([self.backbone(psi), columns(psi, terms)])
        if self.modulated:
            table[2:] *= 1 + self.coupling * table[0]
        gram = table @ table.T + np.diag([1e-9, *self._ridge(terms, self.best.error)])
        coefficients = np.linalg.solve(gram, table @ self.y)
        weight, others = coefficients[0], coefficients[1:]
        if self.modulated and isinstance(self.backbone, Product):
            return Modulated(terms, others, self.backbone, weight, self.modulated)
        return Expansion(terms, others, self.backbone, weight)


def _inverse_cholesky(gram: Array, slack: float = 2e-6) -> Array:
    """With slack for single precision: more of it if columns coincide, as on discrete inputs."""
    try:
        factor = np.linalg.cholesky(gram + np.diag(slack * np.diag(gram)))
    except np.linalg.LinAlgError:
        if slack > 1:
            raise
        return _inverse_cholesky(gram, 30 * slack)
    return np.asarray(scipy.linalg.lapack.dtrtri(factor, lower=1)[0])

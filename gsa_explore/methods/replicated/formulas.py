"""The formulas for replicated designs (Tissot and Prieur 2015; Gilquin et al.).

Every index is Janon's correlation between the outputs on P and those of their partners: rows that
share one input (first order), two inputs (closed second order), or all but one (total).
"""

import functools
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from gsa_explore.core.estimator import Estimator, Fit, Orders, StandardErrors
from gsa_explore.core.notes import Note
from gsa_explore.core.outputs import Outputs
from gsa_explore.core.plan import Plan
from gsa_explore.core.row_means import Recipe, RowMeans, Terms
from gsa_explore.core.seeds import ESTIMATOR
from gsa_explore.diagnostics.unseen import misweighted
from gsa_explore.methods.pick_freeze.formulas import correlation
from gsa_explore.methods.replicated.design import ReplicatedArrays, ReplicatedPlan
from gsa_explore.support.arrays import BLOCK, Array, blocks, pairs
from gsa_explore.support.errors import whole_number

MOST_PAIRINGS = 10_000
COARSE = (
    "The interval is unreliable: an orthogonal array gives each input only {q} values, and those "
    "of {inputs} are unlike its distribution. Use a larger budget, or method='rlhs'."
)
BOOTSTRAP_CAVEAT = (
    "The bootstrap treats the rows as independent, and those of a replicated design are not: the "
    "interval can be too narrow or too wide. Sample with replicates= for one that holds."
)


@dataclass(frozen=True, eq=False)
class ReplicatedEstimator(Estimator):
    """Arrays here are `(replicates, outputs, rows)`, with groups or pairs in front."""

    plan: ReplicatedPlan
    outputs: Outputs
    kappa: int | None

    def estimates(self) -> Orders:
        return _with_pure_pairs([part.estimates() for part in self._parts])

    def resampled(self, resamples: int, rng: np.random.Generator) -> Orders:
        """Section 3.4: a row of P is drawn together with all its partners."""
        return _with_pure_pairs([part.resampled(resamples, rng) for part in self._parts])

    @property
    def interval_kinds(self) -> Mapping[str, str]:
        kinds = {"bootstrap": BOOTSTRAP_CAVEAT}
        if self.plan.asymptotic_rows:
            kinds["asymptotic"] = (
                f"This interval took {self.plan.sizes['extra_runs']:,} extra model runs, which the "
                "total includes. It is for the first order only, and for a single pairing of the "
                "rows; it takes all other inputs as jointly stratified, which they are not."
            )
        return kinds

    def why_unreliable(self, kind: str) -> str:
        if self.plan.hypercube_rows or kind == "replicates":
            return ""
        # With few levels the interval is wide, and has room for more.
        inputs = misweighted(self.plan, self.estimates()["first"], max(0.05, 0.7 / self.plan.q))
        return Note.of("few-values", COARSE, inputs=inputs, q=self.plan.q) if inputs else ""

    def why_no_interval(self, kind: str) -> str:
        return (
            "The asymptotic interval of a replicated design needs extra model runs: sample with "
            "asymptotic_rows=500 or so, at 5d + 2 runs for each."
        )

    def standard_errors(self, kind: str) -> StandardErrors:
        """The appendix: the variance of a pair's influence, less the parts of X, Z or Z' alone."""
        first = self.estimates()["first"][..., None]
        y = self._matrices("extra", self.plan.asymptotic_rows)
        y = y - y.mean(axis=(0, 3), keepdims=True)
        y = y / y.std(axis=(0, 3), keepdims=True)
        x0z0, x1z2, own = y[0], y[1], y[2:].reshape(len(first), 5, *y.shape[1:])
        x0z1, x0z2, x0z3, x1z0, x1z1 = own.swapaxes(0, 1)

        def influence(one: Array, other: Array) -> Array:
            terms = one * other - first * (one**2 + other**2) / 2
            return terms - terms.mean(axis=-1, keepdims=True)

        whole = influence(x0z0, x0z1)
        shared = influence(x0z2, x0z3) + influence(x1z0, x1z2) + influence(x1z2, x1z1)
        variance = (whole * (whole - shared)).mean(axis=-1)
        # A difference of noisy covariances can be negative: then there is no interval.
        variance = np.where(variance > -1e-12, abs(variance), np.nan)
        return StandardErrors({"first": np.sqrt(variance / self.plan.n)})

    def _matrices(self, stretch: str, rows: int) -> Array:
        y = self.outputs.standardised(self.plan.stretches[stretch])
        y = y.reshape(len(y), -1, rows, y.shape[-1])
        return np.ascontiguousarray(y.transpose(1, 0, 3, 2))

    @functools.cached_property
    def _parts(self) -> list[RowMeans]:
        """One for the hypercubes and one for the arrays, whose rows are resampled apart."""
        plan, parts = self.plan, []
        if plan.hypercube_rows:
            y, replica = self._matrices("hypercubes", plan.hypercube_rows)
            partner = _pick(replica, plan.hypercubes.replica_symbol)
            parts.append(RowMeans(functools.partial(_hypercube_recipe, y, partner), plan.n, {}))
        if plan.q:
            y, replica = self._matrices("arrays", plan.q**2)
            redrawn = self._matrices("totals", plan.q**2) if plan.totals else None
            means = None if plan.hypercube_rows else self._mean_partners(replica)
            recipe = functools.partial(_array_recipe, plan.arrays, y, replica, means, redrawn)
            parts.append(RowMeans(recipe, plan.q**2, {}))
        return parts

    def _mean_partners(self, replica: Array) -> tuple[Array, Array]:
        """The mean partner, and its mean square, over the pairings.

        Any of the q rows of P' at the same level will do as a partner. Over all (q!)^q pairings
        each is used equally often, so the mean partner is that level's mean: one for each level.
        Over kappa random pairings it differs from row to row.
        """
        q, pair = self.plan.q, self.plan.arrays
        rows_by_symbol = np.argsort(pair.symbols(np.arange(q * q)), axis=1, kind="stable")
        rngs = list(self.plan.streams.generators(ESTIMATOR)) if self.kappa else []
        means = np.zeros((2, len(rows_by_symbol), *replica.shape[:2], q * q if self.kappa else q))
        for k, rows in enumerate(rows_by_symbol):
            candidates = rows.reshape(q, q)[pair.replica_symbol[k]].reshape(1, len(replica), -1)
            y = _pick(replica, candidates)[0].reshape(*replica.shape[:2], q, q)
            if not self.kappa:
                means[:, k] = y.mean(axis=-1), (y**2).mean(axis=-1)
            for r, rng in enumerate(rngs):
                shares = pairing_shares(q, self.kappa or 0, rng)
                averaged = np.einsum("lij,pmlj->pmli", shares, np.stack([y[r], y[r] ** 2]))
                means[:, k, r][..., rows] = averaged.reshape(2, -1, q * q)
        return means[0], means[1]


def pairing_shares(q: int, kappa: int, rng: np.random.Generator) -> Array:
    """`[level, i, j]`: how often kappa random pairings match that level's row i with its row j."""
    counts = np.zeros(q**3)
    for some in blocks(kappa, BLOCK // q**2):
        matched = rng.random((some.stop - some.start, q, q)).argsort(axis=-1)
        counts += np.bincount(
            (np.arange(q * q).reshape(q, q) * q + matched).ravel(), minlength=q**3
        )
    return counts.reshape(q, q, q) / kappa


def _pick(y: Array, rows: Array) -> Array:
    """`y[r, output, rows[k, r, i]]`, as `(k, replicates, outputs, i)`."""
    starts = np.arange(0, y.size, y.shape[-1]).reshape(*y.shape[:2], 1)
    return y.take(starts + rows[:, :, None])


def _terms(order: str, y: Array, partner: Array, partner_square: Array | None = None) -> Terms:
    square = partner**2 if partner_square is None else partner_square
    return {f"{order}_product": y * partner, f"{order}_mean": partner, f"{order}_square": square}


def _correlations(own_mean: Array, own_square: Array, **means: Array) -> Orders:
    return {
        order: correlation(
            means[f"{order}_product"],
            (own_mean + means[f"{order}_mean"]) / 2,
            (own_square + means[f"{order}_square"]) / 2,
        )
        for order in ("first", "closed", "others")
        if f"{order}_product" in means
    }


def _hypercube_recipe(y: Array, partner: Array, rows: slice) -> Recipe:
    y = y[..., rows]
    terms = {"own_mean": y, "own_square": y**2} | _terms("first", y, partner[..., rows])
    return terms, _correlations


def _array_recipe(
    pair: ReplicatedArrays,
    y: Array,
    replica: Array,
    mean_partners: tuple[Array, Array] | None,
    redrawn: Array | None,
    rows: slice,
) -> Recipe:
    y, symbols = y[..., rows], pair.symbols(np.arange(rows.start, rows.stop))
    in_replica = np.take_along_axis(pair.replica_symbol, symbols[:, None], axis=-1)
    i, j = pairs(len(symbols))
    partner = pair.field.row_with(i[:, None, None], in_replica[i], j[:, None, None], in_replica[j])
    terms = {"own_mean": y, "own_square": y**2} | _terms("closed", y, _pick(replica, partner))
    if mean_partners is not None:
        by_row = mean_partners[0].shape[-1] == pair.n
        mean, square = (
            each[..., rows] if by_row else np.take_along_axis(each, symbols[:, None, None], axis=-1)
            for each in mean_partners
        )
        terms |= _terms("first", y, mean, square)
    if redrawn is not None:
        terms |= _terms("others", y, redrawn[..., rows])
    return terms, _correlations


def _with_pure_pairs(parts: list[Orders]) -> Orders:
    """From correlations to indices: Gilquin et al., Eqs. 8 and 10."""
    found = {order: values for part in parts for order, values in part.items()}
    orders = {"first": found["first"]}
    if "closed" in found:
        i, j = pairs(len(found["first"]))
        orders["second"] = found["closed"] - found["first"][i] - found["first"][j]
    if "others" in found:
        orders["total"] = 1 - found["others"]
    return orders


def _prepare(plan: Plan, layout: tuple[bool, ...], kappa: int | None = None) -> Fit:
    if not isinstance(plan, ReplicatedPlan) or layout != (
        plan.hypercube_rows > 0,
        plan.q > 0,
        plan.totals,
    ):
        raise ValueError("This method reads only its own design. Sample with the method itself.")
    if kappa is not None and (kappa := whole_number("kappa", kappa)) > MOST_PAIRINGS:
        raise ValueError(f"kappa stops at {MOST_PAIRINGS:,}. kappa=None uses every pairing.")
    return functools.partial(ReplicatedEstimator, plan, kappa=kappa)


def prepare_rlhs(plan: Plan) -> Fit:
    return _prepare(plan, (True, False, False))


def prepare_tis15(plan: Plan) -> Fit:
    return _prepare(plan, (True, True, False))


def prepare_rep18a(plan: Plan, *, kappa: int | None = None) -> Fit:
    return _prepare(plan, (False, True, False), kappa)


def prepare_rep18b(plan: Plan, *, kappa: int | None = None) -> Fit:
    return _prepare(plan, (False, True, True), kappa)

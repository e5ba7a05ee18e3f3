"""`saltelli`, corrected by a surrogate whose exact indices are known.

The pick-freeze estimate of the surrogate is off by an amount that we know. If the surrogate
resembles the model, the estimate of the model is off by nearly the same, so we subtract it. Each
fold of base rows uses a surrogate that has not seen it; so the correction has mean zero, however
poor the surrogate is. The one exception is a run far out in a tail: see `FAR_OUT`.
"""

import functools
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from gsa_explore.core.arrays import Array, blocks
from gsa_explore.core.errors import whole_number
from gsa_explore.core.method import Estimator, Fit, Orders, Plan
from gsa_explore.core.outputs import Outputs
from gsa_explore.core.row_means import Recipe, RowMeans, Terms
from gsa_explore.methods import polynomials
from gsa_explore.methods.cross_fitting import Training, check_inputs
from gsa_explore.methods.pick_freeze import saltelli
from gsa_explore.methods.pick_freeze_design import PickFreezePlan
from gsa_explore.methods.pick_freeze_fit import STRATIFIED, Formula

FEWEST_ROWS, MOST_TERMS = 16, 220
PARTS = 8
# A tail is far out if this few rows are expected in it. One that a run reaches by luck counts for
# 1/n, many times its probability, so the surrogate's miss there is scaled down. That trades much
# variance for a little bias, which vanishes as n grows.
FAR_OUT = 0.25
CLOSE_FIT = 1e-3  # the share of the variance that a surrogate fails to predict
# The surrogate's "exact" indices come from quadrature, which is good to about this much.
QUADRATURE_ERROR = 2e-6
SALTELLI = Formula(saltelli)


class Imitation(NamedTuple):
    predicted: Outputs  # out of fold
    exact: Terms  # each fold's exact means of `saltelli`'s terms
    misses: Array  # in full, far out or not


@dataclass(frozen=True, eq=False)
class ControlVariate(Estimator):
    plan: PickFreezePlan
    outputs: Outputs
    folds: int
    n: int

    @property
    def interval_kinds(self) -> Mapping[str, str]:
        return {"asymptotic": "" if self.plan.sampler.independent_rows else STRATIFIED}

    def refusal(self, kind: str) -> str:
        return "A bootstrap would have to fit the surrogates again. Use the asymptotic interval."

    def head(self, n: int) -> "ControlVariate":
        return self if n == self.n else replace(self, n=n)

    def estimates(self) -> Orders:
        return self._corrected.estimates()

    def standard_errors(self) -> Orders:
        """Rows in different folds are not quite independent, as each trains the other's surrogate.

        So the spread between the folds' estimates is added to that between rows.
        """
        errors = self._corrected.standard_errors()
        if self.n < FEWEST_ROWS:
            return errors
        weight = self._weight[..., None]
        with np.errstate(all="ignore"):
            folds = self._recipe(weight, slice(0, 1))[1](**self._part_means(weight, self.folds))
            between = {
                o: self._weight * v.var(axis=-1, ddof=1) / self.folds for o, v in folds.items()
            }
        return {
            o: np.sqrt(e**2 + np.nan_to_num(between[o]) + QUADRATURE_ERROR**2)
            for o, e in errors.items()
        }

    def degrees_of_freedom(self) -> Orders:
        """What a surrogate misses is often in a few rows, so the errors are uncertain too.

        An index is no surer than the variance that divides it. And a close fit errs most in
        tails that no run has seen, which moves every index: then all take the fewest rows that
        any sizeable error rests on.
        """
        own, errors = self._corrected.effective_rows(), self._corrected.standard_errors()
        rows, sizes = (np.concatenate(list(each.values())) for each in (own, errors))
        counts = (self._error < CLOSE_FIT) & (sizes > sizes.max(axis=0) / 100)
        shared = np.where(counts, rows, np.inf).min(axis=0)
        variance = replace(self._corrected, recipe=self._variance_recipe).effective_rows()
        fewest = np.minimum(shared, variance["variance"])
        return {order: np.minimum(each, fewest) for order, each in own.items()}

    def diagnostics(self) -> dict[str, Array]:
        return {"cv_error": self._error.mean(0), "correction_weight": self._weight.mean(0)}

    @functools.cached_property
    def _error(self) -> Array:
        misses = self._surrogates.misses**2
        if (kept := self.outputs.kept) is None:
            return np.asarray(misses.mean(axis=1))
        is_kept = np.repeat(kept[:, : self.n], self.plan.runs_per_row, axis=1)[..., None]
        return np.asarray((misses * is_kept).sum(axis=1) / np.maximum(is_kept.sum(axis=1), 1))

    @property
    def _runs(self) -> int:
        return self.n * self.plan.runs_per_row

    @functools.cached_property
    def _corrected(self) -> RowMeans:
        return RowMeans(
            functools.partial(self._recipe, self._weight[..., None]), self.n, {}, self.outputs.kept
        )

    def _recipe(self, weight: Any, rows: slice) -> Recipe:
        """The model's terms, less `weight` × (the surrogate's terms - their exact means)."""
        predicted, exact, _ = self._surrogates
        terms, formula = SALTELLI.recipe(self.plan, self.outputs, rows)
        imitated, _ = SALTELLI.recipe(self.plan, predicted, rows)
        fold = np.arange(rows.start, rows.stop) * self.folds // self.n
        return {k: terms[k] - weight * (imitated[k] - exact[k][..., fold]) for k in terms}, formula

    def _variance_recipe(self, rows: slice) -> Recipe:
        terms, _ = self._corrected.recipe(rows)
        moments = {name: terms[name] for name in ("mean", "square")}
        return moments, lambda mean, square: {"variance": square - mean**2}

    @functools.cached_property
    def _weight(self) -> Array:
        """How much of the correction to apply, `(replicates, outputs)`: 1 for a good surrogate.

        Sobol' points can integrate a model better than a wiggly imitation of it, and the
        correction would then add noise. So compare the noise with it and without it, among
        eighths, quarters and halves of the design, which are each balanced in themselves. The
        weight is 1 if at most a fifth of the noise is left, and 0 from four fifths.
        """
        if self.n < FEWEST_ROWS:
            return np.zeros(self.outputs.y.shape[::2])

        plain, corrected = (self._part_means(weight, PARTS) for weight in (0, 1))
        variance = plain["square"].mean(axis=-1, keepdims=True) + 1e-30
        shares = {k: plain[k].mean(axis=-1, keepdims=True) / variance for k in ("product", "jump")}
        before, after = (
            np.concatenate([means[k] - share * means["square"] for k, share in shares.items()])
            for means in (plain, corrected)
        )
        left = []
        for parts in PARTS, PARTS // 2, PARTS // 4:
            spreads = [
                e.reshape(*e.shape[:-1], parts, -1).mean(-1).var(-1).sum(0) for e in (before, after)
            ]
            left.append(spreads[1] / (spreads[0] + 1e-30))
        weight = np.nan_to_num((0.8 - np.max(left, axis=0)) / 0.6).clip(0, 1)
        weight = np.where(self._error < CLOSE_FIT, 1, weight)
        return np.minimum(weight, self._safe_weight(plain, corrected))

    def _safe_weight(self, plain: Terms, corrected: Terms) -> Array:
        """A surrogate that overshoots one huge run can cancel the variance, which divides all.

        So the correction stops where the variance is well below both the model's and its own.
        """
        before, after = (means["square"].mean(axis=-1) for means in (plain, corrected))
        least = 0.7 * np.minimum(before, self._surrogates.exact["square"].mean(axis=-1))
        with np.errstate(all="ignore"):
            return np.where(after < least, (before - least) / (before - after), 1)

    def _part_means(self, weight: Any, parts: int) -> Terms:
        means = []
        for part in blocks(self.n - self.n % parts, self.n // parts):

            def recipe(rows: slice, start: int = part.start) -> Recipe:
                return self._recipe(weight, slice(start + rows.start, start + rows.stop))

            kept = None if self.outputs.kept is None else self.outputs.kept[:, part]
            means.append(RowMeans(recipe, self.n // parts, {}, kept).means_of_kept)
        return {name: np.concatenate([each[name] for each in means], axis=-1) for name in means[0]}

    @functools.cached_property
    def _surrogates(self) -> Imitation:
        y = self.outputs.standardised(slice(self._runs))
        predicted, misses = np.zeros(y.shape), -y
        shapes, _ = SALTELLI.recipe(self.plan, self.outputs, slice(0, 1))
        exact = {name: np.zeros((*term.shape[:-1], self.folds)) for name, term in shapes.items()}
        problem, k = self.plan.problem, self.plan.runs_per_row
        bases = [polynomials.of_distribution(each) for each in problem.inputs.values()]
        for r in range(len(y) if self.n >= FEWEST_ROWS else 0):
            kept = (
                np.ones(self.n, bool)
                if self.outputs.kept is None
                else self.outputs.kept[r, : self.n]
            )
            data = Training(self.plan, r, bases, y[r], kept)
            for fold, (fits, runs, values, tails) in enumerate(
                data.cross_fitted(self.folds, MOST_TERMS, k / 3)
            ):
                misses[r, runs] = values - y[r, runs]
                discount = 1 - np.minimum(1, tails * self.n / FAR_OUT)
                predicted[r, runs] = values - discount[:, None] * misses[r, runs]
                for m, fit in fits.items():
                    whole, parts = fit.variances(problem.group_of_input, "pair_product" in exact)
                    mean = fit.mean
                    known: dict[str, Any] = {
                        "mean": mean,
                        "square": whole + mean**2,
                        "product": parts["first"],
                        "jump": 2 * parts["total"],
                        "pair_product": parts.get("closed"),
                    }
                    for name in known.keys() & exact.keys():
                        exact[name][..., r, m, fold] = known[name]
        unit = np.ones(y.shape[-1])
        return Imitation(replace(self.outputs, y=predicted, mean=0 * unit, sd=unit), exact, misses)


def prepare(plan: Plan, *, folds: int = 4) -> Fit:
    SALTELLI(plan)  # refuses a design that lacks its matrices
    assert isinstance(plan, PickFreezePlan)
    check_inputs(plan)
    folds = whole_number("folds", folds, 2, 16)
    return functools.partial(ControlVariate, plan, folds=folds, n=plan.n)

"""`saltelli`, corrected by a surrogate whose exact indices are known.

The pick-freeze estimate of the surrogate is off by an amount that we know. If the surrogate
resembles the model, the estimate of the model is off by nearly the same, so we subtract it. Each
fold of base rows uses a surrogate that has not seen it; so the correction has mean zero, however
poor the surrogate is. The one exception is a run far out in a tail: see `tuning.FAR_OUT`.

Most of the noise that is left comes from products of a residual at one run and the surrogate at its
partner. The surrogate's mean over all possible partners is known too, so a second correction of
mean zero puts that in the partner's place. Every run's residual then informs every index.
"""

import functools
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from gsa_explore.core.estimator import Bias, Estimator, Fit, Orders, StandardErrors
from gsa_explore.core.outputs import Outputs
from gsa_explore.core.plan import Plan
from gsa_explore.core.row_means import Recipe, RowMeans, Terms
from gsa_explore.diagnostics.tails import heavy_tails
from gsa_explore.methods.assisted import tuning
from gsa_explore.methods.assisted.cross_fitting import NO_BOOTSTRAP, Spare, check_inputs
from gsa_explore.methods.assisted.predictions import Predictions, predict_out_of_fold
from gsa_explore.methods.dependent.uncoupled import uncoupled
from gsa_explore.methods.pick_freeze.design import PickFreezePlan
from gsa_explore.methods.pick_freeze.estimator import Formula, kinds_for
from gsa_explore.methods.pick_freeze.formulas import saltelli
from gsa_explore.support.arrays import Array, blocks
from gsa_explore.support.errors import true_or_false, whole_number

SALTELLI = Formula(saltelli)


@dataclass(frozen=True, eq=False)
class ControlVariate(Estimator):
    plan: PickFreezePlan
    outputs: Outputs
    n: int
    folds: int = 4
    all_partners: bool = True
    spare: Spare | None = None
    may_share: bool = False  # fits between outputs, which would widen a nearly exact interval

    @property
    def interval_kinds(self) -> Mapping[str, str]:
        return kinds_for(self.plan.sampler, "asymptotic")

    def why_no_interval(self, kind: str) -> str:
        return NO_BOOTSTRAP if kind == "bootstrap" else super().why_no_interval(kind)

    def head(self, n: int) -> "ControlVariate":
        return self if n == self.n else replace(self, n=n)

    def estimates(self) -> Orders:
        return self._corrected.estimates()

    def standard_errors(self, kind: str) -> StandardErrors:
        own = self._corrected.standard_errors(kind)
        return StandardErrors(self._with_unseen(own.values), self._freedom, own.unseen)

    def bias(self, kind: str) -> Bias:
        """`saltelli`'s, for correlated columns, as far as the correction is left out."""
        if (self._weight == 1).all():
            return Bias()
        plain = SALTELLI(self.plan)(self.outputs).head(self.n).bias(kind)
        return Bias(
            below={order: each * (1 - self._weight) for order, each in plain.below.items()},
            above={order: each * (1 - self._weight) for order, each in plain.above.items()},
        )

    def why_unreliable(self, kind: str) -> str:
        """A surrogate that is used has learnt the tails, or else `_with_unseen` allows for them."""
        return "" if self._weight.min() > 0.5 else heavy_tails(self.plan, self.outputs, self.n)

    def _with_unseen(self, errors: Orders) -> Orders:
        if self.n < tuning.CONTROL_FEWEST_ROWS:
            return errors
        unseen = self._unseen_variance(errors)
        return {
            o: np.sqrt(e**2 + unseen[o] + tuning.QUADRATURE_ERROR**2) for o, e in errors.items()
        }

    def _unseen_variance(self, errors: Orders) -> Orders:
        """If one row holds much of the variance, a higher peak may lie where no run does.

        Its residual would be larger than any that we see, and less than the whole peak. So
        allow an error between ours and `saltelli`'s, in proportion to that row's share.
        """
        y = self.outputs.standardised(slice(self._runs))
        squares = (y**2).reshape(len(y), self.n, -1, y.shape[-1]).sum(axis=2)
        share = squares.max(axis=1) / (squares.sum(axis=1) + 1e-30)
        plain = self._uncorrected_errors
        return {o: tuning.UNSEEN * self._weight * share * e * plain[o] for o, e in errors.items()}

    @functools.cached_property
    def _uncorrected_errors(self) -> Orders:
        uncorrected = functools.partial(SALTELLI.recipe, self.plan, self.outputs)
        return replace(self._corrected, recipe=uncorrected).delta_method()

    @functools.cached_property
    def _freedom(self) -> Orders:
        """The residuals are often large in only a few rows, so the errors are uncertain too.

        An index is no surer than the variance that divides it.
        """
        variance = replace(self._corrected, recipe=self._variance_recipe).effective_rows()
        own = self._corrected.effective_rows()
        return {order: np.minimum(rows, variance["variance"]) for order, rows in own.items()}

    def diagnostics(self) -> dict[str, Array]:
        return {"cv_error": self._error.mean(0), "correction_weight": self._weight.mean(0)}

    @functools.cached_property
    def _error(self) -> Array:
        residuals = self._surrogates.full_residuals**2
        if (kept := self.outputs.kept) is None:
            return np.asarray(residuals.mean(axis=1))
        is_kept = np.repeat(kept[:, : self.n], self.plan.runs_per_row, axis=1)[..., None]
        return np.asarray((residuals * is_kept).sum(axis=1) / np.maximum(is_kept.sum(axis=1), 1))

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
        terms, formula = SALTELLI.recipe(self.plan, self.outputs, rows)
        fold = np.arange(rows.start, rows.stop) * self.folds // self.n
        exact = {k: means[..., fold] for k, means in self._surrogates.exact.items()}
        predicted, residuals = self._split
        surrogate, _ = SALTELLI.recipe(self.plan, predicted, rows)
        correction = {k: surrogate[k] - exact.get(k, 0) for k in terms}
        if self.all_partners:
            of_residuals, _ = SALTELLI.recipe(self.plan, residuals, rows)
            for k, cross in self._surrogates.cross.items():
                correction[k] += (terms[k] - surrogate[k] - of_residuals[k]) - cross[..., rows]
        return {k: terms[k] - weight * correction[k] for k in terms}, formula

    def _variance_recipe(self, rows: slice) -> Recipe:
        terms, _ = self._corrected.recipe(rows)
        moments = {name: terms[name] for name in ("mean", "square")}
        return moments, lambda mean, square: {"variance": square - mean**2}

    @functools.cached_property
    def _weight(self) -> Array:
        """How much of the correction to apply, `(replicates, outputs)`: 1 for a good surrogate.

        Sobol' points can integrate a model better than a wiggly surrogate of it, and the
        correction would then add noise. So compare the noise with it and without it, among
        eighths, quarters and halves of the design, which are each balanced in themselves.
        """
        if self.n < tuning.CONTROL_FEWEST_ROWS:
            return np.zeros(self.outputs.y.shape[::2])

        plain, corrected = (self._part_means(weight) for weight in (0, 1))
        sums = {k: np.nansum(means, axis=-1, keepdims=True) for k, means in plain.items()}
        shares = {k: sums[k] / (sums["square"] + 1e-30) for k in ("product", "jump")}
        before, after = (
            np.ma.masked_invalid(  # a part whose rows were all dropped has no say
                np.concatenate([means[k] - share * means["square"] for k, share in shares.items()])
            )
            for means in (plain, corrected)
        )
        left = []
        for parts in tuning.PARTS // np.array([1, 2, 4]):
            spreads = [
                e.reshape(*e.shape[:-1], parts, -1).mean(-1).var(-1).sum(0) for e in (before, after)
            ]
            left.append((spreads[1] / (spreads[0] + 1e-30)).filled(np.nan))
        full, none = tuning.NOISE_FOR_FULL_WEIGHT, tuning.NOISE_FOR_NO_WEIGHT
        return np.asarray(np.nan_to_num((none - np.max(left, axis=0)) / (none - full)).clip(0, 1))

    def _part_means(self, weight: float) -> Terms:
        means, parts = [], tuning.PARTS
        for part in blocks(self.n - self.n % parts, self.n // parts):

            def recipe(rows: slice, start: int = part.start) -> Recipe:
                return self._recipe(weight, slice(start + rows.start, start + rows.stop))

            kept = None if self.outputs.kept is None else self.outputs.kept[:, part]
            means.append(RowMeans(recipe, self.n // parts, {}, kept).means_of_kept)
        return {name: np.concatenate([each[name] for each in means], axis=-1) for name in means[0]}

    @functools.cached_property
    def _surrogates(self) -> Predictions:
        y, kept = self.outputs.standardised(slice(self._runs)), self.outputs.kept
        kept = np.ones((len(y), self.n), bool) if kept is None else kept[:, : self.n]
        settings = self.folds, self.all_partners, self.spare, self.may_share
        return predict_out_of_fold(self.plan, y, kept, *settings)

    @functools.cached_property
    def _split(self) -> list[Outputs]:
        """The standardised outputs, as the surrogate's and its residuals."""
        y, residuals = self.outputs.standardised(slice(self._runs)), self._surrogates.residuals
        unit = np.ones(y.shape[-1])
        return [
            replace(self.outputs, y=part, mean=0 * unit, sd=unit)
            for part in (y - residuals, residuals)
        ]


def prepare(plan: Plan, *, folds: int = 4, all_partners: bool = True) -> Fit:
    SALTELLI(plan)  # refuses a design that lacks its matrices
    assert isinstance(plan, PickFreezePlan)
    check_inputs(plan)
    plan = uncoupled(plan)
    folds = whole_number("folds", folds, 2, 16)
    all_partners = true_or_false("all_partners", all_partners)
    return functools.partial(ControlVariate, plan, folds=folds, all_partners=all_partners, n=plan.n)

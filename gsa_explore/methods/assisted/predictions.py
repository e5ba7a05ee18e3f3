"""What surrogates say of a pick-freeze design's runs, each fitted without the rows it predicts."""

from dataclasses import dataclass

import numpy as np

from gsa_explore.core.row_means import Terms
from gsa_explore.methods.assisted import tuning
from gsa_explore.methods.assisted.cross_fitting import Spare, Training
from gsa_explore.methods.pick_freeze.design import PickFreezePlan
from gsa_explore.support.arrays import Array
from gsa_explore.surrogates import polynomials
from gsa_explore.surrogates.expansion import Expansion


@dataclass(frozen=True, eq=False)
class Predictions:
    """Of a model f, as a surrogate g plus a residual r. Terms are named as `saltelli`'s are."""

    residuals: Array  # (replicates, runs, outputs), scaled down if far out
    full_residuals: Array
    exact: Terms  # the means of g's terms, for each fold
    cross: Terms  # for each row: the part of f's terms in which g multiplies r, if asked for


def predict_out_of_fold(
    plan: PickFreezePlan,
    y: Array,
    kept: Array,
    folds: int,
    with_cross: bool,
    spare: Spare | None,
    may_share: bool,
) -> Predictions:
    """`y` is standardised, and `kept` is `(replicates, rows)`. Where no surrogate fits, g is 0."""
    (replicates, n), outputs, groups = kept.shape, y.shape[-1], len(plan.problem.groups)
    sizes = {"mean": (), "square": (), "product": (groups,), "jump": (groups,)}
    if with_pairs := "BA" in plan.matrices:
        sizes["pair_product"] = (groups * (groups - 1) // 2,)
    exact = {name: np.zeros((*size, replicates, outputs, folds)) for name, size in sizes.items()}
    crossed = ("square", "product", "jump") if with_cross else ()
    cross = {name: np.zeros((*sizes[name], replicates, outputs, n)) for name in crossed}
    found = Predictions(y.copy(), y.copy(), exact, cross)
    bases = [polynomials.of_distribution(each) for each in plan.problem.inputs.values()]
    group_of_input, k = plan.problem.group_of_input, plan.runs_per_row
    for r in range(replicates if n >= tuning.CONTROL_FEWEST_ROWS else 0):
        data = Training(plan, r, bases, y[r], kept[r], spare, may_share)
        fitted = data.cross_fitted(folds, tuning.CONTROL_TERMS, k / tuning.INDEPENDENT_RUNS_PER_ROW)
        for fold, (fits, pieces) in enumerate(fitted):
            for m, fit in fits:
                for name, value in _exact_means(fit, group_of_input, with_pairs).items():
                    exact[name][..., r, m, fold] = value.T
            for runs, psi in pieces:
                rows, trust = slice(runs.start // k, runs.stop // k), _trust(bases, psi, n)
                for m, fit in fits:
                    predicted = fit(psi)
                    found.full_residuals[r, runs, m] -= predicted
                    found.residuals[r, runs, m] = residual = (
                        trust * found.full_residuals[r, runs, m]
                    )
                    slopes = _slopes(fit, psi, predicted, group_of_input) if with_cross else {}
                    for name, slope in slopes.items():
                        by_row = (slope * residual).reshape(*sizes[name], len(m), -1, k)
                        cross[name][..., r, m, rows] = by_row.mean(axis=-1)
    return found


def _exact_means(fit: Expansion, group_of_input: Array, with_pairs: bool) -> Terms:
    whole, parts = fit.variances(group_of_input, with_pairs)
    return {
        "mean": fit.mean,
        "square": whole + fit.mean**2,
        "product": parts["first"],
        "jump": 2 * parts["total"],
    } | ({"pair_product": parts["closed"]} if with_pairs else {})


def _slopes(fit: Expansion, psi: Array, predicted: Array, group_of_input: Array) -> Terms:
    """How much a residual at each run adds to the mean of each term.

    For instance Var E[g + r | X_i] = Var E[g | X_i] + 2 E[r × (E[g | X_i] - E g)] + Var E[r | X_i].
    """
    alone, without = fit.alone_and_without(psi.astype(np.float32), group_of_input)
    return {
        "square": 2 * predicted,
        "product": 2 * alone,
        "jump": 4 * (predicted - fit.mean[:, None] - without),
    }


def _trust(bases: list[polynomials.Basis], psi: Array, n: int) -> Array:
    """The share of each run's residual that counts: all of it, unless an input is far out."""
    trust = np.ones(psi.shape[-1])
    for basis, own in zip(bases, psi, strict=True):
        if not basis.is_bounded:
            trust = np.minimum(trust, basis.tail(own) * n / tuning.FAR_OUT)
    return trust

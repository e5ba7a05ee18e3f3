"""A straight-line fit: standardised coefficients, and partial correlations of the ranks."""

import functools
from collections.abc import Callable

import numpy as np

from gsa_explore.core.estimator import Fit
from gsa_explore.core.method import Measure
from gsa_explore.core.notes import MethodWarning, Note
from gsa_explore.core.plan import Plan
from gsa_explore.diagnostics.given_rows import ranks_of
from gsa_explore.inputs.marginals import Categorical
from gsa_explore.methods.given_data.design import check_size
from gsa_explore.methods.other_measures.estimator import Measured, jackknife
from gsa_explore.methods.other_measures.sample import Column, OfSample, fit_of
from gsa_explore.support.arrays import Array
from gsa_explore.support.errors import listing

LOW_R2 = 0.7  # the customary limit, as in Saltelli et al. (2004)
PARTS, SPARE_RUNS, ROUNDING = 25, 10, 1e-12
MEANING = (
    "src is the slope of a straight-line fit, in standard deviations. prcc is the correlation of "
    "the ranks, once the other inputs are allowed for. Both miss an effect that rises and falls."
)
POOR_FIT = (
    "A straight-line fit explains only {fit} (R²). These coefficients say nothing of the rest, so "
    "an input near 0 may still matter. Use method='pce' for shares of variance, or method='delta'."
)


def fitted(
    x: list[Column], y: Column, read: Callable[[Column], Array]
) -> tuple[Array, Array, float]:
    """Standardised coefficients, partial correlations and R², of what `read` takes of a column."""
    target = _standardised(read(y))
    z = _standardised(_with_categories(x, [read(column) for column in x], target))
    inverse = np.linalg.pinv(z @ z.T / len(target), ROUNDING, hermitian=True)
    with_output = z @ target / len(target)
    beta = inverse @ with_output
    unexplained = max(1 - beta @ with_output, ROUNDING)
    partial = beta / np.sqrt(beta**2 + unexplained * inverse.diagonal() + 1e-300)
    return beta, partial, 1 - unexplained


def _values(column: Column) -> Array:
    return column.values


def _ranks(column: Column) -> Array:
    return ranks_of(column.codes)


def _standardised(rows: Array) -> Array:
    centred = rows - rows.mean(axis=-1, keepdims=True)
    centred /= abs(centred).max(axis=-1, keepdims=True) + 1e-300
    return np.asarray(centred / (centred.std(axis=-1, keepdims=True) + 1e-300))


def _dummies(column: Column) -> int:
    """The terms of a category of three labels or more, which has no slope; otherwise 0."""
    return int(column.codes.max()) if column.is_category and column.codes.max() > 1 else 0


def _with_categories(x: list[Column], numbers: list[Array], y: Array) -> Array:
    """A category's labels become their fitted effects, so its coefficient has no sign."""
    if not any(map(_dummies, x)):
        return np.array(numbers)
    terms = [
        _standardised(
            column.codes == np.arange(k)[:, None] if (k := _dummies(column)) else own[None]
        )
        for column, own in zip(x, numbers, strict=True)
    ]
    z = np.vstack(terms)
    beta = np.split(np.linalg.lstsq(z @ z.T, z @ y)[0], np.cumsum([len(t) for t in terms]))
    return np.array([b @ t if len(t) > 1 else t[0] for b, t in zip(beta, terms, strict=False)])


def _without(column: Column, part: int) -> Column:
    kept = np.arange(len(column.values)) % PARTS != part
    return Column(column.values[kept], column.is_category).with_codes(column.codes[kept])


class Regression(OfSample):
    measures = (
        Measure("src", "standardised regression coefficient", meaning=MEANING),
        Measure("prcc", "partial rank correlation"),
    )
    kinds = ("asymptotic",)
    if_dependent = (
        "Each coefficient holds the others fixed, and its square is no share of variance."
    )

    def formula(self, inputs: list[Column], y: Array, output: int) -> dict[str, Measured]:
        if len(y) < len(inputs) + sum(map(_dummies, inputs)) + 3 or not np.ptp(y):
            return {}
        whole = [*inputs, Column(y)]

        def influences(read: Callable[[Column], Array], which: int) -> Array:
            parts = ([_without(each, k) for each in whole] for k in range(min(PARTS, len(y))))
            return jackknife(np.transpose([fitted(x, last, read)[which] for *x, last in parts]))

        src, _, r2 = fitted(inputs, whole[-1], _values)
        _, prcc, _ = fitted(inputs, whole[-1], _ranks)
        chance = np.sqrt([_dummies(column) / len(y) for column in inputs])  # a fit to noise
        return {
            "src": Measured(src, lambda: influences(_values, 0), below=chance * np.sqrt(1 - r2)),
            "prcc": Measured(
                prcc, lambda: influences(_ranks, 1), below=chance * np.sqrt(1 - prcc**2)
            ),
        }

    def diagnostics(self) -> dict[str, Array]:
        return {"r2": self._r2}

    @functools.cached_property
    def _r2(self) -> Array:
        r2 = np.full((len(self.outputs.y), len(self.outputs.names)), np.nan)
        for r, k, inputs, y in self.cases():
            r2[r, k] = fitted(inputs, Column(y), _values)[2]
        return np.asarray(r2.mean(axis=0))

    def warnings(self) -> list[Note]:
        notes, is_low = super().warnings(), self._r2 < LOW_R2
        if low := self.outputs.named(is_low):
            shares = [
                f"{r2:.0%} of {name!r}" for r2, name in zip(self._r2[is_low], low, strict=True)
            ]
            fit, r2 = listing(shares, 3), float(self._r2[is_low].min())
            notes.append(Note.of("poor-fit", POOR_FIT, MethodWarning, low, fit=fit, r2=r2))
        return notes


def prepare(plan: Plan) -> Fit:
    fit, inputs = fit_of(Regression, plan), plan.problem.inputs.values()
    terms = sum(len(each.labels) if isinstance(each, Categorical) else 1 for each in inputs)
    check_size(plan.n, terms + terms // (PARTS - 1) + SPARE_RUNS)
    if (given := getattr(plan, "given", None)) is not None:
        z = _standardised(given.T)
        sizes, directions = np.linalg.eigh(z @ z.T / plan.n)
        if sizes[0] < 100 * ROUNDING * sizes[-1]:
            tied = [
                repr(plan.problem.names[k]) for k in np.flatnonzero(abs(directions[:, 0]) > 1e-3)
            ]
            raise ValueError(
                f"The inputs {listing(tied)} are dependent: one is a linear function of the "
                "others, so a regression cannot tell them apart. Leave one out."
            )
    return fit

"""The formulas of the pick-freeze family.

Each estimator takes the outputs on the matrices and returns its per-row terms, with the function
that turns their means into indices. Rows are on the last axis, and `ab[i]` is f(AB_i).

AB_i shares only input i with B, so their covariance measures what i does alone. It shares all
but i with A, so their difference measures everything that i takes part in.
"""

import inspect
from collections.abc import Callable

import numpy as np

from gsa_explore.core.arrays import Array, pairs
from gsa_explore.core.method import Fit, Orders, Plan
from gsa_explore.core.outputs import Outputs
from gsa_explore.core.row_means import RowMeans, Terms
from gsa_explore.methods.pick_freeze_design import PickFreezePlan, is_hybrid

Recipe = tuple[Terms, Callable[..., Orders]]


def saltelli(a: Array, b: Array, ab: Array, ba: Array | None = None) -> Recipe:
    """Saltelli et al. (2010), Table 2 (b) and (f), centred on the mean of A and B as in SciPy.

    With BA, also the pairs of Saltelli (2002): BA_i and AB_j share inputs i and j alone.
    """
    change = ab - a
    terms = {
        "mean": (a + b) / 2,
        "square": (a**2 + b**2) / 2,
        "change": change,
        "product": b * change,
        "jump": change**2 / 2,
    }
    if ba is not None:
        i, j = pairs(len(ab))
        terms |= {"pair_product": ba[i] * ab[j] - a * b, "reverse_change": ba - b}

    def indices(
        mean: Array, square: Array, change: Array, product: Array, jump: Array, **second: Array
    ) -> Orders:
        variance = square - mean**2
        first = (product - mean * change) / variance
        orders = {"first": first, "total": jump / variance}
        if second:
            closed = second["pair_product"] - mean * (second["reverse_change"][i] + change[j])
            orders["second"] = closed / variance - first[i] - first[j]
        return orders

    return terms, indices


def ratios(first: Array, total: Array, variance: Array) -> Orders:
    return {"first": first / variance, "total": total / variance}


def sobol_saltelli(a: Array, b: Array, ab: Array, offset: Array) -> Recipe:
    """Azzini et al. (2021), Eqs. 4-5, whose A and B are our B and A. Not centred."""
    terms = {
        "first": (b + offset) * (ab - a),
        "total": (ab - a) ** 2 / 2,
        "variance": (a - b) ** 2 / 2,
    }
    return terms, ratios


def saltelli_pooled(a: Array, b: Array, ab: Array, ba: Array, offset: Array) -> Recipe:
    """The algorithm note, Eqs. 4-5: the variance of A and B pooled. Not centred."""
    terms = {
        "first": (a + offset) * (ba - b),
        "total": (a - ab) ** 2 / 2,
        "mean": (a + b) / 2,
        "square": (a**2 + b**2) / 2,
    }
    return terms, lambda first, total, mean, square: ratios(first, total, square - mean**2)


def ia(a: Array, b: Array, ab: Array, ba: Array) -> Recipe:
    """Azzini et al. (2021), Eqs. 7-8. Made of differences alone, so no constant can enter."""
    terms = {
        "first": 2 * (ba - b) * (a - ab),
        "total": (ba - b) ** 2 + (a - ab) ** 2,
        "variance": (a - b) ** 2 + (ba - ab) ** 2,
    }
    return terms, ratios


def correlation_terms(y: Array, partner: Array) -> Terms:
    return {"product": y * partner, "mean": (y + partner) / 2, "square": (y**2 + partner**2) / 2}


def correlation(product: Array, mean: Array, square: Array) -> Array:
    """Janon et al. (2014): the correlation of two samples, with their moments pooled."""
    return (product - mean**2) / (square - mean**2)


def janon(b: Array, ab: Array) -> Recipe:
    """The estimator of Prieur and Tissot's talk."""
    return correlation_terms(b, ab), lambda **means: {"first": correlation(**means)}


def sal02(a: Array, b: Array, ab: Array) -> Recipe:
    """Gilquin et al., Eqs. 5-8.

    Eq. 8 takes its mean and variance from the two samples in its own product. With those of
    Eq. 6, which belong to another pair, adding a constant to the model would move the total.
    """

    def indices(**means: Array) -> Orders:
        only_this_input, all_the_others = correlation(**means)
        return {"first": only_this_input, "total": 1 - all_the_others}

    return correlation_terms(np.stack([b, a])[:, None], ab), indices


STRATIFIED = (
    "The interval treats the rows as independent, and Sobol' or Latin hypercube rows are not: it "
    "is usually too wide. Sample with replicates= for the true width."
)
# Further from zero than this many standard deviations, the mean rules an uncentred formula.
LARGE_OFFSET = 3


def prepare_with(estimator: Callable[..., Recipe]) -> Callable[[Plan], Fit]:
    """The `Method.prepare` of one of the functions above. Its parameters say what it needs."""
    parameters = inspect.signature(estimator).parameters
    needed = {n.upper() for n, p in parameters.items() if p.default is p.empty and n != "offset"}

    def prepare(plan: Plan) -> Fit:
        if not isinstance(plan, PickFreezePlan) or not needed <= set(plan.matrices):
            raise ValueError(
                f"This method needs the pick-freeze matrices {', '.join(sorted(needed))}, "
                "and the design does not have them all. Sample with the method itself."
            )
        return lambda outputs: _fit(estimator, set(parameters), plan, outputs)

    return prepare


def _fit(
    estimator: Callable[..., Recipe], wanted: set[str], plan: PickFreezePlan, outputs: Outputs
) -> RowMeans:
    k = plan.runs_per_row
    # The outputs arrive centred. A formula that is printed uncentred adds the mean back.
    offset = outputs.mean / np.where(outputs.constant, np.inf, outputs.sd)

    def recipe(rows: slice) -> Recipe:
        y = outputs.standardised(slice(rows.start * k, rows.stop * k))
        y = np.ascontiguousarray(y.reshape(len(y), -1, k, y.shape[-1]).transpose(2, 0, 3, 1))
        given = {
            name.lower(): y[position] if is_hybrid(name) else y[position.start]
            for name, position in plan.positions.items()
        } | {"offset": offset[:, None]}
        return estimator(**{name: value for name, value in given.items() if name in wanted})

    doubts = []
    if "offset" in wanted and abs(offset).max() > LARGE_OFFSET:
        doubts.append(
            f"The mean output is {abs(offset).max():,.0f} standard deviations from zero, and this "
            "formula is not centred, so its first-order estimates are needlessly noisy. "
            "Subtract the mean, or use 'saltelli' or 'ia'."
        )
    caveat = "" if plan.sampler.independent_rows else STRATIFIED
    return RowMeans(
        terms=lambda rows: recipe(rows)[0],
        formula=recipe(slice(0, 1))[1],
        n=plan.n,
        caveats={"asymptotic": caveat, "bootstrap": caveat},
        kept=outputs.kept,
        warnings=tuple(doubts),
    )

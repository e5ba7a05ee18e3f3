"""The error that correlated columns of a Sobol' design cause, measured on stand-ins.

At small n some columns go together however they are scrambled, and an interval that treats the
rows as independent cannot see that. A stand-in is a simple function fitted to the runs. Its
indices are known, so the design's error on it is known too.
"""

import itertools

import numpy as np

from gsa_explore.core.estimator import Orders
from gsa_explore.methods.pick_freeze.design import PickFreezePlan, is_hybrid, samples_for
from gsa_explore.support.arrays import Array, members, pairs

DEGREE, MOST_INTERACTING = 4, 6
MOST_ROWS, MOST_INPUTS = 2048, 100  # beyond these the check costs far more than the estimate


def can_check(plan: PickFreezePlan, n: int) -> bool:
    is_small = n <= MOST_ROWS and len(plan.problem.names) <= MOST_INPUTS
    return plan.sampler.is_sobol and plan.knows_points and is_small


def product_stand_in(plan: PickFreezePlan, y: Array, kept: Array) -> tuple[Array, Orders, Array]:
    """Its outputs, shaped like `y`; its indices; and its variance.

    `y` is standardised, `(replicates, rows, runs of a row, outputs)`. With g the inputs' main
    effects, the stand-in is (prod(1 + kappa g) - 1) / kappa: their sum if kappa is 0.
    """
    takes = _takes(plan)
    effects, parts = _main_effects(plan, y, kept)
    total, squares = (takes @ power * kept[..., None, None] for power in (effects, effects**2))
    products = (total**2 - squares) / 2
    kappa = (products * (y - total)).sum(axis=(1, 2)) / ((products**2).sum(axis=(1, 2)) + 1)

    values, d = np.zeros(y.shape), len(parts)
    for i in range(d):
        own = takes[:, i::d] @ effects[:, :, i::d]
        values += own * (1 + kappa[:, None, None] * values)
    growth = np.log1p(kappa**2 * parts)
    totals = parts * np.exp(growth.sum(axis=0) - growth)
    variance = (parts * np.exp(growth.cumsum(axis=0) - growth)).sum(axis=0)
    shares = {"first": parts, "total": totals}
    if "BA" in plan.matrices:
        one, other = pairs(d)
        shares["second"] = kappa**2 * parts[one] * parts[other]
    return values, {order: part / variance for order, part in shares.items()}, variance


def polynomial_stand_in(plan: PickFreezePlan, y: Array, kept: Array) -> tuple[Array, Orders, Array]:
    """The same for a sum of products of up to three inputs, which need no main effects."""
    replicates, n, k, m = y.shape
    d, group = len(plan.problem.names), plan.problem.group_of_input
    takes = _takes(plan).reshape(k, -1, group.max() + 1)[..., group]
    points = plan.draws["points"][:, :n].reshape(replicates, n, -1, d)
    lines = np.sqrt(12) * (np.einsum("rnsd,ksd->rdnk", points, takes) - 0.5)
    lines = (lines * kept[:, None, :, None]).reshape(replicates, d, -1)
    # A hybrid differs most from A, and least from B, where its input matters most.
    hybrid = next(name for name in plan.matrices if is_hybrid(name))
    parent = hybrid[0] if hybrid[0] in plan.matrices else hybrid[1]
    changes = y[:, :, plan.positions[hybrid]] - y[:, :, plan.positions[parent]]
    movement = np.nansum(changes**2, axis=(1, 3))[:, group] * (1 if parent == hybrid[0] else -1)

    values, shape = np.empty((replicates, n * k, m)), (replicates, m)
    weights = {"first": np.empty((group.max() + 1, *shape))}
    weights["total"], variance = np.empty_like(weights["first"]), np.empty(shape)
    one, other = pairs(len(weights["first"]))
    if "BA" in plan.matrices:
        weights["second"] = np.empty((len(one), *shape))
    for r in range(replicates):
        top = np.argsort(-movement[r])[:MOST_INTERACTING].tolist()
        terms = [(i,) for i in range(d)]
        terms += [each for size in (2, 3) for each in itertools.combinations(top, size)]
        basis = np.array([lines[r, list(term)].prod(axis=0) for term in terms])
        normal = basis @ basis.T + 2 * k * np.eye(len(terms))
        fit = np.linalg.solve(normal, basis @ y[r].reshape(-1, m))
        # Terms that only fit the residual would lend an unimportant input effects, and errors.
        residual = (y[r].reshape(-1, m) - basis.T @ fit).std(axis=0)
        fit[abs(fit) < 2 * residual / np.sqrt(n)] = 0
        values[r], variance[r] = basis.T @ fit, (fit**2).sum(axis=0)
        has = np.zeros((len(weights["first"]), len(terms)), bool)
        for t, term in enumerate(terms):
            has[group[list(term)], t] = True
        shares, size = fit**2 / variance[r], has.sum(axis=0)
        weights["first"][:, r], weights["total"][:, r] = (has & (size == 1)) @ shares, has @ shares
        if "BA" in plan.matrices:
            weights["second"][:, r] = (has[one] & has[other] & (size == 2)) @ shares
    return values, weights, variance


def _main_effects(plan: PickFreezePlan, y: Array, kept: Array) -> tuple[Array, Array]:
    """Polynomials, by least squares over all runs.

    Their values are `(replicates, rows, samples × groups, outputs)`, and their variances
    `(groups, replicates, outputs)`.
    """
    replicates, n, k, m = y.shape
    d = len(plan.problem.names)
    points = plan.draws["points"][:, :n]
    samples, grouped = points.shape[-1] // d, members(plan.problem.group_of_input)
    scale = np.sqrt(2 * np.arange(1, DEGREE + 1) + 1)
    terms = np.polynomial.legendre.legvander(2 * points - 1, DEGREE)[..., 1:] * scale
    terms = terms.reshape(replicates, n, -1) * kept[..., None]

    # A run takes only some of its row's columns. Their correlations enter here.
    takes = (_takes(plan).reshape(k, samples, -1) @ grouped).reshape(k, -1)
    of_terms = np.repeat(takes, DEGREE, axis=1)
    normal = (terms.swapaxes(1, 2) @ terms) * (of_terms.T @ of_terms)
    normal = normal.reshape(replicates, samples, d * DEGREE, samples, -1).sum(axis=(1, 3))
    terms = terms.reshape(replicates, n, -1, DEGREE).swapaxes(1, 2)
    moments = terms.swapaxes(2, 3) @ (takes.T @ y).swapaxes(1, 2)
    moments = moments.reshape(replicates, samples, -1, m).sum(axis=1)
    ridge = k * np.eye(d * DEGREE)  # the weight of one more row, as there may be few
    fit = np.linalg.solve(normal + ridge, moments).reshape(replicates, d, DEGREE, m)

    values = (terms @ np.tile(fit, (1, samples, 1, 1))).swapaxes(1, 2)
    values = grouped @ values.reshape(replicates, n, samples, d, m)
    return values.reshape(replicates, n, -1, m), (grouped @ (fit**2).sum(axis=2)).swapaxes(0, 1)


def _takes(plan: PickFreezePlan) -> Array:
    """`(runs of a row, samples × groups)`: 1 where the run takes that group from that sample."""
    letters, own = samples_for(plan.matrices), np.eye(len(plan.problem.groups))
    taken = np.zeros((plan.runs_per_row, len(letters), len(own)))
    for name, position in plan.positions.items():
        taken[position, letters.index(name[0])] = 1 - own if is_hybrid(name) else 1
        if is_hybrid(name):
            taken[position, letters.index(name[1])] = own
    return taken.reshape(len(taken), -1)

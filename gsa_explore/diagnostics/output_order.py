"""Whether outputs that were computed elsewhere belong to a design's runs, in their order.

Both tests work on ranks, so that no heavy tail can deceive them.
"""

import numpy as np
import scipy

from gsa_explore.core.notes import Note, OutputWarning
from gsa_explore.core.outputs import Outputs
from gsa_explore.core.plan import Plan
from gsa_explore.diagnostics.rank_correlation import HARMONICS, unit, unit_ranks, with_waves
from gsa_explore.support.arrays import Array

MOST_RUNS, MOST_OUTPUTS = 2048, 3  # enough to tell, and cheap beside any estimate
# A model whose inputs explain a fifth of its ranks' variance passes with so many runs, times the
# root of the number of correlations. With fewer, nothing can be said.
RUNS_TO_TELL = 45
ORDER = "Check that each output stands in the row of its run in design.x, or add a column 'run'."
NO_PATTERN = (
    "The outputs do not fit the pattern of this design: some runs go together that cannot. They "
    "are probably sorted, shifted, or in another tool's layout. "
)
BETTER_ORDER = (
    "The outputs fit the inputs far better if they are read {slip}; or else they are from a design "
    "with another seed. "
)
NO_RELATION = (
    "The outputs show no relation to any input. They are probably in another order than the runs, "
    "or from another design, such as one with another seed; or else the model is mostly noise. "
)


def order_warnings(plan: Plan, outputs: Outputs) -> list[Note]:
    varying = np.flatnonzero(~outputs.constant)
    chosen = varying[:: 1 + (len(varying) - 1) // MOST_OUTPUTS]
    if outputs.kept is not None or outputs.dominated[chosen].all():
        return []  # fillers or a few runs would decide, and there is a warning already
    if plan.parents and any(_misfits(plan, outputs.y[0, :, k]) for k in chosen):
        return [Note.of("output-order", NO_PATTERN + ORDER, OutputWarning)]
    return _against_inputs(plan, outputs.y[0], chosen)


def _against_inputs(plan: Plan, y: Array, chosen: Array) -> list[Note]:
    """A chi-squared test: do the outputs' ranks, or their spread, follow any input?"""
    runs, count = min(plan.runs, MOST_RUNS), 2 * len(HARMONICS) * len(plan.problem.names)
    if runs < RUNS_TO_TELL * count**0.5:
        return []
    given, k = np.arange(runs), plan.runs_per_row or 1
    usual_slips = {
        "in reverse": plan.runs - 1 - given,
        "matrix by matrix, not row by row": given % k * (plan.runs // k) + given // k,
    }
    orders = given, *usual_slips.values()
    ranks = unit_ranks(np.array([y[:, m][order] for order in orders for m in chosen]))
    # An output that is nearly always the same, as with a rare event, leaves too little to go on.
    if (ranks[: len(chosen)] ** 2).max() > 8 / runs:
        return []
    correlations = with_waves(np.vstack([ranks, unit(abs(ranks))]), plan.rows(0, runs).T)
    of_ranks, of_spread = (correlations**2).sum(axis=(0, 2)).reshape(2, len(orders), len(chosen))
    chi_squared = runs * (of_ranks + of_spread)
    found, *if_slipped = chi_squared.max(axis=1)  # the output that says most speaks for an order
    chance = scipy.special.chdtri(count, 1e-3)
    for slip, evidence in zip(usual_slips, if_slipped, strict=True):
        if evidence > 1.5 * found + chance:
            return [Note.of("output-order", BETTER_ORDER + ORDER, OutputWarning, slip=slip)]
    if found > chance:
        return []
    return [Note.of("output-order", NO_RELATION + ORDER, OutputWarning)]


def _misfits(plan: Plan, y: Array) -> bool:
    """For any model, A and B are uncorrelated, and no two matrices are negatively correlated."""
    rows = y.reshape(plan.n, -1)[: MOST_RUNS // 8]
    ranks = unit_ranks(rows.T)
    correlations = ranks[plan.parents] @ ranks.T
    apart = correlations[0, plan.parents[1:]].sum()
    # Columns of Sobol' points can be correlated well beyond chance, hence the floor.
    return bool(max(apart, -correlations.min()) > max(0.4, 6 / len(rows) ** 0.5))

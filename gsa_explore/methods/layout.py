"""Whether outputs that were computed elsewhere belong to a design's runs, in their order.

Both tests work on ranks, so that no heavy tail can deceive them.
"""

import itertools

import numpy as np
import scipy

from gsa_explore.core.arrays import Array
from gsa_explore.core.method import Plan
from gsa_explore.core.outputs import Outputs
from gsa_explore.methods.pick_freeze.design import PickFreezePlan

MOST_RUNS, MOST_OUTPUTS = 2048, 3  # enough to tell, and cheap beside any estimate
HARMONICS = np.arange(1, 5, dtype=np.float32)
# A model whose inputs explain a fifth of its ranks' variance passes with so many runs, times the
# root of the number of correlations. With fewer, nothing can be said.
RUNS_TO_TELL = 45
ORDER = "Check that each output stands in the row of its run in design.x, or add a column 'run'."


def layout_doubts(plan: Plan, outputs: Outputs) -> list[str]:
    varying = np.flatnonzero(~outputs.constant)
    chosen = varying[:: 1 + (len(varying) - 1) // MOST_OUTPUTS]
    if outputs.kept is not None or outputs.dominated[chosen].all():
        return []  # fillers or a few runs would decide, and there is a warning already
    if isinstance(plan, PickFreezePlan) and any(_misfits(plan, outputs.y[0, :, k]) for k in chosen):
        return [
            "The outputs do not fit the pattern of this design: some runs go together that cannot. "
            f"They are probably sorted, shifted, or in another tool's layout. {ORDER}"
        ]
    return _doubts_from_inputs(plan, outputs.y[0], chosen)


def _doubts_from_inputs(plan: Plan, y: Array, chosen: Array) -> list[str]:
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
    ranks = _ranks(np.array([y[:, m][order] for order in orders for m in chosen]))
    # An output that is nearly always the same, as with a rare event, leaves too little to go on.
    if (ranks[: len(chosen)] ** 2).max() > 8 / runs:
        return []
    squares = _with_waves(np.vstack([ranks, _unit(abs(ranks))]), plan.rows(0, runs).T) ** 2
    for_each = squares.sum(axis=(0, 2)).reshape(2, len(orders), len(chosen)).sum(axis=0)
    found, *if_slipped = runs * for_each.max(axis=1)
    chance = scipy.special.chdtri(count, 1e-3)
    for slip, evidence in zip(usual_slips, if_slipped, strict=True):
        if evidence > 1.5 * found + chance:
            return [f"The outputs fit the inputs far better if they are read {slip}. {ORDER}"]
    if found > chance:
        return []
    return [
        "The outputs show no relation to any input. They are probably in another order than the "
        f"runs, or from another design; or else the model is mostly noise. {ORDER}"
    ]


def _misfits(plan: PickFreezePlan, y: Array) -> bool:
    """For any model, A and B are uncorrelated, and no two matrices are negatively correlated."""
    rows = y.reshape(plan.n, -1)[: MOST_RUNS // 8]
    ranks, parents = _ranks(rows.T), [plan.positions[k].start for k in "AB" if k in plan.positions]
    correlations = ranks[parents] @ ranks.T
    apart = correlations[0, parents[1:]].sum()
    # Columns of Sobol' points can be correlated well beyond chance, hence the floor.
    return bool(max(apart, -correlations.min()) > max(0.4, 6 / len(rows) ** 0.5))


def _with_waves(series: Array, x: Array) -> Array:
    """`(inputs, series, harmonics)`: correlations with cosines of the inputs' ranks.

    A design holds an input at one value for a stretch of runs, and each is worked out once.
    """
    is_new = np.ones(x.shape, bool)
    is_new[:, 1:] = x[:, 1:] != x[:, :-1]
    starts, runs = np.flatnonzero(is_new), x.shape[1]
    lengths = np.concatenate([starts[1:], [x.size]]) - starts
    firsts = np.searchsorted(starts, np.arange(0, x.size, runs))
    waves = np.cos(np.pi * HARMONICS[:, None] * _places(x.ravel()[starts], firsts, lengths))
    weighted = waves * lengths
    sums, squares = (np.add.reduceat(each, firsts, axis=1) for each in (weighted, weighted * waves))
    spreads = np.where((variances := squares - sums**2 / runs) > 1e-8, variances, np.inf) ** 0.5
    in_full = waves.T.repeat(lengths, axis=0).reshape(*x.shape, -1)
    return np.asarray(series @ in_full / spreads.T[:, None])


def _places(values: Array, firsts: Array, lengths: Array) -> Array:
    """Ranks between 0 and 1, within equally long series that lie end to end, from `firsts`.

    Each value stands for its length in runs. Equal values share a rank.
    """
    ends = itertools.pairwise([*firsts.tolist(), len(values)])
    order = np.concatenate([start + values[start:stop].argsort() for start, stop in ends])
    ordered, is_new = values[order], np.ones(len(values), bool)
    is_new[1:] = ordered[1:] != ordered[:-1]
    is_new[firsts] = True
    which = is_new.cumsum() - 1
    counts = np.bincount(which, lengths[order])
    middles = (counts.cumsum() - counts / 2) / (lengths.sum() / len(firsts))
    places = np.empty(len(values), np.float32)
    places[order] = (middles - np.floor(middles))[which]
    return places


def _ranks(series: Array) -> Array:
    firsts = np.arange(0, series.size, series.shape[1])
    return _unit(_places(series.ravel(), firsts, np.ones(series.size)).reshape(series.shape))


def _unit(series: Array) -> Array:
    """Centred and of length 1, so that a dot product is a correlation; 0 if constant."""
    centred = series - series.mean(axis=1, keepdims=True)
    lengths = np.sqrt(np.vecdot(centred, centred))[:, None]
    return np.asarray(centred / np.where(lengths > 1e-4, lengths, np.inf))

"""Outputs whose variance rests on a few runs or rows, so that no interval can be trusted."""

from dataclasses import replace

import numpy as np

from gsa_explore.core.notes import Note, OutputWarning
from gsa_explore.core.outputs import Outputs
from gsa_explore.core.plan import Plan
from gsa_explore.support.arrays import BLOCK, Array, blocks
from gsa_explore.support.errors import listing

FEWEST_RELIABLE_ROWS = 30  # with fewer, neither the normal law nor the bootstrap holds yet
FEWEST_DIFFERENT = 30  # from the median, for a measure that reads ranks
# The variance must rest on this many rows, or in a small design on this share of them.
FEWEST_CARRYING_ROWS, LEAST_CARRYING_SHARE = 20, 0.15
FEWEST_CHANGES, NOTABLE_STEP = 10, 0.005

FEW_CHANGES = (
    "The interval is unreliable: {inputs} changed the output in only a handful of base rows. Use "
    "more runs."
)
FAR_OUT = (
    "Most of the variance of {first!r} comes from run {which} (counted from 0) out of "
    "{runs:,}{more}."
)
THEY_DECIDE = (
    " The indices rest on those runs: check them. If they are right, use many more runs or analyse "
    "a transformed output, such as its logarithm."
)
RANKS_RESIST = " This method reads ranks, so they do not sway it, but check that they are right."
DOUBTED = "The interval is unreliable: it does not allow for what the warning says."
DROPPED = "The interval is unreliable: the runs that failed might have given anything."
DECIDED_BY_FEW = "The interval is unreliable for {outputs}: a few runs decide it."
FEW_ROWS = "The interval is unreliable: it rests on designs of only {rows} base rows."
HEAVY_TAIL = (
    "The interval is unreliable for {outputs}: about {carrying:.0f} of {rows:,} base rows carry "
    "the variance, so larger outputs are probably still unseen. Use more runs, or analyse a "
    "transformed output, such as its logarithm."
)


def far_out_runs(
    y: Array, names: tuple[str, ...], mean: Array, sd: Array, reach: Array
) -> tuple[Array, list[Note]]:
    """For each output, whether a handful of runs carries most of its variance; and a warning."""
    runs = [_dominant_runs(*each) for each in zip(y.T, mean, sd, reach, strict=True)]
    dominated = np.array([len(each) > 0 for each in runs])
    if not (which := [names[k] for k in np.flatnonzero(dominated)]):
        return dominated, []
    note = Note.of(
        "far-out-runs",
        FAR_OUT + THEY_DECIDE,
        OutputWarning,
        which,
        first=which[0],
        which=listing(runs[dominated.argmax()]),
        runs=len(y),
        more=f", and {len(which) - 1} more outputs are like it" if which[1:] else "",
    )
    return dominated, [note]


def _dominant_runs(y: Array, mean: float, sd: float, reach: float) -> Array:
    """The fewest runs that carry half the variance, if they are 1% of the runs and 5 at most."""
    handful = min(5, max(1, len(y) // 100))
    if len(y) < 20 or handful * reach**2 < len(y) / 2:
        return np.array([], dtype=int)
    share = ((y - mean) / sd) ** 2 / len(y)
    top = np.argpartition(share, -handful)[-handful:]
    top = top[np.argsort(-share[top])]
    if share[top].sum() <= 0.5:
        return np.array([], dtype=int)
    return np.sort(top[share[top] > share[top[0]] / 20])


def as_ranks_see(outputs: Outputs) -> Outputs:
    """Far-out runs decide a measure of ranks only if the rest are equal. They may be faults."""
    if not outputs.dominated.any():
        return outputs
    y = outputs.y.reshape(-1, len(outputs.names))
    y = y if outputs.kept is None else y[outputs.kept.ravel()]
    dominated = outputs.dominated & ((y != np.median(y, axis=0)).sum(axis=0) < FEWEST_DIFFERENT)
    if dominated.any():
        return replace(outputs, dominated=dominated)
    warnings = tuple(
        note.reworded(FAR_OUT + RANKS_RESIST) if note.kind == "far-out-runs" else note
        for note in outputs.warnings
    )
    return replace(outputs, dominated=dominated, warnings=warnings)


def too_few_rows(outputs: Outputs, n: int) -> str:
    """Why no method's interval holds on the first n base rows; '' if one may."""
    if outputs.doubts:
        return Note.of(outputs.doubts[0].kind, DOUBTED, inputs=outputs.doubts[0].inputs)
    if outputs.dominated.any():
        return Note.of("decided-by-few", DECIDED_BY_FEW, outputs=outputs.named(outputs.dominated))
    rows = n if outputs.kept is None else int(outputs.kept[:, :n].sum(axis=1).min())
    if rows < FEWEST_RELIABLE_ROWS:
        return Note.of("few-rows", FEW_ROWS, rows=rows)
    return "" if outputs.kept is None else Note.of("dropped-rows", DROPPED)


def heavy_tails(plan: Plan, outputs: Outputs, n: int) -> str:
    """Why no interval holds, if a few of the first n base rows carry the variance."""
    k, (replicates, _, m) = plan.runs // plan.n, outputs.y.shape
    total, squares = np.zeros((2, m))
    for rows in blocks(n, BLOCK // (replicates * k * m)):
        y = outputs.standardised(slice(rows.start * k, rows.stop * k)).reshape(-1, k, m)
        carried = np.einsum("rkm,rkm->rm", y, y)
        total, squares = total + carried.sum(axis=0), squares + (carried**2).sum(axis=0)
        if np.nanmin(total) > FEWEST_CARRYING_ROWS * k * outputs.reach**2:
            return ""  # more than so few rows can carry, whatever the rest hold
    carrying = total**2 / (squares + 1e-300)
    few = ~outputs.constant & (
        carrying < min(FEWEST_CARRYING_ROWS, LEAST_CARRYING_SHARE * replicates * n)
    )
    if not few.any():
        return ""
    fewest, rows_in_all = float(carrying[few].min()), replicates * n
    return Note.of(
        "heavy-tail", HEAVY_TAIL, outputs=outputs.named(few), carrying=fewest, rows=rows_in_all
    )


def few_changes(changes: Array, inputs: list[str]) -> str:
    """Why no interval holds, if an input changes an output in steps, in a handful of base rows.

    `changes` are standardised, `(base rows, inputs, outputs)`.
    """
    moved = np.count_nonzero(abs(changes) > 1e-12, axis=0)
    one_more = np.nan_to_num(changes**2).max(axis=0) / 2 / len(changes)  # would add to its total
    is_few = (moved < min(FEWEST_CHANGES, len(changes) / 3)) & (one_more > NOTABLE_STEP)
    names = [inputs[k] for k in np.flatnonzero(is_few.any(axis=1))]
    return Note.of("few-changes", FEW_CHANGES, inputs=names) if names else ""

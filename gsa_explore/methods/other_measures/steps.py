"""Designs that move one input, or one group, at a time: n rows of d + 1 runs."""

import functools
from dataclasses import dataclass

import numpy as np

from gsa_explore.core.notes import DesignWarning, Note
from gsa_explore.core.plan import Plan
from gsa_explore.methods.other_measures.estimator import OneByOne
from gsa_explore.support.arrays import Array

FEWEST_ROWS = 2
NEVER_MOVED = (
    "No step changed the value of {inputs}, so its zeros say nothing of its importance. "
    "Use more runs."
)


@dataclass(frozen=True, eq=False)
class StepPlan(Plan):
    """Its draws are `(replicates, n, ...)`.

    Each input moves from the probability `start` to `end`. For each group, `turn` is the run of
    its row in which it moves, and `step` is what the change in the output is divided by.
    """

    radial: bool  # each move leaves from the row's first run, and not from the run before

    @property
    def runs_per_row(self) -> int:
        return len(self.problem.groups) + 1

    @property
    def runs(self) -> int:
        return self.n * self.runs_per_row

    @functools.cached_property
    def ends(self) -> tuple[Array, Array]:
        """The values before and after the moves, each `(replicates × n, inputs)`."""
        start, end = (np.concatenate(self.draws[name]) for name in ("start", "end"))
        return self.problem.transform(start), self.problem.transform(end)

    def rows(self, start: int, stop: int) -> Array:
        k = self.runs_per_row
        rows = slice(start // k, -(-stop // k))
        turn = self.draws["turn"].reshape(-1, k - 1)[rows, self.problem.group_of_input].T[..., None]
        has_moved = turn == np.arange(k) if self.radial else turn <= np.arange(k)
        before, after = (end[rows].T[..., None] for end in self.ends)
        x = np.where(has_moved, after, before).reshape(len(turn), -1)
        return np.asfortranarray(x[:, start % k :][:, : stop - start].T)

    def parts(self) -> Array:
        return np.tile(["start"] + ["moved"] * (self.runs_per_row - 1), self.n)


class Steps(OneByOne):
    """An estimator that reads the change in the output at each move."""

    def inputs(self, replicate: int, rows: Array) -> tuple[Array, Array]:
        turn, step = (self.plan.draws[name][replicate].take(rows, 0) for name in ("turn", "step"))
        return turn.T.copy(), step.T.copy()

    def changes(self, turn: Array, y: Array) -> Array:
        """`(groups, rows)`."""
        moves = y[:, 1:] - (y[:, :1] if self.plan.radial else y[:, :-1])
        return np.asarray(moves[np.arange(len(y)), turn - 1])

    def warnings(self) -> list[Note]:
        problem, (before, after) = self.plan.problem, self.plan.ends
        rows = [r * self.plan.n + self.rows(r) for r in range(len(self.plan.streams))]
        moves = np.bincount(problem.group_of_input, (before != after)[np.hstack(rows)].any(axis=0))
        still = [name for k, name in enumerate(problem.groups) if not moves[k]]
        return [Note.of("never-moved", NEVER_MOVED, DesignWarning, inputs=still)] if still else []

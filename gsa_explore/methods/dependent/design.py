"""Pick-freeze for dependent inputs: a run A, and partners that each share some of its inputs.

A partner's other inputs are drawn afresh, given the shared ones. B shares none. The runs of one
base row stay together: A, B, and then the other partners.
"""

import functools
from dataclasses import dataclass

import numpy as np

from gsa_explore.core.plan import Plan, Request
from gsa_explore.core.samplers import Sampler, SamplerLike, sampler_named
from gsa_explore.core.seeds import ESTIMATOR
from gsa_explore.methods.dependent.conditional import (
    Linked,
    factor_in_turn,
    precision_among,
    redrawn,
    redrawn_in_turn,
    within_cells,
)
from gsa_explore.support.arrays import BLOCK, Array, blocks
from gsa_explore.support.errors import SizeError, one_of
from gsa_explore.support.memory import require_memory

# The runs of a base row, for each choice of partners.
ROW_COSTS = {"each": lambda d: 2 * d + 2, "subsets": lambda d: 2**d, "orderings": lambda d: d + 1}
# Up to FEW inputs, subsets are the more accurate for the same runs: benchmarks/dependent_inputs.py.
FEW, MOST_FOR_SUBSETS, MOST_GROUPS = 5, 12, 1000


def subsets(d: int) -> Array:
    """Whether each subset holds each input, `(2**d, d)`: all, none, and then the others."""
    codes = np.roll(np.arange(2**d), 1)
    return np.asarray(codes[:, None] >> np.arange(d) & 1, dtype=bool)


def each_and_the_rest(d: int) -> Array:
    """All, none, all but each input, and each input alone."""
    alone = np.eye(d, dtype=bool)
    return np.vstack([np.ones(d, bool), np.zeros(d, bool), ~alone, alone])


@dataclass(frozen=True, eq=False)
class PartnerPlan(Plan):
    partners: str  # a key of ROW_COSTS
    sampler: Sampler

    @property
    def runs_per_row(self) -> int:
        return int(ROW_COSTS[self.partners](len(self.problem.groups)))

    @property
    def runs(self) -> int:
        return self.n * self.runs_per_row

    @property
    def sizes(self) -> dict[str, str]:
        return {} if self.partners == "each" else {"over": self.partners}

    @property
    def extendable(self) -> bool:
        return self.sampler.extendable

    @functools.cached_property
    def linked(self) -> Linked:
        return Linked(self.problem)

    def draw(self) -> dict[str, Array]:
        """A and B side by side; then, for orderings, a number to sort each group by."""
        columns = _columns(len(self.problem.names), len(self.problem.groups), self.partners)
        draws = {"points": self.sampler.stacked(self.n, columns, self.streams)}
        if discrete := self.linked.discrete:
            shape = self.n, self.linked.sweeps, len(discrete)
            draws["sweeps"] = np.stack(
                [g.random(shape) for g in self.streams.generators(ESTIMATOR)]
            )
        return draws

    @functools.cached_property
    def turns(self) -> Array:
        """`(base rows, groups)`: each group's place in the row's ordering, from 0."""
        keys = self._by_row("points")[:, 2 * len(self.problem.names) :]
        turns = np.empty(keys.shape, np.int16)
        for rows in blocks(len(keys), BLOCK // keys.shape[1]):
            turns[rows] = keys[rows].argsort().argsort()
        return turns

    @functools.cached_property
    def table(self) -> Array:
        """The groups that each run of a base row shares with A, unless that varies by row."""
        return (subsets if self.partners == "subsets" else each_and_the_rest)(
            len(self.problem.groups)
        )

    def _shared(self, rows: slice) -> Array:
        """`(base rows or 1, runs of a row, inputs)`."""
        if self.partners != "orderings":
            return self.table[None, :, self.problem.group_of_input]
        counts = np.roll(np.arange(self.runs_per_row), 1)
        return self.turns[rows, None, self.problem.group_of_input] < counts[:, None]

    def rows(self, start: int, stop: int) -> Array:
        k, d = self.runs_per_row, len(self.problem.names)
        first, end = start // k, -(-stop // k)
        numbers_a_row = max(k, len(self.linked.columns)) * d * (1 + len(self.linked.discrete))
        x = np.empty((end - first, k, d))
        for part in blocks(end - first, 4 * BLOCK // numbers_a_row):
            x[part] = self._base_rows(slice(first + part.start, first + part.stop))
        return np.asfortranarray(x.reshape(-1, d)[start - first * k : stop - first * k])

    def _base_rows(self, rows: slice) -> Array:
        d, points = len(self.problem.names), self._by_row("points")[rows]
        a, b = points[:, None, :d], points[:, None, d : 2 * d]
        shared = self._shared(rows)
        x = np.where(shared, self.problem.transform(a), self.problem.transform(b))
        if len(self.linked.columns):
            scores = self._partner_scores(rows, a, b, shared[..., self.linked.columns])
            for k, column in enumerate(self.linked.columns):
                is_new = np.broadcast_to(~shared[..., column], x.shape[:2])
                x[is_new, column] = self.linked.value(k, scores[is_new, k])
        return x

    def _partner_scores(self, rows: slice, a: Array, b: Array, shared: Array) -> Array:
        linked, correlation = self.linked, self.linked.correlation
        kept, fresh = linked.scores(a), linked.scores(b)
        if self.partners != "orderings":
            if precision := {k: self._precision_of_table[:, k] for k in linked.discrete}:
                kept = self._within_cells(rows, kept, precision)
            return redrawn(kept, fresh, correlation, self._precision_of_table)
        factor = factor_in_turn(
            self.turns[rows, self.problem.group_of_input[linked.columns]], correlation
        )
        if linked.discrete:
            inverse = np.linalg.inv(factor)  # its shared rows, squared, give the precision
            precision = {
                k: (shared * shared[..., [k]] * inverse[:, None, :, k]) @ inverse
                for k in linked.discrete
            }
            kept = self._within_cells(rows, kept, precision)
        return redrawn_in_turn(kept, fresh, factor, shared)

    def _within_cells(self, rows: slice, kept: Array, precision: dict[int, Array]) -> Array:
        cells = {k: edges[:, rows, None] for k, edges in self._cells.items()}
        draws = self._by_row("sweeps")[rows].transpose(1, 2, 0)[..., None]
        return within_cells(kept.repeat(self.runs_per_row, axis=1), precision, cells, draws)

    @functools.cached_property
    def _precision_of_table(self) -> Array:
        groups = self.problem.group_of_input[self.linked.columns]
        return precision_among(self.table[:, groups], self.linked.correlation)

    @functools.cached_property
    def _cells(self) -> dict[int, Array]:
        scores = self.linked.scores(self._by_row("points"))
        return {k: self.linked.cell(k, scores[:, k]) for k in self.linked.discrete}

    def _by_row(self, name: str) -> Array:
        return self.draws[name].reshape(-1, *self.draws[name].shape[2:])

    def parts(self) -> Array:
        if self.partners == "orderings":
            shares = [f"the first {count}" for count in range(1, self.runs_per_row - 1)]
        elif self.partners == "each":
            shares = [
                f"{way} {name}" for way in ("all but", "only") for name in self.problem.groups
            ]
        else:
            names = np.array(list(self.problem.groups))
            shares = [", ".join(names[subset]) for subset in self.table[2:]]
        return np.tile(["A", "B", *(f"shares {each}" for each in shares)], self.n)


def _columns(inputs: int, groups: int, partners: str) -> int:
    return 2 * inputs + groups if partners == "orderings" else 2 * inputs


def _plan(request: Request, partners: str, sampler: SamplerLike) -> PartnerPlan:
    problem, points, d = request.problem, sampler_named(sampler), len(request.problem.groups)
    if d > MOST_GROUPS:
        raise SizeError(f"This method stops at {MOST_GROUPS:,} inputs or groups, not {d:,}.")
    (linked := Linked(problem)).check_limits()
    rows = request.most_rows(ROW_COSTS[partners](d), smallest=2)
    n = points.size(rows, _columns(len(problem.names), d, partners), round_down=request.n is None)
    numbers = len(request.streams) * n * linked.sweeps * len(linked.discrete)
    require_memory(2 * numbers, "Drawing correlated discrete inputs", "Ask for fewer runs.")
    return PartnerPlan(problem, request.streams, n, partners, points)


def kucherenko_plan(request: Request, *, sampler: SamplerLike = "sobol-shuffled") -> Plan:
    return _plan(request, "each", sampler)


def shapley_plan(
    request: Request, *, sampler: SamplerLike = "sobol-shuffled", over: str | None = None
) -> Plan:
    """`over` is "subsets", all of them in each base row; or "orderings", a random one in each."""
    d = len(request.problem.groups)
    over = ("subsets" if d <= FEW else "orderings") if over is None else over
    one_of("choice for over", over, ("subsets", "orderings"))
    if over == "subsets" and d > MOST_FOR_SUBSETS:
        raise SizeError(
            f"Going over all subsets stops at {MOST_FOR_SUBSETS} inputs or groups, and there are "
            f"{d:,}. Use over='orderings'."
        )
    return _plan(request, over, sampler)

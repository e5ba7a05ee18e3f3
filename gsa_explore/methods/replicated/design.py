"""Replicated designs: two samples, P and P', that hold the same values in different company.

Reordering the rows of P' lines up any chosen input with P (or, in an orthogonal array, any two).
That makes a pick-freeze pair for every input out of the same runs.
"""

import functools
import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from gsa_explore.core.plan import Plan, Request
from gsa_explore.core.problem import Problem
from gsa_explore.core.samplers import latin_hypercube
from gsa_explore.methods.replicated import orthogonal_arrays as arrays
from gsa_explore.support.arrays import Array
from gsa_explore.support.errors import SizeError, whole_number

MOST_LEVELS = 4096


@dataclass(frozen=True, eq=False)
class ReplicatedPair(ABC):
    """P and P' for every replicate. Each group has some levels, and a level has one value."""

    problem: Problem
    probabilities: Array  # (replicates, inputs, levels)
    relabel: Array  # (replicates, 2, groups, levels): a permutation for each design and column

    @property
    @abstractmethod
    def n(self) -> int: ...

    @abstractmethod
    def symbols(self, rows: Array) -> Array:
        """`(groups, rows)`: the pattern that both designs relabel."""

    @functools.cached_property
    def values(self) -> Array:
        return self.problem.transform(self.probabilities.transpose(0, 2, 1)).transpose(0, 2, 1)

    @functools.cached_property
    def replica_symbol(self) -> Array:
        """`(groups, replicates, levels)`: the symbol of P' with the same value as each of P's."""
        in_replica = np.argsort(self.relabel[:, 1], axis=-1)
        return np.take_along_axis(in_replica, self.relabel[:, 0], axis=-1).transpose(1, 0, 2)

    def x(self, replicate: Array, replica: Array | int, rows: Array) -> Array:
        """`(inputs, runs)`, for runs given by their replicate, design (0 or 1) and row."""
        groups = np.arange(self.relabel.shape[2])[:, None]
        levels = self.relabel[replicate, replica, groups, self.symbols(rows)]
        inputs = np.arange(len(self.problem.names))[:, None]
        return self.values[replicate, inputs, levels[self.problem.group_of_input]]


class ReplicatedHypercubes(ReplicatedPair):
    @property
    def n(self) -> int:
        return int(self.relabel.shape[-1])

    def symbols(self, rows: Array) -> Array:
        return np.broadcast_to(rows, (self.relabel.shape[2], len(rows)))


class ReplicatedArrays(ReplicatedPair):
    @property
    def n(self) -> int:
        return int(self.relabel.shape[-1]) ** 2

    @property
    def field(self) -> arrays.Field:
        return arrays.field(self.relabel.shape[-1])

    @functools.cached_property
    def _array(self) -> Array:
        return self.field.symbols(np.arange(self.relabel.shape[2]), np.arange(self.n))

    def symbols(self, rows: Array) -> Array:
        return self._array[:, rows]


@dataclass(frozen=True, eq=False)
class ReplicatedPlan(Plan):
    """Up to four stretches of runs, in this order.

    Two Latin hypercubes of `hypercube_rows`; two orthogonal arrays with `q` levels; for totals,
    the first array with each group in turn drawn afresh; and the extra runs of the asymptotic
    interval.
    """

    hypercube_rows: int = 0
    q: int = 0
    totals: bool = False
    asymptotic_rows: int = 0

    @functools.cached_property
    def stretches(self) -> dict[str, slice]:
        d = len(self.problem.groups)
        lengths = {
            "hypercubes": 2 * self.hypercube_rows,
            "arrays": 2 * self.q**2,
            "totals": self.totals * d * self.q**2,
            "extra": extra_runs(self.asymptotic_rows, d),
        }
        ends = np.cumsum([0, *lengths.values()]).tolist()
        return {name: slice(*ends[k : k + 2]) for k, name in enumerate(lengths) if lengths[name]}

    @property
    def runs(self) -> int:
        d = len(self.problem.groups)
        own = 2 * self.hypercube_rows + (2 + self.totals * d) * self.q**2
        return own + extra_runs(self.asymptotic_rows, d)

    @property
    def sizes(self) -> dict[str, int]:
        extra = extra_runs(self.asymptotic_rows, len(self.problem.groups)) * len(self.streams)
        return {name: size for name, size in {"q": self.q, "extra_runs": extra}.items() if size}

    def draw(self) -> dict[str, Array]:
        inputs, groups = len(self.problem.names), len(self.problem.groups)

        def one_replicate(rng: np.random.Generator) -> dict[str, Array]:
            drawn = {}
            for name, levels in ("hypercubes", self.hypercube_rows), ("arrays", self.q):
                if levels:
                    drawn[name] = latin_hypercube(levels, inputs, rng).T
                    in_order = np.broadcast_to(np.arange(levels), (2, groups, levels))
                    drawn[f"{name} relabel"] = rng.permuted(in_order, axis=-1)
            drawn["totals"] = rng.random((self.totals * self.q**2, inputs))
            drawn["extra"] = rng.random((4, self.asymptotic_rows, inputs))
            return drawn

        each = [one_replicate(rng) for rng in self.streams.generators()]
        return {name: np.stack([drawn[name] for drawn in each]) for name in each[0]}

    @functools.cached_property
    def hypercubes(self) -> ReplicatedPair:
        drawn = self.draws
        return ReplicatedHypercubes(self.problem, drawn["hypercubes"], drawn["hypercubes relabel"])

    @functools.cached_property
    def arrays(self) -> ReplicatedArrays:
        return ReplicatedArrays(self.problem, self.draws["arrays"], self.draws["arrays relabel"])

    @functools.cached_property
    def _fresh(self) -> dict[str, Array]:
        return {name: self.problem.transform(self.draws[name]) for name in ("totals", "extra")}

    def rows(self, start: int, stop: int) -> Array:
        replicates, runs = np.divmod(np.arange(start, stop), self.runs)
        x = np.empty((len(self.problem.names), stop - start))
        for name, stretch in self.stretches.items():
            inside = np.flatnonzero((stretch.start <= runs) & (runs < stretch.stop))
            if len(inside):
                x[:, inside] = self._stretch(name, replicates[inside], runs[inside] - stretch.start)
        return x.T

    def _stretch(self, name: str, replicate: Array, run: Array) -> Array:
        group = self.problem.group_of_input[:, None]
        if name == "totals":
            redrawn, row = np.divmod(run, self.q**2)
            fresh = self._fresh[name][replicate, row].T
            return np.where(group == redrawn, fresh, self.arrays.x(replicate, 0, row))
        if name == "extra":
            matrix, row = np.divmod(run, self.asymptotic_rows)
            kept, own, others = extra_matrices(len(self.problem.groups))[matrix].T
            source = np.where(group == kept, own, others)
            return self._fresh[name][replicate, source, row, np.arange(len(group))[:, None]]
        pair: ReplicatedPair = getattr(self, name)
        return pair.x(replicate, *np.divmod(run, pair.n))

    def parts(self) -> Array:
        both = self.hypercube_rows and self.q
        names = {
            "hypercubes": ["LHS", "LHS'"] if both else ["P", "P'"],
            "arrays": ["P", "P'"],
            "totals": [f"P:{group}" for group in self.problem.groups],
            "extra": ["extra"],
        }
        return np.concatenate(
            [
                np.repeat(names[name], (stretch.stop - stretch.start) // len(names[name]))
                for name, stretch in self.stretches.items()
            ]
        )


def extra_matrices(groups: int) -> Array:
    """(group, its sample, the others' sample) for each matrix of Gilquin et al.'s appendix.

    With X the group and Z the rest, and primes for other samples: (X, Z) and (X', Z''), which
    serve every group; then for each, (X, Z'), (X, Z''), (X, Z'''), (X', Z) and (X', Z').
    """
    own = (0, 1), (0, 2), (0, 3), (2, 0), (2, 1)
    return np.array([(0, 0, 0), (0, 2, 2), *((k, *pair) for k in range(groups) for pair in own)])


def extra_runs(rows: int, groups: int) -> int:
    return rows * (2 + 5 * groups)


def _set_aside(request: Request, asymptotic_rows: int) -> tuple[int, int]:
    rows = whole_number("asymptotic_rows", asymptotic_rows, minimum=0)
    if 0 < rows < 30:
        raise ValueError(f"asymptotic_rows must be 0, or at least 30, not {rows}.")
    return rows, extra_runs(rows, len(request.problem.groups))


def _fewest_levels(problem: Problem) -> int:
    return arrays.levels_at_least(len(problem.groups) - 1)


def _levels_within(rows: int) -> int:
    if math.isqrt(rows) > MOST_LEVELS:
        raise SizeError(f"Orthogonal arrays stop at q = {MOST_LEVELS:,}. Use replicates= instead.")
    return arrays.levels_at_most(math.isqrt(rows))


def _checked_levels(rows: int, problem: Problem) -> int:
    q, fewest = _levels_within(rows), _fewest_levels(problem)
    if q >= fewest and q**2 == rows:
        return q
    above = arrays.levels_at_least(max(math.isqrt(rows) + 1, fewest))
    nearest = " and ".join(f"n = {each**2} (q = {each})" for each in (q, above) if each >= fewest)
    raise SizeError(
        f"No orthogonal array for {len(problem.groups)} inputs has {rows} rows. n must be q², with "
        f"q a power of a prime and at least d - 1. Nearest valid: {nearest}."
    )


def rlhs_plan(request: Request, *, asymptotic_rows: int = 0) -> Plan:
    rows, extra = _set_aside(request, asymptotic_rows)
    n = request.most_rows(2, smallest=2, fixed=extra)
    return ReplicatedPlan(request.problem, request.streams, n, n, asymptotic_rows=rows)


def array_plan(totals: bool, request: Request, *, asymptotic_rows: int = 0) -> Plan:
    problem = request.problem
    rows, extra = _set_aside(request, asymptotic_rows)
    n = request.most_rows(2 + totals * len(problem.groups), _fewest_levels(problem) ** 2, extra)
    q = _levels_within(n) if request.n is None else _checked_levels(n, problem)
    return ReplicatedPlan(problem, request.streams, q**2, q=q, totals=totals, asymptotic_rows=rows)


def tis15_plan(request: Request, *, q: int | None = None, asymptotic_rows: int = 0) -> Plan:
    """n is the size of the hypercubes. Without `q`, the arrays get at most half of the runs."""
    problem = request.problem
    rows, extra = _set_aside(request, asymptotic_rows)
    if q is None:
        fewest = _fewest_levels(problem)
        q = max(fewest, _levels_within(request.most_rows(4, fewest**2, extra)))
    q = _checked_levels(whole_number("q", q) ** 2, problem)
    n = request.most_rows(2, smallest=2, fixed=extra + 2 * q**2)
    return ReplicatedPlan(problem, request.streams, n, n, q, asymptotic_rows=rows)

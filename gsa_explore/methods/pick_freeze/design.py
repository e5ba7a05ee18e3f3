"""The design of the pick-freeze family: two samples, A and B, and their hybrids.

AB_i is A with the columns of input (or group) i taken from B, and BA_i is the reverse. The runs
of one base row stay together (A, B, AB_1..AB_d, BA_1..BA_d), so a longer design starts with the
runs of a shorter one.
"""

import functools
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from gsa_explore.core.notes import Note
from gsa_explore.core.plan import Plan, Request
from gsa_explore.core.samplers import Sampler, SamplerLike, sampler_named
from gsa_explore.diagnostics.unseen import has_switches, tied_switches
from gsa_explore.support.arrays import Array
from gsa_explore.support.errors import true_or_false


@dataclass(frozen=True, eq=False)
class PickFreezePlan(Plan):
    matrices: tuple[str, ...]
    sampler: Sampler

    @property
    def runs_per_row(self) -> int:
        return row_cost(self.matrices, len(self.problem.groups))

    @property
    def runs(self) -> int:
        return self.n * self.runs_per_row

    @property
    def extendable(self) -> bool:
        return self.sampler.extendable

    @property
    def knows_points(self) -> bool:
        """False for SALib's layout, which ends with B: those outputs come without their points."""
        return self.matrices[-1] != "B"

    @functools.cached_property
    def positions(self) -> dict[str, slice]:
        """Where each matrix stands among the runs of a base row."""
        d = len(self.problem.groups)
        ends = [row_cost(self.matrices[:k], d) for k in range(len(self.matrices) + 1)]
        return {name: slice(*ends[k : k + 2]) for k, name in enumerate(self.matrices)}

    @property
    def parents(self) -> list[int]:
        return [self.positions[name].start for name in "AB" if name in self.positions]

    def draw(self) -> dict[str, Array]:
        """A and B side by side. Halves of the rows of a Sobol' sequence would be dependent."""
        columns = len(samples_for(self.matrices)) * len(self.problem.names)
        return {"points": self.sampler.stacked(self.n, columns, self.streams)}

    @functools.cached_property
    def probabilities(self) -> Array:
        return self.draws["points"].reshape(len(self.streams) * self.n, -1)

    def rows(self, start: int, stop: int) -> Array:
        """The runs from `start` to `stop`, cut out of the base rows that they belong to."""
        k, d = self.runs_per_row, len(self.problem.names)
        first_row, end_row = start // k, (stop + k - 1) // k
        points = self.probabilities[first_row:end_row]
        sample = {  # "A" and "B", each (inputs, base rows)
            letter: self.problem.transform(points[:, at * d : (at + 1) * d]).T
            for at, letter in enumerate(samples_for(self.matrices))
        }
        x = np.empty((d, len(points), k))  # (inputs, base rows, runs of a row)
        for name, position in self.positions.items():
            x[:, :, position] = sample[name[0]][:, :, None]  # every AB_i starts as a copy of A
            if is_hybrid(name):
                own_hybrid = position.start + self.problem.group_of_input
                x[np.arange(d), :, own_hybrid] = sample[name[1]]  # and takes input i from B
        return x.reshape(d, -1).T[start - first_row * k : stop - first_row * k]

    def warnings(self) -> list[Note]:
        return self._ties

    @functools.cached_property
    def _ties(self) -> list[Note]:
        """A tie errs either way, so the spread of enough replicates shows it."""
        is_at_risk = self.sampler.is_sobol and self.knows_points and len(self.streams) < 8
        if not is_at_risk or not has_switches(self.problem):
            return []
        return tied_switches(self.problem, self.draws["points"][0])

    def parts(self) -> Array:
        names = [
            f"{matrix}:{group}" if is_hybrid(matrix) else matrix
            for matrix in self.matrices
            for group in (self.problem.groups if is_hybrid(matrix) else [""])
        ]
        return np.tile(names, self.n)


def samples_for(matrices: tuple[str, ...]) -> str:
    return "ABC" if "C" in "".join(matrices) else "AB"


def is_hybrid(matrix: str) -> bool:
    return len(matrix) == 2


def row_cost(matrices: tuple[str, ...], groups: int) -> int:
    return sum(groups if is_hybrid(matrix) else 1 for matrix in matrices)


def plan_of(matrices: tuple[str, ...], request: Request, *, sampler: SamplerLike = "sobol") -> Plan:
    problem, points = request.problem, sampler_named(sampler)
    rows = request.most_rows(row_cost(matrices, len(problem.groups)), smallest=2)
    n = points.size(
        rows, len(samples_for(matrices)) * len(problem.names), round_down=request.n is None
    )
    return PickFreezePlan(problem, request.streams, n, matrices, points)


def plan_with(*matrices: str) -> Callable[..., Plan]:
    """The `Method.plan` of a method that runs these matrices."""
    return functools.partial(plan_of, matrices)


def saltelli_plan(
    request: Request, *, sampler: SamplerLike = "sobol", second_order: bool = False
) -> Plan:
    for_pairs = ("BA",) if true_or_false("second_order", second_order) else ()
    return plan_of(("A", "B", "AB", *for_pairs), request, sampler=sampler)

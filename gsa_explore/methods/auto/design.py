"""A design in stages: a space-filling sample, and then more of it or pick-freeze's hybrids.

The sample's runs are the rows of A and B in turn. It first takes the part of the budget that
pick-freeze could not have spent on hybrids, so nothing is lost whichever way the choice goes.
"""

import functools
import itertools
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from gsa_explore.core.plan import Plan, Request
from gsa_explore.core.problem import Problem
from gsa_explore.core.samplers import ALL_SAMPLERS
from gsa_explore.methods.assisted import tuning
from gsa_explore.methods.given_data.design import SamplePlan
from gsa_explore.methods.pick_freeze.design import PickFreezePlan
from gsa_explore.support.arrays import Array
from gsa_explore.support.errors import SizeError, finite_number, true_or_false

POINTS, OPTIMISED = ALL_SAMPLERS["sobol-shuffled"], ALL_SAMPLERS["lhs-optimised"]


class Stage(NamedTuple):
    """What has been run by its end."""

    sample: int  # runs
    rows: int  # of A and B that have their hybrids


@dataclass(frozen=True, eq=False)
class StagedPlan(Plan):
    """n is the sample's size, or the number of rows once there are hybrids."""

    stages: tuple[Stage, ...]
    budget: int
    precision: float | None

    @property
    def last(self) -> Stage:
        return self.stages[-1] if self.stages else Stage(0, 0)

    @property
    def runs(self) -> int:
        return self.last.sample + self.last.rows * self._groups

    @property
    def runs_per_row(self) -> int:
        return 1

    @property
    def sizes(self) -> dict[str, int]:
        return {"stage": len(self.stages), "budget": self.budget}

    def following(self, error: float = 0) -> Self | None:
        """With the next stage, given the surrogate's error so far. None if the budget is spent."""
        stage = self._pick_freeze() if self._needs_pick_freeze(error) else self._larger_sample()
        if stage == self.last:
            return None
        return replace(self, n=stage.rows or stage.sample, stages=(*self.stages, stage))

    def with_budget(self, budget: int) -> Self:
        """With the next stage of a larger budget. Not knowing the outputs, it keeps its course."""
        larger = replace(self, budget=max(budget, self.runs))
        return larger.following() or self

    def _needs_pick_freeze(self, error: float) -> bool:
        if self.last.rows or _starts_with_hybrids(self.problem):
            return True
        if self._most_rows < tuning.AUTO_FEWEST_ROWS:
            return False
        if self.last.sample >= self._free_sample:
            return error > (tuning.AUTO_ROWS_FOR_ANY_ERROR / self._most_rows) ** tuning.AUTO_RATE
        # A surrogate's interval is never narrower than its error.
        has_had_its_chance = self.runs >= tuning.AUTO_PATIENCE * (self._groups + 2)
        return self.precision is not None and has_had_its_chance and error > self.precision

    def _larger_sample(self) -> Stage:
        must_choose = self._most_rows >= tuning.AUTO_FEWEST_ROWS and self.runs < self._free_sample
        sample = self._free_sample if must_choose else self.budget
        if self.precision is not None:
            sample = min(sample, max(2 * self.runs, tuning.AUTO_FIRST_SAMPLE))
        return Stage(sample, 0)

    def _pick_freeze(self) -> Stage:
        has_surrogate = not why_no_surrogate(self.problem)
        rows = self._most_rows if has_surrogate else self.budget // (self._groups + 2)
        if self.precision is not None:
            doubled = 2 * self.last.rows or _power_of_two(self.runs // self._groups)
            rows = min(rows, max(doubled, tuning.AUTO_FEWEST_ROWS))
        if has_surrogate and (self.precision is None or rows == self.last.rows):
            return Stage(self.budget - rows * self._groups, rows)  # the rest trains the surrogate
        return Stage(max(self.last.sample, 2 * rows), rows)

    @property
    def _most_rows(self) -> int:
        spare = self.budget - self.last.sample
        return _power_of_two(min(self.budget // (self._groups + 2), spare // self._groups))

    @property
    def _free_sample(self) -> int:
        """The largest sample that leaves room for as many hybrids as `saltelli` would run."""
        return self.budget - _power_of_two(self.budget // (self._groups + 2)) * self._groups

    @property
    def _groups(self) -> int:
        return len(self.problem.groups)

    def draw(self) -> dict[str, Array]:
        rows, columns = -(-self.last.sample // 2), 2 * len(self.problem.names)
        return {"points": POINTS.stacked(rows, columns, self.streams)}

    @functools.cached_property
    def sample(self) -> SamplePlan:
        points = self.draws["points"].reshape(1, -1, len(self.problem.names))
        plan = SamplePlan(self.problem, self.streams, self.last.sample, POINTS)
        return plan.with_draws({"points": points[:, : plan.n]})

    @functools.cached_property
    def pick_freeze(self) -> PickFreezePlan:
        plan = PickFreezePlan(self.problem, self.streams, self.last.rows, ("A", "B", "AB"), POINTS)
        return plan.with_draws({"points": self.draws["points"][:, : plan.n]})

    @functools.cached_property
    def is_hybrid(self) -> Array:
        """For each run. A stage makes its new runs of the sample, and then its new hybrids."""
        new = np.diff([(0, 0), *self.stages], axis=0) * [1, self._groups]
        return np.repeat([False, True] * len(new), new.ravel())

    def rows(self, start: int, stop: int) -> Array:
        k, parts = self._groups, []
        changes = start + 1 + np.flatnonzero(np.diff(self.is_hybrid[start:stop]))
        for first, end in itertools.pairwise([start, *changes.tolist(), stop]):
            hybrids = int(np.count_nonzero(self.is_hybrid[:first]))
            if not self.is_hybrid[first]:
                parts.append(self.sample.rows(first - hybrids, end - hybrids))
                continue
            among_hybrids = hybrids + np.arange(end - first)
            runs = among_hybrids + 2 * (among_hybrids // k + 1)
            parts.append(self.pick_freeze.rows(int(runs[0]), int(runs[-1]) + 1)[runs - runs[0]])
        return np.asfortranarray(np.vstack(parts))

    def parts(self) -> Array:
        names = np.full(self.runs, "sample", dtype=object)
        names[self.is_hybrid] = [f"AB:{group}" for group in self.problem.groups] * self.last.rows
        return names.astype(str)


def why_no_surrogate(problem: Problem) -> str:
    too_many = len(problem.names) > tuning.MOST_INPUTS
    return f"Surrogates stop at {tuning.MOST_INPUTS} inputs." if too_many else ""


def _power_of_two(most: int) -> int:
    return 1 << most.bit_length() >> 1


def _starts_with_hybrids(problem: Problem) -> bool:
    """No polynomial can learn what a seed does."""
    return bool(problem.seeds or why_no_surrogate(problem))


def _fewest_runs(problem: Problem) -> int:
    if _starts_with_hybrids(problem):
        return 2 * (len(problem.groups) + 2)
    return tuning.CHAOS_FEWEST_RUNS


def plan(request: Request, *, precision: float | None = None, optimise: bool = False) -> Plan:
    """The first stage; or with `optimise`, a single sample that is placed for a surrogate."""
    if len(request.streams) > 1:
        raise SizeError("'auto' has its own interval, and takes no replicates. Leave them out.")
    if precision is not None and not 0 < finite_number("precision", precision) < 1:
        raise ValueError(f"precision must lie between 0 and 1, as in 0.01, not {precision!r}.")
    problem, budget = request.problem, request.most_rows(1)
    if budget < (fewest := _fewest_runs(problem)):
        raise SizeError(
            f"A budget of {budget:,} runs is too small for 'auto': the smallest that works is "
            f"{fewest:,}."
        )
    if true_or_false("optimise", optimise):
        if precision is not None or _starts_with_hybrids(problem) or budget > OPTIMISED.most_rows:
            raise SizeError(
                f"optimise=True places up to {OPTIMISED.most_rows:,} runs at once. It takes no "
                f"precision, no seed, and at most {tuning.MOST_INPUTS} inputs. Leave it out."
            )
        return SamplePlan(problem, request.streams, budget, OPTIMISED)
    POINTS.size(budget // 2, 2 * len(problem.names), round_down=True)  # refuses what is too large
    first = StagedPlan(problem, request.streams, 0, (), budget, precision).following()
    assert first is not None
    return first

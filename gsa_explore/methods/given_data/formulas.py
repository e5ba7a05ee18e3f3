"""First-order indices from the outputs, sorted along each input."""

import functools
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from gsa_explore.core.estimator import Fit, Orders
from gsa_explore.core.notes import DataWarning, Note
from gsa_explore.core.outputs import Outputs
from gsa_explore.core.plan import Plan
from gsa_explore.core.seeds import ESTIMATOR
from gsa_explore.diagnostics.given_rows import Rows, means_by
from gsa_explore.diagnostics.tails import FEWEST_RELIABLE_ROWS
from gsa_explore.methods.given_data.design import SamplePlan
from gsa_explore.methods.given_data.spread import Spread, WithSpread, of_levels, of_neighbours
from gsa_explore.support.arrays import Array
from gsa_explore.support.errors import SizeError

SHARED = "The interval counts rows that stem from the same draw as one."
FEW_DRAWS = "The interval is unreliable: it rests on only {draws} independent draws."
PATTERN = (
    "The rows are not independent draws: runs that are close in one input follow a pattern in the "
    "others, as in a Sobol' sequence or another design. That biases this method, which sorts the "
    "runs. Use method='pce', or the design's own method."
)
CROSSED = (
    "The rows form a grid in some inputs. The interval takes the values on that grid for the "
    "inputs' whole distributions, and does not see what lies between them."
)


def neighbours(y: Array) -> Array:
    """Chatterjee's idea, as in Gamboa, Gremaud, Klein and Lagnoux (2022).

    Sorted along one input, neighbouring runs nearly share that input and nothing else, as a
    pick-freeze pair does.
    """
    return np.asarray((y * np.roll(y, 1, axis=-1)).mean(axis=-1))


@dataclass(frozen=True, eq=False)
class Sorted(WithSpread):
    """First-order indices from a `statistic` of the standardised outputs, sorted by each input."""

    statistic: Callable[[Array], Array]
    spread: Callable[[Array], Spread]
    plan: SamplePlan
    outputs: Outputs
    n: int

    @property
    def interval_kinds(self) -> Mapping[str, str]:
        if (given := self._given) is None:
            return {"asymptotic": self.plan.caveat}
        if any(map(given.is_crossed, range(len(given.codes)))):
            return {"asymptotic": CROSSED}
        return {"asymptotic": SHARED if given.draws_along else ""}

    def why_no_interval(self, kind: str) -> str:
        if kind != "bootstrap":
            return super().why_no_interval(kind)
        return f"{super().why_no_interval(kind)} A resample would make runs their own neighbours."

    def head(self, n: int) -> "Sorted":
        return replace(self, n=n)

    def estimates(self) -> Orders:
        return {"first": self._for_each_input(self.statistic, self._of_given)}

    def why_unreliable(self, kind: str) -> str:
        if (given := self._given) is None:
            return ""
        if (draws := given.families.max() + 1) < FEWEST_RELIABLE_ROWS:
            return Note.of("few-rows", FEW_DRAWS, draws=int(draws))
        if given.flaw or self._has_pattern:
            return "The interval is unreliable: it takes the rows for independent draws."
        return ""

    @functools.cached_property
    def _spread(self) -> Spread:
        return Spread(*self._for_each_input(self.spread, self._spread_of_given))

    def _for_each_input(
        self, of_sorted: Callable[[Array], Any], of_given: Callable[[Rows, int, Array], Any]
    ) -> Array:
        """What they return for the outputs, as `(..., inputs, replicates, outputs)`."""
        x = self.plan.x.reshape(len(self.plan.streams), self.plan.n, -1)
        y, given, found = self.outputs.standardised(), self._given, []
        for r, runs in enumerate(self._shuffled()):
            with np.errstate(all="ignore"):
                scaled = _standardised(y[r, runs if given is None else given.runs].T)
                if given is None:
                    orders = (np.argsort(own[runs], kind="stable") for own in x[r].T)
                    found.append([of_sorted(scaled[:, order]) for order in orders])
                else:
                    found.append([of_given(given, i, scaled) for i in range(x.shape[-1])])
        return np.moveaxis(np.array(found), (1, 0), (-3, -2))

    def warnings(self) -> list[Note]:
        if (given := self._given) is None:
            return []
        if self._has_pattern:
            return [Note.of("patterned-rows", PATTERN, DataWarning)]
        return given.warnings() + self._dependence

    @functools.cached_property
    def _dependence(self) -> list[Note]:
        return [] if self._given is None else self._given.dependence(self.plan.problem.names)

    @functools.cached_property
    def _has_pattern(self) -> bool:
        given = self._given
        return given is not None and not self._dependence and given.neighbours_are_related()

    def _shuffled(self) -> Iterator[Array]:
        """Each replicate's runs, so that ties fall in random order and not in that of the table."""
        for r, rng in enumerate(self.plan.streams.generators(ESTIMATOR)):
            runs = rng.permutation(self.n)
            yield runs if self.outputs.kept is None else runs[self.outputs.kept[r, runs]]

    @functools.cached_property
    def _given(self) -> Rows | None:
        if self.plan.given is None or len(runs := next(self._shuffled())) < 2:
            return None
        return Rows.of(self.plan.given, self.outputs.y[0], runs)

    def _of_given(self, rows: Rows, i: int, y: Array) -> Array:
        if rows.is_crossed(i):  # the other inputs average out exactly
            return np.asarray(means_by(rows.codes[i], y).var(axis=1))
        along = rows.sorted_along(i, y)
        if i not in rows.draws_along:
            return self.statistic(along)
        share = along.var(axis=1)
        return np.where(share < 1e-20, 0, share * self.statistic(_standardised(along)))

    def _spread_of_given(self, rows: Rows, i: int, y: Array) -> Spread:
        if rows.is_crossed(i):
            return of_levels(rows.codes[i], rows.families, y)
        along = rows.sorted_along(i, y)
        if i not in rows.draws_along:
            return self.spread(along)
        # The index is a product of two estimates, and both rest on the families alone.
        share, scaled = along.var(axis=1), _standardised(along)
        own, of_share = self.spread(scaled), of_levels(rows.draws_along[i], rows.families, y)
        variance = own.variance * share**2 * along.shape[1] / (rows.families.max() + 1)
        variance += of_share.variance * self.statistic(scaled) ** 2
        found = Spread(variance, own.freedom, *(share * bias for bias in own[2:]))
        return Spread(*np.where(share < 1e-20, of_share, found))


def _standardised(y: Array) -> Array:
    centred = y - y.sum(axis=1, keepdims=True) / y.shape[1]
    return np.asarray(centred / np.sqrt((centred**2).sum(axis=1, keepdims=True) / y.shape[1]))


def sorted_by(
    statistic: Callable[[Array], Array], spread: Callable[[Array], Spread], plan: Plan
) -> Fit:
    if not isinstance(plan, SamplePlan):
        raise ValueError("This method needs independent runs, and this design's runs share values.")
    if len(plan.problem.groups) < len(plan.problem.names):
        raise SizeError("Runs cannot be sorted by a group. For groups, use method='pce'.")
    return functools.partial(Sorted, statistic, spread, plan, n=plan.n)


def prepare_rank(plan: Plan) -> Fit:
    return sorted_by(neighbours, of_neighbours, plan)

"""A plain sample of runs, drawn or given, as the measures beyond variance read it."""

import functools
from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np

from gsa_explore.core.estimator import Fit
from gsa_explore.core.method import Measure
from gsa_explore.core.notes import DataWarning, Note, OutputWarning
from gsa_explore.core.plan import Plan, Request
from gsa_explore.core.samplers import SamplerLike
from gsa_explore.core.seeds import ESTIMATOR, stream
from gsa_explore.diagnostics.given_rows import Rows
from gsa_explore.inputs.marginals import Categorical
from gsa_explore.methods.given_data.design import SamplePlan, check_size, independent_runs
from gsa_explore.methods.other_measures.estimator import OneByOne
from gsa_explore.support.arrays import Array
from gsa_explore.support.errors import SizeError

FEWEST_RUNS, MOST_LABELS = 20, 200
FEW_REMAIN = "Fewer than {fewest} runs remain, so the measures are NaN."
SHARED = Note.of(
    "shared-draws",
    "The rows are not independent draws: they share values, as scenarios and designs do. "
    "Intervals, noise levels and p-values take them as independent, and so claim too much.",
    DataWarning,
)
P_VALUE = Measure(
    "p_value",
    "p-value",
    ".2g",
    of_chance=True,
    note="p_value is the chance of so large a measure, were the output independent of the input.",
)


@dataclass(frozen=True, eq=False)
class Column:
    """The values of one input, or of one output."""

    values: Array
    is_category: bool = False

    @functools.cached_property
    def codes(self) -> Array:
        """Each value's number among the different ones, from the least."""
        return np.unique(self.values, return_inverse=True)[1]

    def with_codes(self, codes: Array) -> Self:
        """Where they are known, the values need not be sorted again."""
        vars(self)["codes"] = codes
        return self

    def has_few_values(self, most: int) -> bool:
        return self.is_category or self.codes.max() < min(most, max(2, len(self.codes) // 4))

    def slices(self, count: int) -> Array:
        """Each row's slice, of `count` equally filled ones. Equal values stay together."""
        sizes, n = np.bincount(self.codes), len(self.codes)
        # Measured from the middle, so that reversing the order mirrors the slices exactly.
        offset = (2 * sizes.cumsum() - sizes - n) * count / (2 * n)
        outwards = np.floor(abs(offset) + count % 2 / 2) + (1 - count % 2) / 2
        return ((count - 1) / 2 + np.copysign(outwards, offset)).astype(np.intp)[self.codes]


class OfSample(OneByOne):
    """An estimator that reads columns of inputs, whose rows are in random order."""

    fewest_rows = 10
    if_dependent: ClassVar[str] = (
        "Each measure includes the effects of the inputs that move with it."
    )

    def inputs(self, replicate: int, rows: Array) -> list[Column]:
        x = self.plan.x[replicate * self.plan.n :]
        kinds = self.plan.problem.inputs.values()
        columns = [
            Column(values[rows], isinstance(each, Categorical))
            for values, each in zip(x.T, kinds, strict=True)
        ]
        return [*map(Column.with_codes, columns, self.given.codes)] if self.given else columns

    def rows(self, replicate: int) -> Array:
        return self._shuffled(replicate) if self.given is None else self.given.runs

    def _shuffled(self, replicate: int) -> Array:
        streams = self.plan.streams
        rng = stream(streams.seed, ESTIMATOR, streams.numbers[replicate])
        return rng.permutation(super().rows(replicate))

    @functools.cached_property
    def given(self) -> Rows | None:
        """A user's rows, without those that stem from the same draw as another."""
        if self.plan.given is None or len(runs := self._shuffled(0)) < self.fewest_rows:
            return None
        return Rows.of(self.plan.given, self.outputs.y[0], runs).one_of_each_draw()

    def why_unreliable(self, kind: str) -> str:
        if self.given is None:  # a caveat on replicates names a bias that they all share
            return self.interval_kinds.get(kind, "") if kind == "replicates" else ""
        return self.given.flaw or (SHARED if self.given.draws_along else "")

    def warnings(self) -> list[Note]:
        if (given := self.given) is None:
            kept = self.outputs.kept
            if kept is None or kept[:, : self.n].sum(axis=1).min() >= self.fewest_rows:
                return []
            return [Note.of("few-runs-left", FEW_REMAIN, OutputWarning, fewest=self.fewest_rows)]
        notes = [SHARED] if given.draws_along else given.warnings()
        if not self.plan.problem.correlation:
            notes += given.dependence(self.plan.problem.names, self.if_dependent)
        return notes


def plan(request: Request, *, sampler: SamplerLike = "random") -> Plan:
    why = (
        "This method compares the runs with what chance would give, and {} are more even than "
        "chance."
    )
    return independent_runs(request, sampler, FEWEST_RUNS, why)


def fit_of(estimator: type[OfSample], plan: Plan, **settings: Any) -> Fit:
    if not isinstance(plan, SamplePlan):
        raise ValueError("This method needs independent runs, and this design's runs share values.")
    if len(plan.problem.groups) < len(plan.problem.names):
        raise SizeError("This method takes inputs one by one. Leave out the groups.")
    check_size(plan.n, FEWEST_RUNS)
    for name, each in plan.problem.inputs.items():
        if isinstance(each, Categorical) and len(each.labels) > MOST_LABELS:
            raise SizeError(
                f"Input {name!r} has {len(each.labels):,} labels, and the limit is {MOST_LABELS}."
            )
    return functools.partial(estimator, plan, n=plan.n, **settings)

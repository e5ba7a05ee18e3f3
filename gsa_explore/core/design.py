"""The runs to make, with everything needed to read their outputs later."""

import functools
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from types import MappingProxyType
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from gsa_explore.core.method import Method
from gsa_explore.core.notes import DesignWarning, warn
from gsa_explore.core.own_sampler import name_of
from gsa_explore.core.plan import Plan, Request
from gsa_explore.core.problem import Problem
from gsa_explore.core.seeds import Streams
from gsa_explore.support.arrays import BLOCK, Array, frozen
from gsa_explore.support.errors import SizeError, whole_number
from gsa_explore.support.memory import require_memory

MOST_REPLICATES = 10**6
NUMBERS_A_PAIR = 4000  # a few terms, for a block of rows of the bootstrap


@dataclass(frozen=True, eq=False, repr=False)
class Design:
    """The runs that a method needs. `sample` makes one, and it never changes.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> design = gsa.sample(gsa.models.ishigami().problem, "ia", budget=1000, rng=1)
    >>> design
    Design('ia', runs=512, n=64, replicates=1, seed=1)
    >>> list(design.split(design.x))[:4]
    ['A', 'B', 'AB:x1', 'AB:x2']
    """

    definition: Method
    plan: Plan
    _options: dict[str, Any]
    _whole: Problem | None = None  # with the fixed inputs, of which the plan knows nothing
    budget: int | None = None  # as asked for; a study does not store it

    @property
    def method(self) -> str:
        """The method's name."""
        return self.definition.name

    @property
    def options(self) -> Mapping[str, Any]:
        """The options that `sample` was given."""
        return MappingProxyType(self._options)

    @property
    def problem(self) -> Problem:
        """The inputs, the fixed ones included."""
        return self._whole or self.plan.problem

    @property
    def seed(self) -> int:
        """The seed in use, even if none was given."""
        return self.plan.streams.seed

    @property
    def n(self) -> int:
        """The base size of one replicate."""
        return self.plan.n

    @property
    def sizes(self) -> dict[str, Any]:
        """n, and what else the method chose: q, the levels of an orthogonal array, for one."""
        return {"n": self.n, **self.plan.sizes}

    @property
    def replicates(self) -> int:
        """How many independent designs it holds."""
        return len(self.plan.streams)

    @property
    def runs(self) -> int:
        """The model runs of all the replicates."""
        return self.replicates * self.plan.runs

    @property
    def gives_pairs(self) -> bool:
        """Whether its result will have second-order indices."""
        return "second" in self.definition.orders or bool(self._options.get("second_order"))

    @functools.cached_property
    def x(self) -> Array:
        """The inputs, `(runs, d)`, in their own units. Read-only, and built on first use."""
        shape = self.runs, len(self.problem.names)
        require_memory(
            shape[0] * shape[1],
            "design.x",
            "Use analyze() or design.blocks(), which work in parts.",
        )
        x = np.empty(shape, order="F")
        for runs, block in self.blocks():
            x[runs] = block
        return frozen(x)

    def blocks(self, size: int | None = None) -> Iterator[tuple[slice, Array]]:
        """Give `x` in consecutive parts, for a design that is too large to hold.

        Parameters
        ----------
        size : int, optional
            The most runs in a part.

        Returns
        -------
        iterator
            Of pairs: a slice of the runs, and their inputs.
        """
        default = max(256, BLOCK // len(self.problem.names))
        size = default if size is None else whole_number("size", size)
        for start in range(0, self.runs, size):
            runs = slice(start, min(start + size, self.runs))
            yield runs, self.rows(runs)

    def rows(self, runs: slice) -> Array:
        """A copy of `x[runs]`, for consecutive runs, without building the rest."""
        if "x" in vars(self):
            return self.x[runs].copy("F")
        varying = self.plan.rows(runs.start, runs.stop)
        if not (fixed := self.problem.fixed):
            return varying
        x = np.empty((len(varying), len(self.problem.names)), order="F")
        is_fixed = self.problem.group_of_input < 0
        x[:, is_fixed], x[:, ~is_fixed] = [*fixed.values()], varying
        return x

    def with_first_runs(self, x: Array) -> "Design":
        """This design with its first runs at exactly these values, as they were once handed out."""
        design = replace(self)
        whole = x if len(x) == self.runs else np.vstack([x, replace(self).x[len(x) :]])
        design.__dict__["x"] = frozen(np.asfortranarray(whole))
        return design

    def split(self, values: ArrayLike) -> dict[str, Array]:
        """Sort `x`, or the outputs, into the design's matrices.

        Parameters
        ----------
        values : array
            With a row for each run.

        Returns
        -------
        dict
            The rows of each matrix, by name: "A", "B", "AB:x1" and so on.
        """
        array = np.asarray(values)
        if array.shape[:1] != (self.runs,):
            raise ValueError(f"Expected one row for each of {self.runs:,} runs, not {array.shape}.")
        parts = np.tile(self.plan.parts(), self.replicates)
        return {name: array[parts == name] for name in dict.fromkeys(parts.tolist())}

    def extend(self, *, budget: int) -> "Design":
        """Make a larger design that starts with the same runs.

        A design with replicates gains replicates. Any other gains rows, if its points allow. For
        "auto", this raises the budget and adds the next stage.

        Parameters
        ----------
        budget : int
            The most runs in all, the old ones included.

        Returns
        -------
        Design
        """
        budget = whole_number("budget", budget)
        if self.replicates > 1:
            streams = Streams(self.seed, range(max(self.replicates, budget // self.plan.runs)))
            larger = _checked(replace(self, plan=replace(self.plan, streams=streams)))
        elif (plan := self.plan.with_budget(budget)) is not None:
            larger = _checked(replace(self, plan=plan))
        elif self.plan.extendable:
            total = max(budget, self.runs)
            larger = make_design(
                self.definition, self.problem, None, total, 1, self.seed, self._options
            )
        else:
            raise SizeError(
                f"This {self.method!r} design cannot be extended: its points are balanced for "
                f"n = {self.n:,} only. Designs made with replicates=2 or more can always grow."
            )
        if larger.runs <= self.runs:
            raise SizeError(
                f"A budget of {budget:,} adds nothing to the {self.runs:,} runs of this design. "
                f"The budget counts the old runs too: try {2 * self.runs:,}."
            )
        return self._continued_by(larger) if "draws" in vars(self.plan) else larger

    def grown_to(self, plan: Plan) -> "Design":
        """This design on a larger plan, which starts with the same runs."""
        return self._continued_by(_checked(replace(self, plan=plan)))

    def _continued_by(self, larger: "Design") -> "Design":
        """Keep the old points, even if this NumPy or SciPy would draw others from the seed."""
        draws = larger.plan.draw()
        for name, old in self.plan.draws.items():
            start = draws[name][tuple(map(slice, old.shape))]
            if self.replicates == 1 and not np.array_equal(start, old):
                warn(
                    "This version of NumPy or SciPy draws other points from the design's seed. The "
                    "old runs are kept and the new ones are valid, but the two are not balanced.",
                    DesignWarning,
                )
            start[:] = old
        larger = replace(larger, plan=larger.plan.with_draws(draws))
        return larger.with_first_runs(self.x) if "x" in vars(self) else larger

    def __repr__(self) -> str:
        settings = {**self.sizes, "replicates": self.replicates, **self._options, "seed": self.seed}
        listed = ", ".join(
            f"{name}={name_of(value) if callable(value) else repr(value)}"
            for name, value in settings.items()
        )
        return f"Design({self.method!r}, runs={self.runs}, {listed})"


def make_design(
    method: Method,
    problem: Problem,
    n: int | None,
    budget: int | None,
    replicates: int,
    seed: int,
    options: Mapping[str, Any],
) -> Design:
    if (n is None) == (budget is None):
        raise ValueError("Give exactly one of n (the base size) and budget (the most model runs).")
    replicates = whole_number("replicates", replicates, maximum=MOST_REPLICATES)
    request = Request(
        problem.varying,
        Streams(seed, range(replicates)),
        None if n is None else whole_number("n", n),
        None if budget is None else whole_number("budget", budget),
    )
    plan = method.plan(request, **options)
    return _checked(Design(method, plan, dict(options), problem, request.budget))


def _checked(design: Design) -> Design:
    drawing = design.runs + 2 * design.replicates * design.n * len(design.problem.names)
    inputs = len(design.problem.varying.names)
    estimating = design.runs * design.definition.memory.numbers_a_run(inputs, 1, design.replicates)
    require_memory(
        max(drawing, int(estimating)),
        f"A design of {design.runs:,} runs, with its outputs and the work on them,",
        "Ask for fewer runs.",
    )
    if design.gives_pairs:
        pairs = math.comb(len(design.problem.groups), 2)
        advice = "Group some inputs, or use a method without second order."
        require_memory(NUMBERS_A_PAIR * pairs, f"Working on {pairs:,} pairs of inputs", advice)
    return design

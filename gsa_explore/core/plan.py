"""The half of a method that says where to run the model."""

import functools
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import Any, Self

from gsa_explore.core.notes import Note
from gsa_explore.core.problem import Problem
from gsa_explore.core.seeds import Streams
from gsa_explore.support.arrays import Array
from gsa_explore.support.errors import SizeError


@dataclass(frozen=True)
class Request:
    """What the user asked of `sample`. Exactly one of `n` and `budget` is set."""

    problem: Problem
    streams: Streams
    n: int | None
    budget: int | None

    def most_rows(self, runs_per_row: int, smallest: int = 1, fixed: int = 0) -> int:
        """`n` if it was given, or else the largest n that the budget pays for.

        A replicate costs `fixed` runs, and `runs_per_row` more for each row.
        """
        if self.budget is None:
            assert self.n is not None
            return self.n
        least = (fixed + smallest * runs_per_row) * len(self.streams)
        if self.budget < least:
            raise SizeError(
                f"A budget of {self.budget:,} runs is too small for this design: "
                f"the smallest that works is {least:,} (n = {smallest:,})."
            )
        return (self.budget // len(self.streams) - fixed) // runs_per_row

    def refuse_groups(self) -> None:
        if len(self.problem.groups) < len(self.problem.names):
            raise SizeError(
                "This method varies inputs one by one, so it cannot give indices of groups. "
                "Use a pick-freeze method such as 'saltelli', or leave out the groups."
            )


@dataclass(frozen=True, eq=False)
class Plan(ABC):
    """Where to run the model, for one replicate after another. Points are drawn on first use."""

    problem: Problem
    streams: Streams
    n: int

    @property
    @abstractmethod
    def runs(self) -> int:
        """The runs of one replicate."""

    @abstractmethod
    def draw(self) -> dict[str, Array]:
        """Every random number of the plan, with replicates on the first axis."""

    @functools.cached_property
    def draws(self) -> dict[str, Array]:
        return self.draw()

    def with_draws(self, draws: dict[str, Array]) -> Self:
        """This plan on numbers drawn earlier, such as those of a stored study."""
        plan = replace(self)
        plan.__dict__["draws"] = draws
        return plan

    @abstractmethod
    def rows(self, start: int, stop: int) -> Array:
        """The inputs of these runs, in their own units."""

    @abstractmethod
    def parts(self) -> Array:
        """For each run of one replicate, the name of the matrix that it belongs to."""

    @property
    def sizes(self) -> dict[str, Any]:
        """What else the plan chose, beside n."""
        return {}

    @property
    def runs_per_row(self) -> int | None:
        """The consecutive runs that go together when one fails; None if none can be dropped."""
        return None

    @property
    def keeps_broken_rows(self) -> bool:
        """Whether a base row is of use without some of its runs."""
        return False

    def warnings(self) -> list[Note]:
        """Faults of these very points, which show before any run."""
        return []

    @property
    def parents(self) -> list[int]:
        """The places in a base row of the independent runs that the others are mixed from."""
        return []

    @property
    def extendable(self) -> bool:
        """Whether the same plan at a larger n starts with the same runs."""
        return False

    def with_budget(self, budget: int) -> Self | None:
        """A larger plan that starts with the same runs, if it has its own way to grow."""
        return None

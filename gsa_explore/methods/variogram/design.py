"""Stars: from each centre, a line of evenly spaced runs along every input.

Razavi and Gupta (2016). The runs of a star stay together: its centre, then each line without it.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from gsa_explore.core.plan import Plan, Request
from gsa_explore.core.samplers import Sampler, SamplerLike, sampler_named
from gsa_explore.support.arrays import Array
from gsa_explore.support.errors import SizeError, finite_number

FEWEST_STARS = 2


@dataclass(frozen=True, eq=False)
class StarPlan(Plan):
    sampler: Sampler
    levels: int  # the points of a line, the centre included: 1 / h

    @property
    def runs_per_row(self) -> int:
        return star_cost(len(self.problem.names), self.levels)

    @property
    def runs(self) -> int:
        return self.n * self.runs_per_row

    @property
    def sizes(self) -> dict[str, Any]:
        return {"h": 1 / self.levels}

    @property
    def extendable(self) -> bool:
        return self.sampler.extendable

    def draw(self) -> dict[str, Array]:
        return {"points": self.sampler.stacked(self.n, len(self.problem.names), self.streams)}

    def rows(self, start: int, stop: int) -> Array:
        """A line goes on from the centre in steps of h, and comes back in at 0 when it passes 1."""
        k, d = self.runs_per_row, len(self.problem.names)
        first_star = start // k
        centres = self.draws["points"].reshape(-1, 1, d)[first_star : (stop + k - 1) // k]
        steps = np.arange(self.levels)[:, None] / self.levels
        lines = self.problem.transform((centres + steps) % 1)  # (stars, levels, inputs)
        x = np.repeat(lines[:, :1], k, axis=1)
        moved = np.repeat(np.arange(d), self.levels - 1)
        x[:, np.arange(1, k), moved] = lines[:, 1:].swapaxes(1, 2).reshape(len(x), -1)
        return np.asfortranarray(x.reshape(-1, d)[start - first_star * k : stop - first_star * k])

    def along_lines(self, stars: slice) -> Array:
        """Where in a star each line's runs are, low to high: `(replicates, stars, d, levels)`."""
        centres = self.draws["points"][:, stars, :, None]
        steps = np.argsort((centres + np.arange(self.levels) / self.levels) % 1, axis=-1)
        before = np.arange(len(self.problem.names))[:, None] * (self.levels - 1)
        return np.where(steps == 0, 0, before + steps)

    def parts(self) -> Array:
        lines = np.repeat([f"line:{name}" for name in self.problem.names], self.levels - 1)
        return np.tile(["centre", *lines], self.n)


def star_cost(d: int, levels: int) -> int:
    return 1 + d * (levels - 1)


def plan(request: Request, *, sampler: SamplerLike = "lhs", h: float = 0.1) -> Plan:
    """`h` is the step along a line, in probability: for a uniform input, a share of its range."""
    request.refuse_groups()
    if not 0.001 <= finite_number("h", h) <= 0.25 or abs(round(1 / h) * h - 1) > 1e-9:
        raise ValueError(f"h must be 1/4, 1/5, 1/6 and so on down to 1/1000, as 0.1 is, not {h!r}.")
    d, levels, points = len(request.problem.names), round(1 / h), sampler_named(sampler)
    stars = request.most_rows(star_cost(d, levels), FEWEST_STARS)
    if stars < FEWEST_STARS:
        raise SizeError(f"One star is too few: the smallest n that works is {FEWEST_STARS}.")
    n = points.size(stars, d, round_down=request.n is None)
    return StarPlan(request.problem, request.streams, n, points, levels)

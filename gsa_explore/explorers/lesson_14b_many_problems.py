"""Lesson 14b."""

import functools
from typing import Any, ClassVar

import numpy as np

from gsa_explore import models
from gsa_explore.comparison.entries import MethodSpec
from gsa_explore.comparison.scores import SCORES
from gsa_explore.comparison.suite_standings import Standings
from gsa_explore.comparison.suites import compare_suite
from gsa_explore.explorers import controls
from gsa_explore.explorers.base import Explorer
from gsa_explore.plots import style
from gsa_explore.support.errors import listing

BUDGET = 1000
CONTESTANTS = {
    "Jansen": "saltelli",
    "Janon-Monod": "sal02",
    "Azzini-Rosati": "ia",
    "Glen-Isaacs": "glen-isaacs",
    "VARS": "vars",
}
RANKED_BY = ("mae", "kendall", "savage")


@functools.lru_cache(maxsize=16)
def _race(problems: int, seed: int) -> Standings:
    methods: list[MethodSpec] = [(name, {"label": label}) for label, name in CONTESTANTS.items()]
    settings: dict[str, Any] = {"sampler": "random", "h": 0.2, "level": None, "progress": False}
    suite = models.suite("puy", count=problems, rng=seed)
    return compare_suite(suite, methods, budgets=[BUDGET], rng=seed, **settings)


class HowManyProblems(Explorer):
    """Five estimators of the total indices on random problems: how far each is behind the leader.

    Parameters
    ----------
    problems : int
        The control "problems": 10, 20, 40, 80 or 160.
    by : str
        The control "score": "mae", "kendall" or "savage".
    seed : int
        Each seed gives another random draw.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> explorer = gsa.explorers.HowManyProblems(problems=10)
    """

    panels, is_slow = 1, True
    margins: ClassVar = {"left": 0.14, "top": 0.84}

    def make_controls(self) -> dict[str, Any]:
        return {
            "problems": controls.steps("problems", 10, [10, 20, 40, 80, 160]),
            "by": controls.menu("score", [(SCORES[by].label, by) for by in RANKED_BY], "mae"),
            "seed": controls.seed(),
        }

    def compute(self, problems: int, by: str, seed: int) -> tuple[Any, str, int]:
        return _race(problems, seed).ranking("total", by), by, problems

    def draw(self, data: tuple[Any, str, int]) -> str:
        (ranking, by, problems), (ax,) = data, self.axes
        leader, rows = ranking.method[0], ranking.set_index("method").loc[[*CONTESTANTS]]
        for place, (row, name) in enumerate(
            zip(rows.itertuples(), CONTESTANTS.values(), strict=True)
        ):
            look, is_behind = style.method_look(name), row.behind_low > 0
            ax.plot([row.behind_low, row.behind_high], [place] * 2, color=look.colour, lw=2)
            face = look.colour if is_behind else "white"
            ax.plot(row.behind, place, look.marker, color=look.colour, mfc=face, ms=10, mew=1.5)
        ax.plot([], [], "o", color="black", mfc="white", label="the leader, or tied with it")
        ax.plot([], [], "o", color="black", label="surely behind")
        ax.plot([0, 0], [-1, len(rows)], color="black", dashes=(2, 1), lw=1, zorder=1)
        ax.set_yticks(np.arange(len(rows)), rows.index)
        ax.set(
            ylim=(len(rows) - 0.5, -0.5), xlabel=f"behind the leader, in median {SCORES[by].label}"
        )
        style.legend(style.axes(ax), f"{problems} problems, a budget of {BUDGET:,} runs")
        tied = ranking.method[1:][ranking.behind_low[1:] <= 0].tolist()
        return (
            f"{leader} leads, with a median {SCORES[by].label} of {ranking[by][0]:.3g}. "
            f"Tied with it: {listing(tied) or 'none'}."
        )

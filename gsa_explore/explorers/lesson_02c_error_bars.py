"""Lesson 02c."""

from typing import Any

import numpy as np

from gsa_explore.comparison.repeats import compare
from gsa_explore.comparison.standings import Comparison
from gsa_explore.core.intervals import KINDS
from gsa_explore.explorers import controls
from gsa_explore.explorers.base import Explorer
from gsa_explore.explorers.lesson_02b_sampling_and_error_bars import SAMPLER_NAMES
from gsa_explore.plots import style

OTHER_SOBOL_NAMES = {
    "sobol-shuffled": "Sobol', shuffled",
    "sobol-shift": "Sobol', shifted",
    "sobol-owen": "Sobol', Owen's scrambling",
}
REPLICATES = 8


class IntervalCoverage(Explorer):
    """Many studies' 95% intervals for one first-order index, against its exact value.

    Parameters
    ----------
    sampler : str
        The control "sampler": "random", "lhs", "sobol", "sobol-shuffled", "sobol-shift" or
        "sobol-owen".
    n : int
        The control "rows n": steps from 8 to 1024.
    kind : str
        The control "interval": "asymptotic", "bootstrap", "replicates" or "walsh".
    model : str
        The control "model": "flood" or "Ishigami".
    seed : int
        Each seed gives another random draw.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> explorer = gsa.explorers.IntervalCoverage(sampler="random")
    """

    panels, is_slow = 1, True
    repeats = 200  # with 50, chance hides the difference between a coverage of 95% and of 85%

    def make_controls(self) -> dict[str, Any]:
        samplers = [(label, name) for name, label in (SAMPLER_NAMES | OTHER_SOBOL_NAMES).items()]
        return {
            "sampler": controls.menu("sampler", samplers, "random"),
            "n": controls.powers_of_two("rows n", 512, 8, 1024),
            "kind": controls.menu(
                "interval", [(kind.replace("walsh", "Walsh"), kind) for kind in KINDS], "asymptotic"
            ),
            "model": controls.menu("model", ["flood", "Ishigami"]),
            "seed": controls.seed(),
        }

    def compute(self, sampler: str, n: int, kind: str, model: str, seed: int) -> Comparison:
        replicates = REPLICATES if kind == "replicates" else 1
        if n < 2 * replicates:
            raise ValueError(f"{replicates} replicates need at least {2 * replicates} rows in all.")
        if kind == "walsh" and sampler != "sobol-shuffled":
            raise ValueError("The Walsh interval needs the sampler “Sobol', shuffled”.")
        f = controls.BENCHMARKS[model]()
        return compare(
            f,
            [("saltelli", {"sampler": sampler, "replicates": replicates})],
            budgets=[n * (len(f.problem.names) + 2)],
            repeats=self.repeats,
            rng=seed,
            kind=kind,
            progress=False,
        )

    def draw(self, data: Comparison) -> str:
        ax, trial = style.axes(self.axes[0]), data.trials[0]
        exact = data.exact_values("first")[0, 0]
        estimate, low, high = (
            part["first"][:, 0, 0] for part in (trial.estimates, trial.low, trial.high)
        )
        study, covers = np.arange(1, data.repeats + 1), (low <= exact) & (exact <= high)
        hit, miss = style.method_look("saltelli"), style.Look("black", "X", "-")
        for which, look, label, size in (covers, hit, "covers", 2.2), (~covers, miss, "misses", 5):
            x, colour = study[which], look.colour
            style.segments(ax, (x, x), (low[which], high[which]), color=colour, lw=size / 4)
            ax.plot(x, estimate[which], look.marker, color=colour, ms=size, label=label)
        ax.axhline(exact, color="black", ls="--", lw=1, label="exact")
        # One scale for each cost, so that samplers and kinds of interval can be compared by eye.
        reach = max(16 / trial.runs**0.5, 1.05 * np.nanmax(abs(np.array([low, high]) - exact)))
        ax.set_ylim(exact - reach, exact + reach)
        ax.set(xlim=(-1, data.repeats + 2), xlabel="study")
        ax.set(ylabel=f"first-order index of {data.names[0]}")
        style.legend(ax, f"{trial.runs:,} runs a study, {trial.interval}")
        return (
            f"{covers.sum()} of {data.repeats} intervals ({covers.mean():.0%}) cover the exact "
            f"value. On average they reach {np.mean(high - low) / 2:.3f} to each side. The "
            f"estimates have a standard deviation of {estimate.std(ddof=1):.3f}."
        )

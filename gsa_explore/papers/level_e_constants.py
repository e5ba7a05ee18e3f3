"""How much Level E's unconfirmed constants matter: each is halved, and doubled, in turn."""

import functools
import textwrap
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from gsa_explore.models import nuclear_waste
from gsa_explore.models.nuclear_waste import TIMES
from gsa_explore.papers import setting
from gsa_explore.papers.benchmarks import PRIME_POWER
from gsa_explore.papers.contests import ORDERS, Contest
from gsa_explore.papers.experiment import Experiment
from gsa_explore.papers.findings import Finding, Measured, Verdict, all_of, measured
from gsa_explore.papers.gilquin import SEED
from gsa_explore.papers.gilquin_level_e import (
    IDLE,
    KI,
    NAMES,
    T,
    at_its_highest,
    lead_of_v1_and_w,
    rep18b_studies,
)
from gsa_explore.papers.setting import ANY, Number, Setting
from gsa_explore.plots import canvas, style
from gsa_explore.support.arrays import Array
from gsa_explore.support.errors import listing

NUCLIDES = ("I", "Np", "U", "Th")
# By name: an argument of `level_e`, and the constant's place in it.
CONSTANTS: dict[str, tuple[str, Any]] = {
    **{f"inventory {name}": ("inventory", k) for k, name in enumerate(NUCLIDES)},
    **{f"dose factor {name}": ("dose_factor", k) for k, name in enumerate(NUCLIDES)},
    **{f"retention {name}": ("retention", k) for k, name in enumerate(NUCLIDES[1:])},
    **{f"dispersion {k + 1}": ("dispersion", k) for k in range(2)},
    "water drunk": ("water_drunk", ()),
}
OF_IODINE, OF_THE_CHAIN = ([NAMES.index(f"{r}{k}") for k in (1, 2)] for r in ("RI", "RC"))


def _changed(constant: str, factor: float) -> dict[str, Any]:
    argument, place = CONSTANTS[constant]
    values = np.array(getattr(nuclear_waste, argument.upper()), dtype=float)
    values[place] *= factor
    return {argument: values.tolist()}


def _handover(total: Array) -> float:
    """In thousands of years: when the chain's retentions overtake iodine's for good."""
    means = total.mean(axis=0)
    lead = means[:, OF_THE_CHAIN].sum(axis=1) - means[:, OF_IODINE].sum(axis=1)
    last = min(len(TIMES) - 2, np.flatnonzero(lead < 0).max(initial=0))
    around = slice(last, last + 2)
    return float(np.interp(0, lead[around], TIMES[around]) / 1000)


class Conclusion(NamedTuple):
    words: str
    axis: str
    measure: Callable[[Array, Array], Measured]  # of the first-order and the total estimates
    low: float  # it holds between these
    high: float


CONCLUSIONS = (
    Conclusion(
        "v1 and W have the largest totals",
        "their lead over\nthe third input",
        lambda first, total: lead_of_v1_and_w(total.mean(axis=1)),
        0,
        np.inf,
    ),
    Conclusion(
        "T and kI never matter",
        "their largest\ntotal",
        lambda first, total: at_its_highest(total[..., [T, KI]].reshape(len(total), -1)),
        -np.inf,
        IDLE,
    ),
    Conclusion(
        "single inputs explain under 0.25",
        "largest sum of\nfirst-order indices",
        lambda first, total: at_its_highest(first.sum(axis=2)),
        -np.inf,
        0.25,
    ),
    Conclusion(
        "the chain takes over between 100K and 200K years",
        "when it does\n(K years)",
        lambda first, total: measured(_handover, total),
        100,
        200,
    ),
)


class Constants(Experiment):
    """Four conclusions about Level E, with each unconfirmed constant divided and multiplied."""

    name = "level-e-constants"
    claim = "These four conclusions do not depend on the unconfirmed constants."
    is_ours = misleads_in_class = True
    stored_as = "level-e-constants"
    settings = (
        Setting(
            "constant",
            "constant",
            "The one that is changed, or each in turn.",
            "each",
            ("each", *CONSTANTS),
            is_ours=True,
        ),
        Number(
            "factor",
            "factor",
            "What a constant is divided and multiplied by.",
            2,
            (1.25, 1.5, 2, 4),
            is_ours=True,
            low=1.01,
            high=4,
            rule=ANY,
        ),
        Number(
            "q",
            "levels q",
            help="The levels of each input. A study has 14q² runs.",
            printed=127,
            choices=(11, 16, 23, 31, 127),
            in_class=11,
            is_ours=True,
            low=11,
            high=256,
            rule=PRIME_POWER,
            is_size=True,
        ),
        setting.repeats(8, 5, choices=(5, 8), is_ours=True),
        setting.seed(SEED),
    )

    @functools.cached_property
    def _constants(self) -> list[str]:
        return list(CONSTANTS) if self.chosen.constant == "each" else [self.chosen.constant]

    @property
    def _variants(self) -> list[tuple[str, float]]:
        factors = 1 / self.chosen.factor, self.chosen.factor
        return [("none", 1), *((name, f) for name in self._constants for f in factors)]

    def contests(self) -> list[Contest]:
        """They share one seed, so that differences come from the constants and not from luck."""
        changes = [{}, *(_changed(*variant) for variant in self._variants[1:])]
        return [rep18b_studies(self.chosen, "level_e", ORDERS, **each) for each in changes]

    def tabulate(self) -> pd.DataFrame:
        rows = []
        for variant, comparison in zip(self._variants, self.results, strict=True):
            for each in CONCLUSIONS:
                found = each.measure(*(comparison.trials[0].estimates[o] for o in ORDERS))
                rows.append((*variant, each.words, *found, found.between(each.low, each.high)))
        columns = ["constant", "factor", "conclusion", "value", "low", "high", "holds"]
        return pd.DataFrame(rows, columns=columns)

    def draw(self) -> Figure:
        names, factor = self._constants, self.chosen.factor
        figure, panels = canvas.new_figure(
            1, len(CONCLUSIONS), height=2.4 + 0.24 * max(len(names), 6)
        )
        looks = {
            f"divided by {factor}": ("v", style.BLUE, -0.16),
            f"times {factor}": ("^", style.RED, 0.16),
        }
        for ax, conclusion in zip(panels, CONCLUSIONS, strict=True):
            rows = self.table[self.table.conclusion == conclusion.words]
            ax.axvline(rows.value.iloc[0], color="black", ls="--", lw=1, label="with our constants")
            for k, (label, (marker, colour, shift)) in enumerate(looks.items()):
                own, y = rows.iloc[1 + k :: 2], np.arange(len(names)) + shift
                style.segments(ax, (own.low, own.high), (y, y), color=colour, lw=0.8)
                ax.plot(own.value, y, marker, color=colour, ms=5, label=label)
            limits = [end for end in (conclusion.low, conclusion.high) if np.isfinite(end)]
            left, right = min(*ax.get_xlim(), *limits), max(*ax.get_xlim(), *limits)
            left, right = left - (right - left) / 20, right + (right - left) / 20
            safe = np.clip([conclusion.low, conclusion.high], left, right)
            ax.axvspan(*safe, color=style.mixed(style.GREEN, "white", 0.85), zorder=0, lw=0)
            style.axes(ax).set(
                xlim=(left, right), ylim=(len(names) - 0.4, -0.6), xlabel=conclusion.axis
            )
            ax.set_yticks(range(len(names)), names if ax is panels[0] else [])
            ax.locator_params("x", nbins=3)
            style.heading(ax, textwrap.fill(conclusion.words, 22))
        style.legend_above_all(
            figure, ax, "A conclusion holds in its green band. Lines are 95% intervals."
        )
        return figure

    def judge(self) -> Finding:
        verdicts: list[Verdict] = []
        parts = []
        for words, rows in self.table.groupby("conclusion", sort=False):
            verdicts.append(all_of(*rows.holds))
            against = [
                f"{r.constant} × {r.factor:.3g}" for r in rows.itertuples() if r.holds is False
            ]
            outcome = {
                True: "survives every change",
                False: f"fails with {listing(against, 3)}",
                None: f"is too close to tell in {rows.holds.isna().sum()} of {len(rows)} cases",
            }
            parts.append(f"“{words}” {outcome[verdicts[-1]]}")
        return Finding("; ".join(parts), all_of(*verdicts))

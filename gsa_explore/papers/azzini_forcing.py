"""Azzini, Mara and Rosati (2021), section 4: one study of the radiative forcing model."""

import functools

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gsa_explore import models, plots
from gsa_explore.analysis import analyze
from gsa_explore.core.indices import Indices
from gsa_explore.models.sulfate_forcing import FRACTION_RULES
from gsa_explore.papers import setting
from gsa_explore.papers.azzini import SEED
from gsa_explore.papers.contests import ORDERS
from gsa_explore.papers.experiment import Experiment
from gsa_explore.papers.findings import ROUNDING, Finding
from gsa_explore.papers.setting import Number, Setting
from gsa_explore.plots import canvas, style
from gsa_explore.results.result import Result
from gsa_explore.support.arrays import Array
from gsa_explore.support.errors import listing

# Table 1 as printed: S and the half-width of its 95% interval, then the same for ST.
PRINTED_TABLE = {
    "T": (0.13, 0.04, 0.23, 0.06),
    "1-Ac": (0.009, 0.003, 0.02, 0.006),
    "1-Rs": (0.03, 0.02, 0.06, 0.02),
    "beta": (0.07, 0.03, 0.14, 0.04),
    "psi_e": (0.12, 0.04, 0.23, 0.05),
    "f_psi": (0.03, 0.02, 0.06, 0.03),
    "Q": (0.02, 0.01, 0.04, 0.03),
    "Y": (0.15, 0.05, 0.27, 0.07),
    "L": (0.16, 0.06, 0.29, 0.09),
}
NEGLIGIBLE = 0.05  # the paper's limit
SETTLED_AFTER = 0.73  # of the rows: the paper's 730 of 1,000
LEADERS = 4
STEPS = 100


class _Forcing(Experiment):
    settings = (
        Number(
            "n",
            "rows n",
            "The rows of each Latin hypercube.",
            1000,
            (100, 300, 1000, 3000, 10_000, 30_000),
            low=20,
            high=200_000,
            is_size=True,
        ),
        Setting(
            "method",
            "estimator",
            "The pick-freeze estimator.",
            "ia",
            ("ia", "saltelli", "sobol-saltelli", "sal02", "martinez", "owen"),
        ),
        Setting(
            "fractions",
            "fractions above 1",
            "Whether such impossible values are kept (lognormal), drawn again or set to 1.",
            "lognormal",
            FRACTION_RULES,
        ),
        setting.seed(SEED),
    )

    @functools.cached_property
    def model(self) -> models.Benchmark:
        return models.radiative_forcing(self.chosen.fractions)

    @property
    def exact(self) -> Indices:
        assert self.model.exact is not None
        return self.model.exact

    @functools.cached_property
    def result(self) -> Result:
        c = self.chosen
        return analyze(self.model, method=c.method, n=c.n, sampler="lhs", rng=c.rng, progress=False)

    @property
    def runs(self) -> int:
        return self.result.runs


class Figure7(_Forcing):
    """Running estimates of the radiative forcing model's indices, as the rows accumulate."""

    name = "azzini-fig7"
    claim = "The estimates have settled once 73% of the rows are in: 730 of the paper's 1,000."

    def tabulate(self) -> pd.DataFrame:
        sizes = np.unique(np.linspace(0, self.chosen.n, STEPS + 1).round().clip(min=10))
        steps = self.result.convergence(sizes.tolist())
        tables = [step.to_frame().assign(n=step.n, runs=step.runs) for step in steps]
        return pd.concat(tables, ignore_index=True).drop(columns="output")

    def _curves(self, order: str) -> pd.DataFrame:
        rows = self.table[self.table.order == order]
        return rows.pivot(index="runs", columns="input", values="estimate")[list(self.result.names)]

    def draw(self) -> Figure:
        figure, panels = canvas.new_figure(1, 2, height=4.6)
        for ax, order in zip(panels, ORDERS, strict=True):
            _draw_curves(style.axes(ax), self._curves(order), self.exact.listed(order))
            ax.set(xlabel="model runs", ylabel=style.order_label(order))
            style.heading(ax, f"{self.result.method}; the dashed lines are the exact values")
        return figure

    def judge(self) -> Finding:
        curves = pd.concat({order: self._curves(order) for order in ORDERS}, axis=1)
        late = curves[curves.index >= SETTLED_AFTER * self.runs]
        moves = late.max() - late.min()
        errors = abs(curves.iloc[-1] - np.concatenate([self.exact.listed(o) for o in ORDERS]))
        return Finding(
            f"From {late.index[0]:,} runs to {self.runs:,}, the estimate that moves most is the "
            f"{' index of '.join(moves.idxmax()).replace('first', 'first-order')}, by "
            f"{moves.max():.3f}, where we allow {NEGLIGIBLE}",
            bool(moves.max() < NEGLIGIBLE),
            f"at the end, the largest error is {errors.max():.3f}",
        )


def _draw_curves(ax: Axes, curves: pd.DataFrame, exact: Array) -> None:
    """Each with its name at its end, and its exact value in its colour."""
    end, final = curves.index[-1], curves.iloc[-1].to_numpy()
    later = curves.iloc[len(curves) // 10 :].to_numpy()  # the first few are wild
    bottom, top = min(0, later.min()), 1.08 * max(later.max(), exact.max())
    places = _kept_apart(final, (top - bottom) / 18)
    for k, name in enumerate(curves):
        colour = style.series_look(k).colour
        ax.plot(curves.index, curves[name], color=colour, lw=1.4)
        # Two inputs tie, so their dashes take turns.
        ax.plot([0, end], [exact[k]] * 2, color=colour, lw=1, ls=(4 * (k % 2), (3, 5)))
        ax.plot([end, 1.06 * end], [final[k], places[k]], color=colour, lw=0.6, clip_on=False)
        ink = style.mixed(colour, "black", 0.25)
        ax.text(1.07 * end, places[k], name, color=ink, va="center", fontsize=9)
    ax.set(xlim=(0, end), ylim=(bottom, max(top, places.max())))
    ax.locator_params("x", nbins=4)
    ax.xaxis.set_major_formatter(style.plain_number)


def _kept_apart(heights: Array, gap: float) -> Array:
    """The same heights, raised as little as leaves `gap` between neighbours."""
    rising, steps = np.argsort(heights), gap * np.arange(len(heights))
    places = np.empty(len(heights))
    places[rising] = np.maximum.accumulate(heights[rising] - steps) + steps
    return places


class Table1(_Forcing):
    """The radiative forcing model's indices: one study's, the printed and the exact ones."""

    name = "azzini-table1"
    claim = "L, Y, T and psi_e lead, and the exact indices rank as printed, up to near ties."

    def tabulate(self) -> pd.DataFrame:
        table = self.result.to_frame().drop(columns="output")
        printed = np.array(list(PRINTED_TABLE.values())).T
        table["printed"], table["printed_half_width"] = printed[::2].ravel(), printed[1::2].ravel()
        table["exact"] = np.concatenate([self.exact.listed(order) for order in ORDERS])
        return table

    def draw(self) -> Figure:
        figure, (ax,) = canvas.new_figure(height=4)
        plots.indices(self.result, exact=self.exact, ax=ax)
        x = np.add.outer([-0.19, 0.19], np.arange(9)).ravel() + 0.1
        look = {"color": style.ORANGE, "mec": "black", "ms": 5, "zorder": 5}
        ax.plot(x, self.table.printed, "D", label="printed", **look)  # type: ignore[arg-type]
        style.legend(ax, f"Radiative forcing: {self.result.method}, {self.runs:,} runs", columns=5)
        return figure

    def judge(self) -> Finding:
        """The exact values decide whether it is false, and the study whether it can be seen."""
        first, total = (self.table[self.table.order == o].set_index("input") for o in ORDERS)
        printed, exact = (
            np.subtract.outer(*[first[c].to_numpy()] * 2) for c in ("printed", "exact")
        )
        reversals = np.where(printed > 0, -exact, 0)
        found, expected, truly = (
            first[column].nlargest(LEADERS) for column in ("estimate", "printed", "exact")
        )
        evidence = (
            f"This study's largest first-order indices are {_ranked(found)}, and the exact ones "
            f"{_ranked(truly)}"
        )
        if reversals.max() > ROUNDING:
            higher, lower = first.index[list(np.unravel_index(reversals.argmax(), printed.shape))]
            return Finding(evidence, False, f"{lower} is now ahead of {higher}")
        count = int((total.exact > NEGLIGIBLE).sum())
        aside = f"{count} exact totals exceed {NEGLIGIBLE}, where its text counts 8"
        return Finding(evidence, set(found.index) == set(expected.index) or None, aside)


def _ranked(values: pd.Series) -> str:
    return listing([f"{name} {value:.2f}" for name, value in values.items()])

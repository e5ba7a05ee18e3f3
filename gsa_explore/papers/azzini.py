"""Azzini, Mara and Rosati (2021), "Comparison of two sets of Monte Carlo estimators": section 3."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, ClassVar

import numpy as np
import pandas as pd
import scipy
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gsa_explore import plots
from gsa_explore.comparison.standings import Comparison
from gsa_explore.core.samplers import SAMPLERS
from gsa_explore.papers import setting
from gsa_explore.papers.benchmarks import (
    USUAL,
    InputSetting,
    Model,
    ModelSetting,
    input_names,
    shifted,
)
from gsa_explore.papers.contests import ORDERS, Contest
from gsa_explore.papers.experiment import Experiment
from gsa_explore.papers.findings import (
    ROUNDING,
    Finding,
    Measured,
    all_of,
    positive,
    ratio,
    spread,
)
from gsa_explore.papers.setting import ANY, Number, Setting, Settings, printed_as
from gsa_explore.plots import canvas, style
from gsa_explore.support.arrays import Array
from gsa_explore.support.errors import listing

SEED = 2021
REPEATS = 100

MODEL = ModelSetting(printed="ishigami", choices=USUAL)
ROWS = Number(
    "n",
    "rows n",
    "The rows of IA's base samples. Its rival gets twice as many, which costs about the same.",
    64,
    tuple(2**k for k in range(13)),
    low=1,
    high=2**22,
    is_size=True,
)
SAMPLER = Setting("sampler", "sampler", "How the rows are placed.", "lhs", tuple(SAMPLERS))
RIVAL = Setting(
    "rival",
    "IA's rival",
    "The other estimator. The paper's is not centred; saltelli is the same formula, centred.",
    "sobol-saltelli",
    ("sobol-saltelli", "saltelli", "sal02"),
)
SHIFT = Number(
    "f0",
    "constant f0",
    "A constant that is added to every output. It changes no exact index.",
    0,
    (-100, -30, -10, -3.5, 0, 3, 10, 30, 100),
    low=-(10**6),
    high=10**6,
    rule=ANY,
)
DRAWS = (setting.repeats(REPEATS), setting.seed(SEED))


def ia_and_rival(
    model: Model, n: int, rival: str, repeats: int, rng: int, **options: Any
) -> Contest:
    """The paper's experiment: IA on n Latin hypercube rows, and its rival on 2n."""
    methods = [(rival, {"n": 2 * n, "label": rival}), ("ia", {"n": n, "label": "ia"})]
    budget = 2 * n * (len(input_names(model)) + 2)
    return Contest(
        model, methods, [budget], repeats, rng, {"sampler": "lhs", "level": None} | options
    )


def contest(
    model: Model,
    n: int,
    *,
    rival: str = RIVAL.printed,
    repeats: int = REPEATS,
    seed: int = SEED,
    **options: Any,
) -> Comparison:
    return ia_and_rival(model, n, rival, repeats, seed, **options).run()


def draw_both_orders(panels: Sequence[Axes], comparison: Comparison) -> None:
    for ax, order in zip(panels, ORDERS, strict=True):
        plots.boxplots(comparison, order=order, ax=ax)


def draw_first_against_total(ax: Axes, comparison: Comparison, column: int) -> None:
    name = style.literal(comparison.names[column])
    for trial in comparison.trials:
        colour, marker, _ = style.method_look(trial.method)
        first, total = (trial.estimates[order][:, 0, column] for order in ORDERS)
        label = f"{trial.label}, {trial.runs:,} runs"
        ax.plot(total, first, marker, color=colour, mfc="none", ms=4, label=label)
    first, total = (comparison.exact_values(order)[0, column] for order in ORDERS)
    if not np.isnan(first + total):
        ax.plot(total, first, "+", color="black", ms=14, mew=2, label="exact")
    _diagonal(ax, label="first = total")
    style.axes(ax).set(xlabel=f"total index of {name}", ylabel=f"first-order index of {name}")
    style.legend(ax, columns=2)


def _diagonal(ax: Axes, label: str = "") -> None:
    middle = float(np.mean(ax.get_xlim()))
    ax.axline((middle, middle), slope=1, color=style.GREY, lw=1, zorder=0, label=label)


def _estimates(comparison: Comparison, order: str | None = None) -> pd.DataFrame:
    table = comparison.to_frame().drop(columns=["budget", "output"]).dropna(axis=1, how="all")
    return table if order is None else table[table["order"] == order].reset_index(drop=True)


def _scatter_ratio(comparison: Comparison, order: str, inputs: Any = slice(None)) -> Measured:
    """IA's standard deviation over its rival's."""
    rival, ia = (trial.estimates[order][:, 0, inputs] for trial in comparison.trials)
    return ratio(spread, ia, rival)


class Figure1(Experiment):
    """Boxplots of first-order and total estimates, by IA and by its rival."""

    name = "azzini-fig1"
    claim = "At about equal cost, IA's first-order estimates are less scattered than its rival's."
    settings: ClassVar[Settings] = (MODEL, SHIFT, ROWS, SAMPLER, RIVAL, *DRAWS)

    def contests(self) -> list[Contest]:
        return [self._shifted_by(self.chosen.f0)]

    def _shifted_by(self, f0: float) -> Contest:
        c = self.chosen
        return ia_and_rival(shifted(c.model, f0), c.n, c.rival, c.repeats, c.rng, sampler=c.sampler)

    def tabulate(self) -> pd.DataFrame:
        return _estimates(self.results[0])

    def draw(self) -> Figure:
        figure, panels = canvas.new_figure(1, 2)
        draw_both_orders(panels, self.results[0])
        figure.suptitle(f"{style.literal(self.model.name)}, f0 = {self.chosen.f0}", fontsize=11)
        return figure

    def judge(self) -> Finding:
        found, (rival, ia) = _scatter_ratio(self.results[0], "first"), self.results[0].trials
        return Finding(
            f"IA's first-order estimates, from {ia.runs:,} runs, scatter {found.text(' times')} "
            f"as much as those of {rival.label}, from {rival.runs:,}",
            found.below(1),
        )


class Figure2(Experiment):
    """One input's first-order estimates against its totals, over repeats and in tiny studies."""

    name = "azzini-fig2"
    claim = "The input is additive, so IA's first-order and total estimates are equal, at any n."
    settings = (
        MODEL,
        InputSetting("input", "input", "The input that is shown.", "x2", ("x1", "x2", "x3")),
        ROWS,
        SAMPLER,
        *DRAWS,
    )

    def contests(self) -> list[Contest]:
        c = self.chosen
        tiny = (1, 2, 4, 8) if SAMPLERS[c.sampler].is_sobol else range(1, 11)
        return [
            ia_and_rival(c.model, n, RIVAL.printed, repeats, c.rng, sampler=c.sampler)
            for n, repeats in [(c.n, c.repeats), *((n, 1) for n in tiny)]
        ]

    def tabulate(self) -> pd.DataFrame:
        table = pd.concat(map(_estimates, self.results), ignore_index=True)
        return table[table["input"] == self.chosen.input].reset_index(drop=True)

    def draw(self) -> Figure:
        main, *tiny = self.results
        column = main.names.index(self.chosen.input)
        figure, (left, right) = canvas.new_figure(1, 2, height=4)
        draw_first_against_total(left, main, column)
        for trials in zip(*(each.trials for each in tiny), strict=True):
            first, total = ([t.estimates[order][0, 0, column] for t in trials] for order in ORDERS)
            colour, marker, _ = style.method_look(trials[0].method)
            label = f"{trials[0].method}, {trials[0].runs} to {trials[-1].runs} runs"
            right.plot(total, first, marker, color=colour, mfc="none", label=label)
        _diagonal(right)
        style.axes(right).set(xlabel=left.get_xlabel(), ylabel=left.get_ylabel())
        style.legend(right, f"One study at each of {len(tiny)} sizes, from n = 1", columns=1)
        return figure

    def judge(self) -> Finding:
        def gaps(method: str) -> Array:
            own = self.table[self.table.method == method]
            first, total = (own[own.order == order].estimate.to_numpy() for order in ORDERS)
            return np.asarray(total - first)[np.isfinite(total - first)]

        ours, theirs, name = gaps("ia"), gaps(RIVAL.printed), self.chosen.input
        equal = int(np.sum(abs(ours) < ROUNDING))
        holds = equal == len(ours)
        return Finding(
            f"IA's two estimates of {name} are equal in {equal} of {len(ours)} studies, and its "
            f"first order is above its total in {np.sum(ours < -ROUNDING)}, against "
            f"{np.sum(theirs < -ROUNDING)} for {RIVAL.printed}",
            holds,
            "" if holds else f"{name} interacts, so it is not additive as the paper's input is",
        )


class Figure3(Figure1):
    """The same boxplots, with a constant added to the output."""

    name = "azzini-fig3"
    claim = "The constant widens the rival's first-order estimates, and not IA's."
    settings = printed_as(Figure1.settings, f0=100)

    def contests(self) -> list[Contest]:
        return [self._shifted_by(f0) for f0 in dict.fromkeys([self.chosen.f0, 0])]

    def judge(self) -> Finding:
        with_it, without = self.results[0], self.results[-1]
        rival, ia = (
            ratio(spread, one.estimates["first"], other.estimates["first"])
            for one, other in zip(with_it.trials, without.trials, strict=True)
        )
        return Finding(
            f"With f0 = {self.chosen.f0}, the first-order estimates of {self.chosen.rival} scatter "
            f"{rival.text(' times')} as much as with no constant, and IA's {ia.text(' times')}",
            all_of(rival.above(1), ia.between(0.99, 1.01)),
            but=self._error_in_the_text(),
        )

    def _error_in_the_text(self) -> str:
        if self.changes.keys() & {"model", "rival", "sampler"}:
            return ""
        found = _scatter_ratio(self.results[0], "total", [0, 1])
        if not found.below(1):
            return ""
        return (
            "its text also says that IA's totals are no better for x1 and x2, and they are: "
            f"they scatter {found.text(' times')} as much as the rival's"
        )


class _OnTheHardModel(Experiment):
    stored_as = "azzini-g-function"
    settings = (
        replace(MODEL, printed="azzini_g_function", choices=("azzini_g_function", *USUAL)),
        replace(
            ROWS, printed=2**20, in_class=2**12, low=4, choices=(16, 64, 256, 1024, 4096, 2**20)
        ),
        SAMPLER,
        setting.repeats(REPEATS, low=2),
        setting.seed(SEED),
    )
    order = "total"

    def contests(self) -> list[Contest]:
        c = self.chosen
        options = {"sampler": c.sampler, "level": 0.95, "kind": "asymptotic"}
        return [ia_and_rival(c.model, c.n, RIVAL.printed, c.repeats, c.rng, **options)]

    def tabulate(self) -> pd.DataFrame:
        return _estimates(self.results[0], self.order)

    def draw(self) -> Figure:
        figure, (ax,) = canvas.new_figure(height=4.2)
        plots.boxplots(self.results[0], order=self.order, ax=ax)
        return figure

    def _at_both_ends(self) -> tuple[Measured, Measured, str]:
        """IA's scatter over its rival's, for the largest indices and for the smallest.

        The paper speaks of four inputs and of three, among ten.
        """
        (comparison,) = self.results
        sizes = comparison.exact_values(self.order)[0]
        if np.isnan(sizes).any():
            sizes = comparison.trial("ia").estimates[self.order].mean(axis=(0, 1))
        ranking = np.argsort(-sizes.round(12), kind="stable")
        ends = ranking[: round(0.4 * len(sizes))], ranking[-round(0.3 * len(sizes)) :]
        large, small = (_scatter_ratio(comparison, self.order, end) for end in ends)
        leaders, laggards = (listing([comparison.names[k] for k in end], 4) for end in ends)
        sentence = (
            f"IA's estimates scatter {large.text(' times')} as much as its rival's for the largest "
            f"{self.order}-order indices ({leaders}), and {small.text(' times')} for the smallest "
            f"({laggards})"
        )
        return large, small, sentence


class Figure4(_OnTheHardModel):
    """Boxplots of each input's total index, by IA and by Sobol-Saltelli."""

    name = "azzini-fig4"
    claim = "For the largest total indices, IA's estimates are the less scattered."

    def judge(self) -> Finding:
        large, _, sentence = self._at_both_ends()
        return Finding(sentence, large.below(1))


class Figure5(_OnTheHardModel):
    """The variance of IA's total against Sobol-Saltelli's: by formula, and over repeats."""

    name = "azzini-fig5"
    claim = "One study's asymptotic variance matches the variance that is measured over repeats."

    def tabulate(self) -> pd.DataFrame:
        table = super().tabulate()
        standard_error = (table.high - table.low) / 2 / scipy.special.ndtri(0.975)
        table["asymptotic_variance"] = standard_error**2
        table["empirical_variance"] = table.groupby(["method", "input"]).estimate.transform("var")
        return table.drop(columns=["low", "high"])

    def draw(self) -> Figure:
        table, rival = self.table, RIVAL.printed
        figure, panels = canvas.new_figure(1, 2, height=4.8)
        columns = ["asymptotic_variance", "empirical_variance"]
        variances = table[columns].to_numpy()
        ends = variances[variances > 0].min() / 2, np.nanmax(variances) * 2
        runs = table.groupby("method").runs.first()
        for ax, column in zip(panels, columns, strict=True):
            for k, (name, rows) in enumerate(table.groupby("input", sort=False)):
                x, y = (rows.loc[rows.method == each, column] for each in (rival, "ia"))
                colour, marker, _ = style.series_look(k)
                size, fill = (3, "none") if ax is panels[0] else (7, colour)
                label = style.literal(style.shortened(str(name))) if k < 14 else ""
                ax.plot(x, y, marker, color=colour, ms=size, mfc=fill, mew=0.6, label=label)
            ax.plot(ends, ends, color="black", lw=0.8, label="equal")
            style.axes(ax).set(
                xscale="log",
                yscale="log",
                xlim=ends,
                ylim=ends,
                xlabel=f"variance, {rival} ({runs[rival]:,} runs)",
                ylabel=f"variance, ia ({runs['ia']:,} runs)",
            )
            for which in "xy":
                style.log_axis(ax, which)
        style.heading(panels[0], "Asymptotic formula: a point for each repeat")
        style.legend(panels[1], f"Measured over the {self.chosen.repeats} repeats", beside=True)
        return figure

    def judge(self) -> Finding:
        by_repeat = self.table.pivot(index="repeat", columns=["method", "input"])
        formula, estimates = (by_repeat[c].to_numpy() for c in ("asymptotic_variance", "estimate"))
        varies = estimates.std(axis=0) > ROUNDING  # an idle input's total is exactly zero

        def typical(formula: Array, estimates: Array) -> float:
            return float(np.exp(np.log(formula / estimates.var(axis=0, ddof=1)).mean()))

        found = positive(typical, formula[:, varies], estimates[:, varies])
        large, *_ = self._at_both_ends()
        return Finding(
            f"A typical study's formula gives {found.text(' times')} the measured variance, and "
            f"for the largest totals IA's variance is {large.value**2:.2g} times its rival's",
            found.alike(),
        )


class Figure6(_OnTheHardModel):
    """Boxplots of each input's first-order index, by IA and by Sobol-Saltelli."""

    name = "azzini-fig6"
    claim = "IA scatters more for the largest first-order indices, and less for the smallest."
    order = "first"

    def judge(self) -> Finding:
        large, small, sentence = self._at_both_ends()
        return Finding(sentence, all_of(large.above(1), small.below(1)))

"""Gilquin and others, section 4.2: rep18b against sal02, on three inputs and on fifty."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from gsa_explore.comparison.standings import Comparison
from gsa_explore.papers import setting
from gsa_explore.papers.benchmarks import USUAL, Levels, ModelSetting, SeveralLevels, input_names
from gsa_explore.papers.contests import ORDERS, Contest
from gsa_explore.papers.experiment import Experiment
from gsa_explore.papers.findings import Finding, Measured, all_of, ratio, root_mean_square
from gsa_explore.papers.gilquin import (
    DRAWS,
    KAPPA,
    RESAMPLES,
    SEED,
    draw_mean_intervals,
    length_ratio,
    mean_intervals,
    pairings,
    trials_of,
)
from gsa_explore.plots import canvas, style
from gsa_explore.plots.boxes import grouped_boxes
from gsa_explore.support.arrays import Array

METHODS = ("rep18b", "sal02")
COST = "A study of d inputs has q²(d + 2) runs."


def _contest(chosen: Any, levels: tuple[int, ...], **options: Any) -> Contest:
    methods = [
        ("rep18b", {"kappa": pairings(chosen.kappa), "label": "rep18b"}),
        ("sal02", {"sampler": "random", "label": "sal02"}),
    ]
    budgets = [q**2 * (len(input_names(chosen.model)) + 2) for q in levels]
    return Contest(chosen.model, methods, budgets, chosen.repeats, chosen.rng, options)


def _errors(comparison: Comparison, method: str, order: str) -> Array:
    """`(repeats, budgets, inputs)`."""
    estimates = np.hstack([trial.estimates[order] for trial in trials_of(comparison, method)])
    return np.asarray(estimates - comparison.exact_values(order))


def _error_ratio(comparison: Comparison, order: str) -> Measured:
    return ratio(root_mean_square, *(_errors(comparison, method, order) for method in METHODS))


class Figure3(Experiment):
    """Absolute errors of rep18b and sal02 against the cost, for first-order and total indices."""

    name = "gilquin-fig3"
    claim = "rep18b has the smaller error on first-order indices, and about the same on totals."
    stored_as = "gilquin-totals"
    settings = (
        ModelSetting(printed="ishigami", choices=USUAL, needs=ORDERS),
        SeveralLevels(
            help=f"The levels of each input, for each size of study. {COST}",
            printed=(9, 13, 17, 23, 27, 31),
            choices=((9, 13, 17, 23, 27, 31), (3, 4, 5, 7), (9, 11, 13), (31, 43, 53)),
            most=8,
        ),
        KAPPA,
        *DRAWS,
    )

    def contests(self) -> list[Contest]:
        return [_contest(self.chosen, self.chosen.q, level=None)]

    def tabulate(self) -> pd.DataFrame:
        table = self.results[0].to_frame()
        table = table.assign(error=abs(table.estimate - table.exact))
        return table.drop(columns=["budget", "output", "low", "high"])

    def draw(self) -> Figure:
        (comparison,) = self.results
        # Of many inputs: that with the largest first-order index, a middling one and the smallest.
        ranking = np.argsort(-comparison.exact_values("first")[0].round(12), kind="stable")
        shown = np.unique(ranking[[0, len(ranking) // 2, -1]])
        runs = [str(trial.runs) for trial in trials_of(comparison, "rep18b")]
        figure, panels = canvas.new_figure(len(shown), 2, height=1 + 2.2 * len(shown))
        for k, ax in enumerate(panels):
            column, order = shown[k // 2], ORDERS[k % 2]
            series = {
                each: (abs(_errors(comparison, each, order))[..., column], style.method_look(each))
                for each in METHODS
            }
            grouped_boxes(style.axes(ax), series, runs)
            ax.set(xlabel="model runs" if column == shown[-1] else "", ylabel="absolute error")
            ax.set_ylim(0, None)
            name = style.literal(style.shortened(comparison.names[column]))
            style.legend(ax, f"{style.order_label(order)} of {name}, {comparison.repeats} repeats")
        return figure

    def judge(self) -> Finding:
        first, total = (_error_ratio(self.results[0], order) for order in ORDERS)
        return Finding(
            f"Over all inputs and sizes, rep18b's error is {first.text(' times')} sal02's on "
            f"first-order indices, and {total.text(' times')} on totals",
            all_of(first.below(1), total.alike()),
        )


class _ManyInputs(Experiment):
    stored_as = "gilquin-morokoff"
    misleads_in_class = True  # in one study all of sal02's estimates err together, as if biased
    settings = (
        ModelSetting(
            printed="morokoff",
            choices=(
                "morokoff",
                "morokoff_25",
                "morokoff_10",
                "morokoff_5",
                "forty_inputs",
                *USUAL,
            ),
            needs=ORDERS,
        ),
        Levels(
            help=f"The levels of each input. {COST}",
            printed=53,
            choices=(5, 9, 13, 25, 31, 49, 53, 64, 71),
        ),
        KAPPA,
        RESAMPLES,
        setting.repeats(100, 5, choices=(1, 5, 10, 100)),
        setting.seed(SEED),
    )
    order: str

    def contests(self) -> list[Contest]:
        c = self.chosen
        return [_contest(c, (c.q,), kind="bootstrap", resamples=c.resamples)]

    def tabulate(self) -> pd.DataFrame:
        table = mean_intervals(self.results[0])
        return table[table.order == self.order].reset_index(drop=True)

    def draw(self) -> Figure:
        figure, (ax,) = canvas.new_figure(height=4.4)
        draw_mean_intervals(ax, self.table)
        if self.chosen.model == "morokoff":
            ticks = [0, 4, 10, 18, 30, 49]
            ax.set_xticks(ticks, [self.results[0].names[k] for k in ticks], rotation=0)
            ax.set_xlabel(
                "input (alpha is 2 from x1, 5 from x5, 6 from x11, 8 from x19, 10 from x31)"
            )
        repeats = self.chosen.repeats
        studies = "one study" if repeats == 1 else f"mean of {repeats} studies"
        title = f"{style.literal(self.model.name)}, {self.table.runs[0]:,} runs, {studies}"
        style.legend(ax, f"{title}; 95% bootstrap intervals (approximate for rep18b)")
        return figure

    def _against_sal02(self) -> tuple[Measured, str]:
        (comparison,) = self.results
        error = _error_ratio(comparison, self.order)
        length = length_ratio(comparison.trials[:1], comparison.trials[1:], self.order)
        return error, (
            f"With {len(comparison.names)} inputs, rep18b's {self.order}-order error is "
            f"{error.text(' times')} sal02's, and its intervals are {length.text(' times')} as long"
        )


class Figure4(_ManyInputs):
    """Mean first-order estimates and bootstrap intervals of many inputs, by rep18b and sal02."""

    name = "gilquin-fig4"
    claim = "With many inputs too, rep18b has the smaller error on first-order indices."
    order = "first"

    def judge(self) -> Finding:
        error, sentence = self._against_sal02()
        runs, arrays = self.table.runs[0], 2 * self.chosen.q**2
        aside = f"a study costs {runs:,} runs: the paper's {arrays:,} is for P and P' alone"
        is_printed = not self.changes.keys() & {"model", "q"}
        return Finding(sentence, error.below(1), but=aside if is_printed else "")


class Figure5(_ManyInputs):
    """Mean total estimates and bootstrap intervals of many inputs, by rep18b and sal02."""

    name = "gilquin-fig5"
    claim = "With many inputs too, rep18b and sal02 have about the same error on totals."
    order = "total"

    def judge(self) -> Finding:
        error, sentence = self._against_sal02()
        if self.chosen.model != "morokoff":
            return Finding(sentence, error.alike())
        pairs = self.results[0].exact_values("second").sum()
        aside = f"the pairs that its text calls negligible hold {pairs:.0%} of the variance"
        return Finding(sentence, error.alike(), but=aside)

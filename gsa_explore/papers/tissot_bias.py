"""Tissot and Prieur (2010), section 6: RBD and RBD-FAST, with and without the correction."""

import functools
import itertools
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, ClassVar

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from gsa_explore.comparison.standings import Comparison
from gsa_explore.core.indices import labels
from gsa_explore.methods.spectral.configurations import configurations
from gsa_explore.papers import setting
from gsa_explore.papers.benchmarks import USUAL, ModelSetting, input_names
from gsa_explore.papers.contests import Contest
from gsa_explore.papers.experiment import Experiment
from gsa_explore.papers.findings import Finding, all_of, measured, ratio
from gsa_explore.papers.setting import ODD, Number, Settings, printed_as
from gsa_explore.papers.tissot import SEED
from gsa_explore.plots import canvas, style
from gsa_explore.plots.boxes import grouped_boxes
from gsa_explore.plots.spectra import estimate_look
from gsa_explore.support.arrays import Array

SIZES = (251, 501, 1001, 2001, 4001)
KINDS = ("raw", "corrected")
CLAIM = "The raw estimates are too high by about the predicted bias, and the correction removes it."
LEAST_TOLERANCE = 0.001  # a bias below this is none, however small the predicted one

MODEL = ModelSetting(printed="g_function", choices=USUAL, needs=("first",))
POINTS = Number(
    "n",
    "points n",
    "The points on a curve: one model run each.",
    501,
    (101, *SIZES, 8001, 16_001),
    low=5,
    high=10**7 + 1,
    rule=ODD,
    is_size=True,
)
HARMONICS = Number(
    "harmonics",
    "harmonics",
    "How many harmonics are read for each input.",
    10,
    (1, 2, 3, 4, 6, 10, 15, 20, 30),
    low=1,
    high=100,
)
DRAWS = (setting.repeats(150), setting.seed(SEED))


def predicted_bias(n: Any, explained: Any, frequencies: int = HARMONICS.printed) -> Array:
    """Eq. 29: the share of the frequencies that is read, times the share that is noise."""
    return np.asarray(2 * frequencies / np.asarray(n) * (1 - np.asarray(explained)))


def _bias_finding(raw: Array, corrected: Array, predicted: Array, names: Sequence[str]) -> Finding:
    """From errors `(repeats, indices)`. "About" and "removes" mean to within half the bias."""
    expected = float(predicted.mean())
    tolerance = max(expected / 2, LEAST_TOLERANCE)
    before, after = measured(np.mean, raw), measured(np.mean, corrected)
    # A fair mean over the indices could hide a single one that is far off.
    k = int(abs(corrected.mean(axis=0)).argmax())
    worst = measured(np.mean, corrected[:, k], tests=len(names))
    is_far_off = worst.between(-2 * tolerance, 2 * tolerance) is False
    return Finding(
        f"Averaged over the indices shown, the error is {before.text(form='+z.4f')} raw, where "
        f"{expected:+z.4f} is predicted, and {after.text(form='+z.4f')} corrected",
        all_of(
            before.between(expected - tolerance, expected + tolerance),
            after.between(-tolerance, tolerance),
            not is_far_off,
        ),
        f"{names[k]} is still off by {worst.value:+.4f}" if is_far_off else "",
    )


class _RawAndCorrected(Experiment):
    claim = CLAIM
    order = "first"

    def _contest(self, method: str, n: int, curves: int = 1, **options: Any) -> Contest:
        c = self.chosen
        methods = [
            (method, {"n": n, "label": "corrected"}),
            (method, {"n": n, "label": "raw", "correct_bias": False}),
        ]
        options |= {"harmonics": c.harmonics, "level": None}
        return Contest(
            c.model, methods, [curves * n], c.repeats, c.rng, options, ("first", "second")
        )

    @property
    def runs(self) -> int:
        return super().runs // 2  # both kinds of estimate come from the same runs

    @property
    def exact(self) -> Array:
        return np.asarray(self.results[0].exact_values(self.order)[0])

    def _errors(self, comparison: Comparison, kind: str) -> Array:
        return np.asarray(comparison.trial(kind).estimates[self.order][:, 0] - self.exact)


class _Boxes(_RawAndCorrected):
    third: int | None = None  # of the indices, from the largest to the smallest

    @functools.cached_property
    def _shown(self) -> Array:
        ranking = np.argsort(-self.exact.round(9), kind="stable")
        if self.third is None:
            return ranking
        start, stop = (round(k * len(ranking) / 3) for k in (self.third, self.third + 1))
        return ranking[start:stop]

    @property
    def _names(self) -> list[str]:
        return [labels(self.order, self.results[0].names)[k] for k in self._shown]

    def _predicted(self) -> Array:
        return predicted_bias(self.chosen.n, self.exact, self.chosen.harmonics)

    def tabulate(self) -> pd.DataFrame:
        table = self.results[0].to_frame().drop(columns=["budget", "output", "low", "high"])
        return table[table.input.isin(self._names)].reset_index(drop=True)

    def draw(self) -> Figure:
        (comparison,) = self.results
        method, runs = comparison.trials[0].method, comparison.trials[0].runs
        series = {
            kind: (
                comparison.trial(kind).estimates[self.order][:, 0, self._shown],
                estimate_look(method, kind == "corrected"),
            )
            for kind in KINDS
        }
        figure, (ax,) = canvas.new_figure(height=3.8)
        grouped_boxes(style.axes(ax), series, self._names, self.exact[self._shown], hollow=["raw"])
        ax.set(xlabel="pair" if self.order == "second" else "input")
        ax.set_ylabel(style.order_label(self.order))
        name = style.literal(self.model.name)
        style.legend(ax, f"{name}: {method}, {runs:,} runs, {comparison.repeats} repeats")
        return figure

    def judge(self) -> Finding:
        raw, corrected = (self._errors(self.results[0], kind)[:, self._shown] for kind in KINDS)
        return _bias_finding(raw, corrected, self._predicted()[self._shown], self._names)


class Figure3(_Boxes):
    """Raw and corrected first-order estimates by RBD, beside the exact values."""

    name = "tissot-fig3"
    stored_as = "tissot-rbd"
    settings: ClassVar[Settings] = (MODEL, POINTS, HARMONICS, *DRAWS)

    def contests(self) -> list[Contest]:
        return [self._contest("rbd", self.chosen.n)]


class Figure4(Figure3):
    """The same boxplots of raw and corrected RBD, with another number of runs."""

    name = "tissot-fig4"
    settings = printed_as(Figure3.settings, n=2001)


class Figure5(_RawAndCorrected):
    """Total quadratic error against n, and the measured bias beside the predicted one."""

    name = "tissot-fig5"
    claim = "At each n the correction removes the predicted bias, and so it lowers the error."
    stored_as = "tissot-rbd"
    settings = (MODEL, HARMONICS, *DRAWS)

    def contests(self) -> list[Contest]:
        return [self._contest("rbd", n) for n in SIZES]

    def _by_size(self, kind: str) -> Array:
        """Errors `(repeats, sizes, inputs)`."""
        return np.stack([self._errors(each, kind) for each in self.results], axis=1)

    @property
    def _extremes(self) -> dict[str, int]:
        """The strongest input and the weakest."""
        ranking = np.argsort(-self.exact.round(9), kind="stable")
        return {self.results[0].names[k]: k for k in ranking[[0, -1]]}

    def tabulate(self) -> pd.DataFrame:
        tables = []
        for kind in reversed(KINDS):
            errors = self._by_size(kind)
            total = np.linalg.norm(errors, axis=2).mean(axis=0)
            columns = {"runs": SIZES, "method": kind, "mean_error": total}
            for name, k in self._extremes.items():
                predicted = predicted_bias(SIZES, self.exact[k], self.chosen.harmonics)
                columns[f"bias_{name}"] = errors[..., k].mean(axis=0)
                columns[f"predicted_{name}"] = predicted if kind == "raw" else 0.0
            tables.append(pd.DataFrame(columns))
        return pd.concat(tables, ignore_index=True)

    def draw(self) -> Figure:
        figure, (left, right) = canvas.new_figure(1, 2, height=4)
        series = {}
        for kind, shift, markers in ("raw", -0.2, "x+"), ("corrected", 0.2, "*o"):
            rows, look = self.table[self.table.method == kind], estimate_look("rbd", kind != "raw")
            series[kind] = np.linalg.norm(self._by_size(kind), axis=2), look
            x = np.arange(len(SIZES)) + shift
            left.plot(x, rows.mean_error, ls=look.dashes, color=look.colour)
            for name, marker in zip(self._extremes, markers, strict=True):
                label = "predicted" if marker == "o" else ""
                predicted, bias = rows[f"predicted_{name}"], rows[f"bias_{name}"]
                right.plot(SIZES, predicted, "--", color="black", lw=0.8, label=label, zorder=1)
                label = f"{kind}, {style.literal(style.shortened(name, 10))}"
                right.plot(SIZES, bias, marker, color=look.colour, label=label)
        grouped_boxes(style.axes(left), series, [str(n) for n in SIZES], hollow=["raw"])
        left.set(xlabel="model runs n", ylabel="total quadratic error", ylim=(0, None))
        style.legend(left, f"rbd, {self.chosen.repeats} repeats; the lines join the means")
        style.axes(right).set(xlabel="model runs n", ylabel="bias")
        style.log_axis(right, "x")
        style.legend(right, columns=3)
        return figure

    def judge(self) -> Finding:
        raw, corrected = map(self._by_size, KINDS)
        totals = [np.linalg.norm(errors, axis=2) for errors in (corrected, raw)]
        fewest, most = (ratio(np.mean, *(each[:, k] for each in totals)) for k in (0, -1))
        names, harmonics = self.results[0].names, self.chosen.harmonics
        each_size = [
            _bias_finding(
                raw[:, k], corrected[:, k], predicted_bias(n, self.exact, harmonics), names
            )
            for k, n in enumerate(SIZES)
        ]
        failing = [n for n, each in zip(SIZES, each_size, strict=True) if each.holds is False]
        return Finding(
            f"The corrected error is {fewest.text(' times')} the raw one at n = {SIZES[0]}, and "
            f"{most.text(' times')} at n = {SIZES[-1]:,}",
            all_of(fewest.below(1), most.below(1), *(each.holds for each in each_size)),
            f"at n = {failing[0]:,} the bias is not as predicted, or not removed"
            if failing
            else "",
        )


class _Hybrid(_Boxes):
    stored_as = "tissot-rbd-fast"
    settings = (
        replace(MODEL, needs=("first", "second"), inputs=(3, 25)),
        replace(POINTS, printed=4001, choices=(2001, 4001, 8001, 16_001)),
        replace(HARMONICS, choices=HARMONICS.choices[:-1], high=30),
        Number(
            "pair_harmonics",
            "pair harmonics",
            "The largest |k| + |m| that is read for a pair.",
            9,
            (2, 3, 4, 6, 9, 10),
            low=2,
            high=15,
        ),
        setting.repeats(150, 50),
        DRAWS[1],
    )

    def contests(self) -> list[Contest]:
        c = self.chosen
        curves = len(configurations(len(input_names(c.model))))
        return [self._contest("rbd-fast", c.n, curves, pair_harmonics=c.pair_harmonics)]

    def _predicted(self) -> Array:
        """What a term's group does not explain is noise. A term may be in several groups."""
        c, exact, d = self.chosen, self.model.exact, len(self.results[0].names)
        assert exact is not None
        groups = [list(group) for split in configurations(d) for group in split]
        explained = [
            exact.first_order[g].sum() + np.nansum(exact.second_order[np.ix_(g, g)]) / 2
            for g in groups
        ]
        is_pair = self.order == "second"
        by_term = [
            np.mean([e for e, group in zip(explained, groups, strict=True) if {*term} <= {*group}])
            for term in itertools.combinations(range(d), 2 if is_pair else 1)
        ]
        read = c.pair_harmonics * (c.pair_harmonics - 1) if is_pair else c.harmonics
        return predicted_bias(c.n, by_term, read)


class Figure6(_Hybrid):
    """RBD-FAST's first-order estimates, raw and corrected: means over the configurations."""

    name = "tissot-fig6"


class Figure7(_Hybrid):
    """RBD-FAST's second-order estimates, raw and corrected: the largest third of the pairs."""

    name = "tissot-fig7"
    order, third = "second", 0


class Figure8(_Hybrid):
    """RBD-FAST's second-order estimates, raw and corrected: the middle third of the pairs."""

    name = "tissot-fig8"
    order, third = "second", 1


class Figure9(_Hybrid):
    """RBD-FAST's second-order estimates, raw and corrected: the smallest third of the pairs."""

    name = "tissot-fig9"
    order, third = "second", 2

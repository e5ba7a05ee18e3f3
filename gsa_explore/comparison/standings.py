"""What a comparison found, and the summaries of it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import scipy

from gsa_explore.core.estimator import Orders
from gsa_explore.core.indices import ORDERS, Indices, in_words, labels
from gsa_explore.core.notes import ComparisonWarning, warn
from gsa_explore.core.seeds import BOOTSTRAP, stream
from gsa_explore.support.arrays import Array
from gsa_explore.support.errors import listing, one_of

if TYPE_CHECKING:
    import pandas as pd

RANKING_RESAMPLES = 2000
STOPPED = "Stopped."  # the reason given for what an early stop left undone


@dataclass(frozen=True, eq=False, repr=False)
class Trial:
    """Every repeat of one method at one budget.

    `estimates`, `low` and `high` map an order or measure to an array `(repeats, outputs, indices)`.
    """

    label: str
    method: str
    budget: int
    runs: int
    n: int
    outputs: tuple[str, ...]
    estimates: Orders
    low: Orders
    high: Orders
    interval: str
    seconds: float = np.nan  # for one repeat: sampling, model runs, estimates and intervals

    def __repr__(self) -> str:
        return f"Trial({self.label!r}, budget={self.budget}, runs={self.runs}, n={self.n})"


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """What `compare` found.

    Attributes
    ----------
    trials : tuple
        What `trial` gives, for each method and budget.
    skipped : tuple
        (label, budget, reason) for what could not run.
    names : tuple of str
        What gets an index.
    exact : Indices or None
        What the errors are measured against.
    repeats, seed : int
        As they were run.
    reference : str
        What stands in for the exact indices, if they are not known.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> comparison = gsa.compare(gsa.models.ishigami(), ["rlhs"], budgets=[200], rng=1)
    >>> comparison.trial("rlhs").estimates["first"].shape  # repeats, outputs, inputs
    (100, 1, 3)
    """

    trials: tuple[Trial, ...]
    skipped: tuple[tuple[str, int, str], ...]
    names: tuple[str, ...]
    exact: Indices | None
    repeats: int
    seed: int
    reference: str = ""  # what stands in for the exact indices, if they are not known

    @property
    def quantities(self) -> tuple[str, ...]:
        """The orders, and then the measures, that any of the methods gives."""
        given = [name for trial in self.trials for name in trial.estimates]
        return tuple(name for name in dict.fromkeys((*ORDERS, *given)) if name in given)

    @property
    def was_stopped(self) -> bool:
        """Whether `stop` ended it early."""
        return any(why == STOPPED for *_, why in self.skipped)

    def largest_budget(self, order: str) -> int:
        """Find the budget at which rankings and boxplots are made by default.

        Parameters
        ----------
        order : str
            "first", "second", "total", or the name of a measure.

        Returns
        -------
        int
            The largest among the methods that give this order; after a stop, that all finished.
        """
        budgets = {trial.budget for trial in self.trials if order in trial.estimates}
        finished = budgets - {budget for _, budget, why in self.skipped if why == STOPPED}
        if budgets and not finished:
            raise ValueError(
                "The comparison was stopped before every method had finished its smallest budget, "
                "so they cannot be compared."
            )
        return max(finished, default=0)

    def trial(self, label: str, budget: int | None = None) -> Trial:
        """Give one method's repeats as arrays.

        Parameters
        ----------
        label : str
            The method's label, which by default is its name.
        budget : int, optional
            By default the largest.

        Returns
        -------
        Trial
            Its `estimates`, `low` and `high` map an order to `(repeats, outputs, indices)`. It also
            has `runs`, `n`, `interval` and `seconds`.
        """
        one_of("method label", label, dict.fromkeys(trial.label for trial in self.trials))
        by_budget = {trial.budget: trial for trial in self.trials if trial.label == label}
        if budget is not None and budget not in by_budget:
            raise ValueError(f"{label!r} ran at budgets {list(by_budget)}, not at {budget}.")
        return by_budget[max(by_budget) if budget is None else budget]

    def exact_values(self, order: str) -> Array:
        """Give the exact indices of one order.

        Parameters
        ----------
        order : str
            "first", "second", "total", or the name of a measure.

        Returns
        -------
        array
            `(outputs, indices)`, with NaN where they are unknown.
        """
        shape = len(self.trials[0].outputs), len(labels(order, self.names))
        known = self.exact is not None and order in self.exact.quantities
        return np.broadcast_to(self.exact.listed(order) if self.exact and known else np.nan, shape)

    def to_frame(self) -> "pd.DataFrame":
        """Give one row for each estimate.

        Returns
        -------
        DataFrame
        """

        def columns(trial: Trial, order: str) -> dict[str, Any]:
            return {
                "repeat": np.arange(self.repeats)[:, None, None],
                "estimate": trial.estimates[order],
                "low": trial.low.get(order, np.nan),
                "high": trial.high.get(order, np.nan),
                "exact": self.exact_values(order),
            }

        return self._table(columns)

    def summary(self) -> "pd.DataFrame":
        """Give one row for each method, budget and index.

        Returns
        -------
        DataFrame
            With the `runs` really used, `bias`, `sd`, `rmse`, `coverage` and `seconds`.
        """

        def columns(trial: Trial, order: str) -> dict[str, Any]:
            estimates, exact = trial.estimates[order], self.exact_values(order)
            low, high = trial.low.get(order, np.nan), trial.high.get(order, np.nan)
            # An index that is estimated exactly has an interval of rounding errors.
            covered = (low - 1e-12 <= exact) & (exact <= high + 1e-12)
            return {
                "exact": exact,
                "mean": estimates.mean(axis=0),
                "bias": estimates.mean(axis=0) - exact,
                "sd": estimates.std(axis=0, ddof=1) if self.repeats > 1 else np.nan,
                "rmse": np.sqrt(((estimates - exact) ** 2).mean(axis=0)),
                "coverage": np.where(np.isnan(low + exact + estimates), np.nan, covered).mean(0),
                "interval": trial.interval,
                "seconds": trial.seconds,
            }

        return self._table(columns)

    def errors(self, trial: Trial, order: str = "first") -> Array:
        """Compute each repeat's mean squared error; about the mean, if there are no exact indices.

        Parameters
        ----------
        trial : Trial
            One of `trials`.
        order : str
            "first", "second", "total", or the name of a measure.

        Returns
        -------
        array
        """
        estimates, exact = trial.estimates[order], self.exact_values(order)
        if np.isnan(exact).all():
            return np.asarray(((estimates - estimates.mean(axis=0)) ** 2).mean(axis=(1, 2)))
        return np.asarray(((estimates - exact)[:, ~np.isnan(exact)] ** 2).mean(axis=1))

    def slope(self, label: str, order: str = "first") -> float:
        """Fit the slope of log RMSE against log runs, which is -0.5 for random sampling.

        Parameters
        ----------
        label : str
            The method's label.
        order : str
            "first", "second", "total", or the name of a measure.

        Returns
        -------
        float
            NaN with only one size.
        """
        own = {t.runs: self.errors(t, order).mean() for t in self.trials if t.label == label}
        if len(own) < 2 or not min(own.values()) > 0:
            return np.nan
        return float(np.polyfit(np.log(list(own)), np.log(list(own.values())) / 2, 1)[0])

    def ranking(
        self, order: str = "first", budget: int | None = None, *, common_cost: bool = False
    ) -> "pd.DataFrame":
        """Rank the methods by RMSE at one budget, with the ranking's uncertainty.

        Parameters
        ----------
        order : str
            "first", "second", "total", or the name of a measure.
        budget : int, optional
            By default `largest_budget(order)`. After a stop, the table has a column `stopped`.
        common_cost : bool
            Methods spend different parts of a budget. This ranks them by `common_rmse`: the RMSE at
            `common_runs`, the fewest runs that any of them spent. `common_from` says whether that
            was measured, interpolated between the method's budgets on logarithmic axes, or, if it
            never ran so cheaply, extrapolated by the square-root law.

        Returns
        -------
        DataFrame
            The repeats are resampled: `rank_low` to `rank_high` holds 90% of a method's ranks, and
            `chance_best` is how often it came first. The true largest bias is within `bias_margin`
            of `largest_bias`, with about 95% confidence or more; a reference run adds its own
            error.
        """
        import pandas as pd

        one_of("order", order, dict.fromkeys((*ORDERS, *self.quantities)))
        giving = [t for t in self.trials if order in t.estimates]
        budget = self.largest_budget(order) if budget is None else budget
        if not (trials := [t for t in giving if t.budget == budget]):
            raise ValueError(
                f"No method gave {in_words(order)} at that budget. "
                f"These methods give {', '.join(self.quantities)}."
            )
        if missing := [label for label, at, why in self.skipped if (at, why) == (budget, STOPPED)]:
            warn(
                f"This ranking lacks {listing(missing)}, stopped before a budget of {budget:,}.",
                ComparisonWarning,
            )
        rmse = self._resampled_rmse(giving, order)
        columns: dict[str, Any] = {
            "method": [trial.label for trial in trials],
            "runs": [trial.runs for trial in trials],
        }
        scores = np.array([rmse[trial] for trial in trials])
        columns["rmse"] = scores[:, 0]
        if common_cost:
            runs = min(columns["runs"])
            found = [
                _read_at(runs, {t.runs: rmse[t] for t in giving if t.label == trial.label})
                for trial in trials
            ]
            scores = np.array([score for score, _ in found])
            columns |= {
                "common_runs": runs,
                "common_rmse": scores[:, 0],
                "common_from": [how for _, how in found],
            }
        draws = scores[:, 1:].T
        ranks = 1 + (draws[:, None] < draws[:, :, None]).sum(axis=2)
        summary = (
            self.summary()
            .query("order == @order and budget == @budget")
            .groupby("method", sort=False)
        )
        known = not np.isnan(self.exact_values(order)).all()
        columns |= {
            "rank_low": np.quantile(ranks, 0.05, axis=0, method="lower"),
            "rank_high": np.quantile(ranks, 0.95, axis=0, method="higher"),
            "chance_best": (ranks == 1).mean(axis=0),
            "slope": [self.slope(trial.label, order) for trial in trials],
            "largest_bias": summary["bias"].agg(lambda bias: bias.abs().max()).to_numpy(),
            "coverage": summary["coverage"].mean().to_numpy(),
            "interval": [trial.interval for trial in trials],
            "seconds": [trial.seconds for trial in trials],
            "bias_margin": [bias_margin(t.estimates[order]) if known else np.nan for t in trials],
        }
        if self.was_stopped:
            columns["stopped"] = True
        by = "common_rmse" if common_cost else "rmse"
        return pd.DataFrame(columns).sort_values(by, kind="stable", ignore_index=True)

    def _resampled_rmse(self, trials: list[Trial], order: str) -> dict[Trial, Array]:
        """Each trial's RMSE, followed by that of every resample of its repeats.

        Trials share their seeds, so they share the resamples too.
        """
        errors = np.array([self.errors(trial, order) for trial in trials])
        errors[np.isnan(errors)] = np.inf
        rng = stream(self.seed, BOOTSTRAP)
        draws = (
            errors[:, rng.integers(self.repeats, size=self.repeats)].mean(axis=1)
            for _ in range(RANKING_RESAMPLES)
        )
        return dict(zip(trials, np.sqrt([errors.mean(axis=1), *draws]).T, strict=True))

    def _table(self, columns: Callable[[Trial, str], dict[str, Any]]) -> "pd.DataFrame":
        import pandas as pd

        parts = []
        for trial in self.trials:
            for order in (order for order in self.quantities if order in trial.estimates):
                cells = {
                    "method": trial.label,
                    "budget": trial.budget,
                    "runs": trial.runs,
                    "output": np.array(trial.outputs)[:, None],
                    "order": order,
                    "input": np.array(labels(order, self.names), dtype=str),
                    **columns(trial, order),
                }
                flat = (column.ravel() for column in np.broadcast_arrays(*cells.values()))
                parts.append(pd.DataFrame(dict(zip(cells, flat, strict=True))))
        table = pd.concat(parts, ignore_index=True)
        return table.assign(exact_is=self.reference) if self.reference else table

    def __repr__(self) -> str:
        return overview(self, "see .summary()")


def overview(comparison: Comparison, more: str) -> str:
    """A line for each trial. `more` says where to find each index's figures."""
    lines = [f"Comparison over {comparison.repeats} repeats (seed {comparison.seed}); {more}"]
    if comparison.reference:
        lines.append(f"  Errors are measured against {comparison.reference}.")
    for trial in comparison.trials:
        errors = [
            f"{order} {np.sqrt(comparison.errors(trial, order).mean()):.4f}"
            for order, values in trial.estimates.items()
            if comparison.exact and order in comparison.exact.quantities and values.size
        ]
        rmse = f", RMSE {', '.join(errors)}" if errors else ""
        lines.append(f"  {trial.label}: {trial.runs:,} runs of {trial.budget:,}{rmse}")
    # `compare` has already warned with the reasons.
    for label, budget, why in comparison.skipped:
        lines.append(f"  {label}: {'stopped' if why == STOPPED else 'skipped'} at {budget:,}")
    return "\n".join(lines)


def bias_margin(estimates: Array) -> float:
    """How far luck may move the largest bias of estimates whose first axis is the repeats.

    The largest is picked from all the indices, so this is Bonferroni's 95% bound on all at once.
    """
    repeats = len(estimates)
    if repeats < 2 or not estimates.size:
        return np.nan
    factor = -scipy.special.stdtrit(repeats - 1, 0.025 / estimates[0].size)
    return float(factor * estimates.std(axis=0, ddof=1).max() / np.sqrt(repeats))


def _read_at(runs: int, line: dict[int, Array]) -> tuple[Array, str]:
    """A method's RMSE at so many runs, from its RMSE at others, and how it was found."""
    above = min(each for each in line if each >= runs)
    if above == runs:
        return line[runs], "measured"
    if not (below := max((each for each in line if each < runs), default=0)):
        return line[above] * np.sqrt(above / runs), "extrapolated"
    share = np.log(runs / below) / np.log(above / below)
    return line[below] ** (1 - share) * line[above] ** share, "interpolated"

"""Estimated indices, and the questions one can ask of them afterwards."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from gsa_explore.core import intervals
from gsa_explore.core.estimator import Estimator, HasRunningEstimate, Known, Orders
from gsa_explore.core.indices import ORDERS, averaged, for_users
from gsa_explore.core.intervals import Bounds, Interval
from gsa_explore.core.notes import Note, OutputWarning, as_note
from gsa_explore.core.outputs import Outputs
from gsa_explore.core.seeds import BOOTSTRAP, Rng, seed_from, stream
from gsa_explore.diagnostics.tails import as_ranks_see, too_few_rows
from gsa_explore.methods import leading, measure_named
from gsa_explore.methods.assisted.fitted import HasSurrogate
from gsa_explore.results import display, forecast, saving
from gsa_explore.results.estimates import Estimates
from gsa_explore.results.remarks import notes_on
from gsa_explore.results.surrogate import NoSurrogate, Surrogate, surrogate_of
from gsa_explore.support.arrays import frozen
from gsa_explore.support.errors import whole_number

if TYPE_CHECKING:
    import pandas as pd

IMPOSSIBLE = "The interval is unreliable: for some index, all of it lies outside the range 0 to 1."
UNDEFINED = (
    "Some indices are undefined (NaN): the runs that their formula takes its variance from all "
    "gave the same output. Use more runs."
)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result(Estimates):
    """Estimated indices or measures, never clipped. With replicates, the mean over them.

    It has all that `Indices` has, and never changes. Its `variance` is that of all the runs. It can
    be pickled to pass between processes, but to keep it, use `save`.

    Attributes
    ----------
    method : str
        The method's name.
    runs, n, replicates, seed : int
        As in its `Design`.
    extra_runs : int
        Those that `analyze` made on top of `runs`, to check the model.
    problem : Problem or None
        Its inputs. For given runs that came with none, each is shown as uniform over its range.
    options : dict
        The method's options, as they were given.
    outputs : tuple of str
        The outputs' names.
    warnings : tuple of Note
        The part of `notes` that was issued as warnings.
    inputs_are_dependent : bool
        If so, first order may exceed total, and a total of 0 does not allow fixing.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> result = gsa.analyze(gsa.models.ishigami(), n=4096, rng=1)
    >>> result.first_order[:2].round(2)
    array([0.33, 0.44])
    >>> result.interval().first_order.low[:2].round(2)
    array([0.29, 0.42])
    >>> result.to_frame().columns.tolist()
    ['output', 'order', 'input', 'estimate', 'low', 'high']
    """

    _cache: dict[Any, Interval] = field(default_factory=dict)

    def interval(
        self,
        level: float = 0.95,
        *,
        kind: str | None = None,
        resamples: int = 1000,
        rng: Rng = None,
    ) -> Interval:
        """Compute confidence intervals.

        Parameters
        ----------
        level : float
            Between 0 and 1.
        kind : str, optional
            One of `interval_kinds`: "asymptotic", "bootstrap", "replicates" or "walsh". By default
            the soundest that the design allows.
        resamples : int
            For the bootstrap.
        rng : int or Generator, optional
            For the bootstrap. By default it takes the design's seed, so the same call gives the
            same interval.

        Returns
        -------
        Interval

        References
        ----------
        Efron, B. (1979). Bootstrap methods: another look at the jackknife. The Annals of Statistics
        7, 1-26.
        """
        intervals.check_settings(level, kind, resamples)
        kind = intervals.choose_kind(self.estimator, self.replicates, kind, self.interval_advice)
        seed = self.seed if rng is None else seed_from(rng)
        key = level, kind, int(resamples), seed
        if key not in self._cache:
            self._cache.clear()
            self._cache[key] = self._interval(*key)
        return self._cache[key]

    @property
    def interval_kinds(self) -> tuple[str, ...]:
        """The kinds of interval that these runs allow, soundest first. It may be empty."""
        return tuple(intervals.available_kinds(self.estimator, self.replicates))

    def to_frame(self, interval: Interval | None = None) -> "pd.DataFrame":
        """Give one row for each index.

        Parameters
        ----------
        interval : Interval, optional
            By default `interval()`. The table's `attrs` describe it.

        Returns
        -------
        DataFrame
            With the columns output, order, input, estimate, low and high. The last two are NaN
            where there is no interval. A measure's name stands in the column order.
        """
        import pandas as pd

        interval = interval or self._default_interval()
        parts = []
        for order in self.quantities:
            labels = self.labels(order)
            estimate, low, high = self.with_bounds(order, interval)
            columns = {
                "output": np.repeat(self.outputs, len(labels)),
                "order": order,
                "input": labels * len(self.outputs),
                "estimate": estimate.ravel(),
                "low": low.ravel(),
                "high": high.ravel(),
            }
            position = np.repeat(np.arange(len(self.outputs)), len(labels))
            parts.append(pd.DataFrame(columns, index=position))
        table = pd.concat(parts).sort_index(kind="stable").reset_index(drop=True)
        if interval:
            table.attrs = {"interval": interval.label, "note": str(interval.note)}
        return table

    @property
    def notes(self) -> tuple[Note, ...]:
        """What to know when reading the table: warnings, caveats and impossible-looking values."""
        return tuple(notes_on(self, self._default_interval()))

    @property
    def has_convergence(self) -> bool:
        """Whether part of these runs makes a smaller study."""
        return not self.why_no_convergence

    @property
    def why_no_convergence(self) -> str:
        if self.replicates > 1 or isinstance(self.estimator, HasRunningEstimate):
            return ""
        return (
            f"The first runs of a {self.method!r} design are not a smaller design, so there is no "
            "running estimate. Sample with replicates=, or compare() several budgets."
        )

    @property
    def surrogate(self) -> Surrogate:
        """The fitted stand-in for the model, of the methods "auto", "gp" and "pce"."""
        if isinstance(self._surrogate, str):
            raise NoSurrogate(self._surrogate)
        return self._surrogate

    @functools.cached_property
    def _surrogate(self) -> Surrogate | str:
        """Or why there is none."""
        if not isinstance(self.estimator, HasSurrogate) or self.problem is None:
            return (
                f"This result of {self.method!r} has no surrogate. Use method='auto', 'gp' or "
                "'pce'; the last two also fit runs that are already made, in estimate_from_data()."
            )
        if self.problem.correlation:
            return "No surrogate is kept for correlated inputs: it was fitted to their scores."
        fitted = self.estimator.fitted()
        return (
            fitted
            if isinstance(fitted, str)
            else surrogate_of(fitted, self.problem, self._single_output)
        )

    def save(self, path: str | Path) -> None:
        """Keep the indices, intervals, notes, settings and surrogate, for `load_result`.

        Parameters
        ----------
        path : path
            Such as "flood.gsa". A file of that name is replaced only once the new one is complete.
        """
        saving.save(self, path, self._bootstraps().items(), self._surrogate)

    def _bootstraps(self) -> dict[Any, Interval]:
        """The last and the default, which a saved result could not make again."""
        last = dict(self._cache)
        self._default_interval()
        return {key: each for key, each in (last | self._cache).items() if each.kind == "bootstrap"}

    def convergence(self, sizes: Sequence[int] | None = None) -> list["Result"]:
        """Give the results that the first n base rows would have given. No new runs are needed.

        Parameters
        ----------
        sizes : list of int, optional
            The values of n. By default n halves, from all the rows down to 8. Where the first rows
            are not a design, as in an orthogonal array, these count replicates instead.

        Returns
        -------
        list of Result
        """
        if self.why_no_convergence:
            raise ValueError(self.why_no_convergence)
        by_rows = isinstance(self.estimator, HasRunningEstimate)
        most = self.n if by_rows else self.replicates
        if sizes is None:
            halvings = max(1, most.bit_length() - 3) if by_rows else most.bit_length()
            sizes = [most >> k for k in reversed(range(halvings))]
        return [self._part(whole_number("Each size", size), most) for size in sizes]

    def _part(self, size: int, most: int) -> "Result":
        if size > most:
            raise ValueError(f"A size of {size:,} is more than the {most:,} at hand.")
        outputs, n = self.checked_outputs, self.n
        if isinstance(self.estimator, HasRunningEstimate):
            estimator, n = self.estimator.head(size), size
        else:
            estimates = {order: each[:, :size] for order, each in self.by_replicate.items()}
            estimator = Known(estimates, self.estimator.interval_kinds.get("replicates", ""))
            outputs = replace(outputs, y=outputs.y[:size])
        return make_result(
            estimator,
            outputs,
            names=self.names,
            method=self.method,
            n=n,
            runs=self.runs * size // most,
            seed=self.seed,
            inputs_are_dependent=self.inputs_are_dependent,
            interval_advice=self.interval_advice,
            single_output=self._single_output,
        )

    def runs_needed(self, width: float, level: float = 0.95) -> int:
        """Forecast the runs at which the real error would call for intervals no wider than `width`.

        Parameters
        ----------
        width : float
            From the low end to the high end. Of a method's measures, only the main one counts.
        level : float
            Of the intervals.

        Returns
        -------
        int
            The runs in all, those already made included.
        """
        return forecast.runs_needed(self, width, level)

    def _default_interval(self) -> Interval | None:
        return self.interval() if self.interval_kinds else None

    def _interval(self, level: float, kind: str, resamples: int, seed: int) -> Interval:
        rng = stream(seed, BOOTSTRAP)
        ends = intervals.bounds(
            self.estimator, self.by_replicate, self.replicates, kind, level, resamples, rng
        )
        low, high = (_only_study(end, self._single_output) for end in ends)
        caveat = intervals.available_kinds(self.estimator, self.replicates)[kind]
        trouble = too_few_rows(self.checked_outputs, self.n) or self.estimator.why_unreliable(kind)
        if not (trouble or self.inputs_are_dependent) and _is_impossible(*ends):
            trouble = Note.of("impossible", IMPOSSIBLE)
        by_order = {
            name: None if low[name] is None else Bounds(low[name], high[name])
            for name in (f"{order}_order" for order in ORDERS)
        }
        return Interval(
            **by_order,
            measures={
                name: Bounds(end, high["measures"][name])
                for name, end in low["measures"].items()
                if not measure_named(name).of_chance
            },
            kind=kind,
            level=level,
            approximate=bool(caveat),
            reliable=not trouble,
            note=as_note("unreliable", trouble) if trouble else as_note("approximate", caveat),
        )

    @functools.cached_property
    def _report(self) -> display.Report:
        return display.report(self, self._default_interval())

    def __repr__(self) -> str:
        return self._report.text()

    def _repr_html_(self) -> str:
        return self._report.html()


def _is_impossible(low: Orders, high: Orders) -> bool:
    orders = low.keys() & {"first", "total"}  # among the many pairs, some miss by chance
    return any((low[order] > 1.05).any() or (high[order] < -0.05).any() for order in orders)


def _only_study(orders: Orders, single_output: bool) -> dict[str, Any]:
    return for_users({order: values[:, 0] for order, values in orders.items()}, single_output)


def make_result(
    estimator: Estimator, outputs: Outputs, *, single_output: bool, **facts: Any
) -> Result:
    replicates = len(outputs.y)
    estimates = estimator.estimates()
    means = averaged(estimates, replicates)
    if measure_named(leading([*means])).of_ranks:
        outputs = as_ranks_see(outputs)
    warnings = [*outputs.warnings, *estimator.warnings()]
    indices = [means[order] for order in ORDERS if order in means]
    if any(np.isnan(values[..., ~outputs.constant]).any() for values in indices):
        warnings.append(Note.of("undefined", UNDEFINED, OutputWarning))
    with np.errstate(over="ignore"):
        variance = outputs.sd**2
    return Result(
        **_only_study(means, single_output),
        **facts,
        variance=float(variance[0]) if single_output else frozen(variance),
        replicates=replicates,
        outputs=outputs.names,
        warnings=tuple(warnings),
        estimator=estimator,
        by_replicate=estimates,
        checked_outputs=outputs,
    )

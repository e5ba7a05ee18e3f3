"""Regional analysis (Spear and Hornberger 1980): which inputs lead to the outcome that matters."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from gsa_explore.core.estimator import Fit
from gsa_explore.core.method import Measure
from gsa_explore.core.notes import MethodWarning, Note
from gsa_explore.core.outputs import Outputs
from gsa_explore.core.plan import Plan
from gsa_explore.methods.other_measures.estimator import Measured
from gsa_explore.methods.other_measures.sample import P_VALUE, Column, OfSample, fit_of
from gsa_explore.support.arrays import Array
from gsa_explore.support.errors import OutputError, finite_number, listing

Limit = float | Sequence[float] | None  # one for all outputs, or one for each
TOP, FEW_RUNS = 0.1, 10
MEANING = (
    "ks is the widest gap between an input's cumulative distribution in the runs that have the "
    "outcome and that in the rest: 0 if there is none, and 1 if the input alone decides."
)
RARE = (
    f"Of {{runs:,}} runs, {{have}}. With fewer than {FEW_RUNS} on one side, the distances are "
    "mostly noise, or undefined. Use more runs, or another limit."
)


def distance(column: Column, is_marked: Array) -> tuple[float, float]:
    """The Kolmogorov-Smirnov distance between the marked runs and the rest, and its p-value."""
    marked, rest = np.bincount(column.codes, is_marked), np.bincount(column.codes, ~is_marked)
    gaps, size = marked / marked.sum() - rest / rest.sum(), 1 / (1 / marked.sum() + 1 / rest.sum())
    if column.is_category:  # the labels have no order: take the one that gives the widest gap
        pearson = size * (gaps**2 * len(is_marked) / (marked + rest)).sum()
        return gaps.clip(min=0).sum(), scipy.special.chdtrc(len(gaps) - 1, pearson)
    ks = abs(gaps.cumsum()).max()
    return ks, scipy.special.kolmogorov(ks * (size**0.5 + 0.12 + 0.11 / size**0.5))  # Stephens 1970


@dataclass(frozen=True, eq=False)
class Regional(OfSample):
    above: tuple[float, ...] | None
    below: tuple[float, ...] | None

    measures = (
        Measure("ks", "Kolmogorov-Smirnov distance", meaning=MEANING, of_ranks=True),
        P_VALUE,
    )

    @property
    def interval_kinds(self) -> dict[str, str]:
        return {"replicates": "Noise raises every replicate's distance, and the interval with it."}

    def formula(self, inputs: list[Column], y: Array, output: int) -> dict[str, Measured]:
        if (is_marked := self.marks(y, output)).all() or not is_marked.any():
            return {}
        ks, p = np.transpose([distance(column, is_marked) for column in inputs])
        return {"ks": Measured(ks), "p_value": Measured(p)}

    def marks(self, y: Array, output: int) -> Array:
        low, high = self._limits[output]
        return np.asarray((y > low) & (y < high))

    def outcome(self, output: int) -> str:
        words = zip(("above", "below"), self._limits[output], strict=True)
        limits = " and ".join(f"{word} {limit:.6g}" for word, limit in words if np.isfinite(limit))
        return f"{self.outputs.names[output]} {limits}"

    def account(self) -> str:
        outcomes = listing([self.outcome(k) for k in range(len(self.outputs.names))], 3)
        if (abs(self._shares - TOP) < TOP / 2).all():
            part = "about the top tenth"
        else:
            shares = listing([f"{share:.0%}" for share in self._shares], 3)
            part = f"as near the top tenth as equal values allow ({shares} of the runs)"
        why = f": {part}, as neither option 'above' nor 'below' is set"
        return f"The outcome is {outcomes}{why if self.above is self.below is None else ''}."

    @functools.cached_property
    def _limits(self) -> Array:
        """`(outputs, 2)`: the outcome lies strictly between these."""
        count = len(self.outputs.names)
        if self.above is self.below is None:
            return np.array([(_top_tenth(y), np.inf) for y in self._kept.T])
        ends = self.above or (-np.inf,), self.below or (np.inf,)
        if any(len(end) not in (1, count) for end in ends):
            raise OutputError(f"Give one limit, or one for each of the {count} outputs.")
        return np.column_stack([np.broadcast_to(end, count) for end in ends])

    @functools.cached_property
    def _kept(self) -> Array:
        y, kept = self.outputs.y, self.outputs.kept
        return np.asarray(y.reshape(-1, y.shape[-1]) if kept is None else y[kept])

    def diagnostics(self) -> dict[str, Array]:
        return {"share": self._shares}

    @functools.cached_property
    def _shares(self) -> Array:
        y = self._kept if self.n == self.plan.n else self.outputs.y[0, self.rows(0)]
        return np.array([self.marks(own, k).sum() / max(len(own), 1) for k, own in enumerate(y.T)])

    def warnings(self) -> list[Note]:
        runs = len(self.rows(0))
        marked = (self._shares * runs).round()
        are_few = (np.minimum(marked, runs - marked) < FEW_RUNS) & ~self.outputs.constant
        notes = super().warnings()
        if few := self.outputs.named(are_few):
            have = [
                f"{marked[k]:,.0f} have {self.outcome(k)}" for k in np.flatnonzero(are_few).tolist()
            ]
            notes.append(
                Note.of("rare-outcome", RARE, MethodWarning, few, runs=runs, have=listing(have, 3))
            )
        return notes


def _top_tenth(y: Array) -> float:
    """Where many runs share the greatest output, they are the outcome."""
    limit = np.quantile(y, 1 - TOP, method="lower")
    return float(limit if limit < y.max() else y.max(where=y < limit, initial=y.min()))


def _checked(fit: Fit, outputs: Outputs) -> Regional:
    estimator = fit(outputs)
    assert isinstance(estimator, Regional)
    if np.isin(shares := estimator.diagnostics()["share"], (0, 1)).all():
        y = outputs.y[..., 0]
        raise OutputError(
            f"{'Every' if shares[0] else 'No'} run has {estimator.outcome(0)}, so there is nothing "
            f"to compare. Choose a limit between {y.min():.6g} and {y.max():.6g}."
        )
    return estimator


def _numbers(name: str, limit: Limit) -> tuple[float, ...] | None:
    if limit is None:
        return None
    each = limit if isinstance(limit, list | tuple | np.ndarray) and len(limit) else [limit]
    return tuple(finite_number(name, value) for value in each)


def prepare(plan: Plan, *, above: Limit = None, below: Limit = None) -> Fit:
    low, high = _numbers("above", above), _numbers("below", below)
    if low and high and min(low) >= max(high):
        raise ValueError(f"No output can be both above {above} and below {below}.")
    return functools.partial(_checked, fit_of(Regional, plan, above=low, below=high))

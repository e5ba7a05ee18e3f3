"""Four kinds of confidence interval, for any estimator that supports them.

asymptotic: the estimate ± a multiple of its standard error, by the central limit theorem.
bootstrap: percentiles of the estimates from rows that are drawn again, with replacement.
replicates: Student's interval for the mean of the estimates from independent designs.
walsh: as asymptotic, with a standard error that suits scrambled Sobol' points (walsh.py).
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import scipy

from gsa_explore.core.estimator import (
    Estimator,
    HasBootstrap,
    HasStandardErrors,
    Orders,
    StandardErrors,
    bias_of,
)
from gsa_explore.core.indices import averaged, per_study
from gsa_explore.core.notes import Note
from gsa_explore.support.arrays import Array
from gsa_explore.support.errors import finite_number, one_of, whole_number
from gsa_explore.support.memory import require_memory

KINDS = ("asymptotic", "bootstrap", "replicates", "walsh")
FEWEST_RESAMPLES, MOST_RESAMPLES = 20, 10**6

Ends = dict[str, tuple[Array, Array]]  # by order: the low ends, and the high ends


@dataclass(frozen=True, eq=False)
class Bounds:
    low: Array
    high: Array


@dataclass(frozen=True, eq=False, repr=False)
class Interval:
    """Confidence intervals, shaped like the indices they surround. `Result.interval` makes them.

    Attributes
    ----------
    first_order, total_order, second_order
        Each has the arrays `low` and `high`, or is None.
    measures : dict
        The same for each measure that has an interval.
    kind : str
        "asymptotic", "bootstrap", "replicates" or "walsh".
    level : float
        Such as 0.95.
    approximate : bool
        Whether the design breaks an assumption of this kind of interval.
    reliable : bool
        False when the runs are too few, or too uneven, for any interval.
    note : Note
        Why it is approximate or unreliable. Otherwise it is empty.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> interval = gsa.analyze(gsa.models.ishigami(), n=512, replicates=8, rng=1).interval()
    >>> interval.label, interval.reliable
    ('95% replicates interval', True)
    """

    first_order: Any
    total_order: Any
    second_order: Any
    kind: str
    level: float
    approximate: bool
    reliable: bool
    note: Note
    measures: Mapping[str, Bounds] = field(default_factory=dict)

    @property
    def label(self) -> str:
        """A few words for a legend or a table heading."""
        return interval_label(self.level, self.kind, self.approximate, self.reliable)

    def __repr__(self) -> str:
        lines = [f"{self.label}. {self.note}".strip()]
        with np.printoptions(precision=3, suppress=True, threshold=24):
            for name in ("first_order", "total_order", "second_order"):
                if bounds := getattr(self, name):
                    lines += [f"{name}.low:  {bounds.low}", f"{name}.high: {bounds.high}"]
            for name, bounds in self.measures.items():
                lines += [f"{name}.low:  {bounds.low}", f"{name}.high: {bounds.high}"]
        return "\n".join(lines)


def interval_label(level: float, kind: str, approximate: bool, reliable: bool = True) -> str:
    label = f"{100 * level:g}% {kind.replace('walsh', 'Walsh')} interval"
    if not reliable:
        return f"{label} (unreliable)"
    return f"{label} (approximate)" if approximate else label


def check_settings(level: float, kind: str | None, resamples: int) -> None:
    if not 0 < finite_number("level", level) < 1:
        raise ValueError(f"level must lie between 0 and 1, as in 0.95, not {level!r}.")
    if kind is not None:
        one_of("kind of interval", kind, KINDS)
    whole_number("resamples", resamples, FEWEST_RESAMPLES, MOST_RESAMPLES)


def available_kinds(estimator: Estimator, replicates: int) -> dict[str, str]:
    """The kinds that these runs allow, soundest first, each with its caveat or ''."""
    kinds = {"replicates": "", **estimator.interval_kinds}
    if replicates == 1:
        del kinds["replicates"]
    return kinds


def choose_kind(estimator: Estimator, replicates: int, kind: str | None, advice: str) -> str:
    kinds = available_kinds(estimator, replicates)
    if kind is None and kinds:
        return next(iter(kinds))
    if kind in kinds:
        return kind
    if kind == "replicates":
        raise ValueError(f"These runs form a single design. {advice}")
    raise ValueError(f"{estimator.why_no_interval(kind or 'single-design')} {advice}")


def bounds(
    estimator: Estimator,
    estimates: Orders,
    replicates: int,
    kind: str,
    level: float,
    resamples: int,
    rng: np.random.Generator,
) -> tuple[Orders, Orders]:
    """The low ends and the high ends, each `(indices, studies, outputs)`.

    A study is the mean over `replicates` designs. There is one, except in a comparison.
    """
    with np.errstate(all="ignore"):
        if kind == "replicates":
            ends = _from_replicates(estimates, replicates, level)
        elif kind == "bootstrap":
            assert isinstance(estimator, HasBootstrap)
            ends = _from_bootstrap(estimator, estimates, replicates, level, resamples, rng)
        else:
            assert isinstance(estimator, HasStandardErrors)
            ends = _from_errors(estimator.standard_errors(kind), estimates, replicates, level)
        bias = bias_of(estimator, kind)
        below, above = averaged(bias.below, replicates), averaged(bias.above, replicates)
    return (
        {order: low - below.get(order, 0) for order, (low, _) in ends.items()},
        {order: high + above.get(order, 0) for order, (_, high) in ends.items()},
    )


def _from_errors(errors: StandardErrors, estimates: Orders, replicates: int, level: float) -> Ends:
    centres, ends = averaged(estimates, replicates), {}
    variances = averaged({order: error**2 for order, error in errors.values.items()}, replicates)
    freedom, unseen = averaged(errors.freedom, replicates), averaged(errors.unseen, replicates)
    for order, variance in variances.items():
        if order in freedom:
            multiple = scipy.special.stdtrit(replicates * freedom[order], (1 + level) / 2)
        else:
            multiple = scipy.special.ndtri((1 + level) / 2)  # the normal quantile: 1.96 for 95%
        half = multiple * np.sqrt(variance / replicates)
        ends[order] = centres[order] - half, centres[order] + half + unseen.get(order, 0)
    return ends


def _from_replicates(estimates: Orders, replicates: int, level: float) -> Ends:
    multiple = scipy.special.stdtrit(replicates - 1, (1 + level) / 2)  # Student's quantile
    ends = {}
    for order, centre in averaged(estimates, replicates).items():
        spread = per_study(estimates[order], replicates).std(axis=2, ddof=1)
        half = multiple * spread / np.sqrt(replicates)
        ends[order] = centre - half, centre + half
    return ends


def _from_bootstrap(
    estimator: HasBootstrap,
    estimates: Orders,
    replicates: int,
    level: float,
    resamples: int,
    rng: np.random.Generator,
) -> Ends:
    numbers = 4 * resamples * sum(values.size for values in estimates.values())
    require_memory(numbers, "This bootstrap", "Use fewer resamples or fewer outputs.")
    centres = averaged(estimates, replicates)
    draws = averaged(estimator.resampled(resamples, rng), replicates)
    return {o: bias_corrected_percentiles(centres[o], draws[o], level) for o in draws}


def bias_corrected_percentiles(estimate: Array, draws: Array, level: float) -> tuple[Array, Array]:
    """Efron's BC interval (Gilquin et al., section 3.4), over the last axis of `draws`."""
    ordered = np.sort(draws, axis=-1)  # resamples with no variance are NaN, and sort last
    valid = np.maximum((~np.isnan(ordered)).sum(axis=-1), 1)
    # Ties count half: a resample that equals the estimate, but for rounding, is no sign of bias.
    gaps = draws - estimate[..., None]
    rounding = 1e-12 * np.fmax.reduce(abs(gaps), axis=-1, keepdims=True)
    below = ((gaps < -rounding).sum(-1) + (gaps <= rounding).sum(-1)) / 2
    bias = scipy.special.ndtri(np.clip(below, 0.5, valid - 0.5) / valid)
    tails = scipy.special.ndtri([(1 - level) / 2, (1 + level) / 2])
    last = valid[..., None] - 1
    rank = (scipy.special.ndtr(2 * bias[..., None] + tails) * (last + 2) - 1).clip(0, last)
    around = np.concatenate([np.floor(rank), np.ceil(rank)], axis=-1).astype(int)
    found = np.take_along_axis(ordered, around, axis=-1)
    ends = found[..., :2] + (rank % 1) * (found[..., 2:] - found[..., :2])
    return ends[..., 0], ends[..., 1]

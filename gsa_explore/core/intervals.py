"""Four kinds of confidence interval, for any estimator that supports them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import scipy

from gsa_explore.core.arrays import Array, require_memory
from gsa_explore.core.errors import finite_number, one_of, whole_number
from gsa_explore.core.indices import averaged, per_study
from gsa_explore.core.method import Estimator, Orders

KINDS = ("asymptotic", "bootstrap", "replicates", "walsh")
USE_REPLICATES = "Sample with replicates=8 or so for an interval that holds for any design."
COMPARE_METHODS = "For given runs, see whether another method, or each half of the table, agrees."
ONE_KIND = "'auto' chooses the kind of interval itself."
FEWEST_RESAMPLES, MOST_RESAMPLES = 20, 10**6


@dataclass(frozen=True, eq=False)
class Bounds:
    low: Array
    high: Array


@dataclass(frozen=True, eq=False, repr=False)
class Interval:
    """Confidence intervals, shaped like the indices they surround.

    `approximate` means that the design breaks an assumption of this kind of interval, and
    `reliable` is False when the runs are too few or too uneven for any. `note` says which.
    """

    first_order: Any
    total_order: Any
    second_order: Any
    kind: str
    level: float
    approximate: bool
    reliable: bool
    note: str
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
    flag = " (unreliable)" if not reliable else " (approximate)" if approximate else ""
    return f"{100 * level:g}% {kind.replace('walsh', 'Walsh')} interval{flag}"


def check_settings(level: float, kind: str | None, resamples: int) -> None:
    if not 0 < finite_number("level", level) < 1:
        raise ValueError(f"level must lie between 0 and 1, as in 0.95, not {level!r}.")
    if kind is not None:
        one_of("kind of interval", kind, KINDS)
    whole_number("resamples", resamples, FEWEST_RESAMPLES, MOST_RESAMPLES)


def available_kinds(estimator: Estimator, replicates: int) -> dict[str, str]:
    """The kinds that these runs allow, soundest first, each with its caveat or ''."""
    across = {"replicates": estimator.replicates_caveat} if replicates > 1 else {}
    return across | dict(estimator.interval_kinds)


def choose_kind(
    estimator: Estimator, replicates: int, kind: str | None, advice: str = USE_REPLICATES
) -> str:
    kinds = available_kinds(estimator, replicates)
    if kind is None and kinds:
        return next(iter(kinds))
    if kind in kinds:
        return kind
    if kind == "replicates":
        raise ValueError(f"These runs form a single design. {advice}")
    raise ValueError(f"{estimator.refusal(kind or 'single-design')} {advice}")


def bounds(
    estimator: Estimator,
    estimates: Orders,
    replicates: int,
    kind: str,
    level: float,
    resamples: int,
    rng: np.random.Generator,
) -> tuple[Orders, Orders]:
    """The low ends and the high ends, each `(indices, studies, outputs)`."""
    centre = averaged(estimates, replicates)
    tail = (1 + level) / 2
    unseen: Orders = {}
    with np.errstate(all="ignore"):
        below, above = (averaged(side, replicates) for side in estimator.leeway(kind))
        if kind == "bootstrap":
            numbers = 4 * resamples * sum(values.size for values in estimates.values())
            require_memory(numbers, "This bootstrap", "Use fewer resamples or fewer outputs.")
            draws = averaged(estimator.resampled(resamples, rng), replicates)
            ends = {o: bias_corrected_percentiles(centre[o], draws[o], level) for o in draws}
            return {o: e[0] - below.get(o, 0) for o, e in ends.items()}, {
                o: e[1] + above.get(o, 0) for o, e in ends.items()
            }
        if kind == "replicates":
            factor = scipy.special.stdtrit(replicates - 1, tail) / np.sqrt(replicates)
            half = {
                o: factor * per_study(v, replicates).std(2, ddof=1) for o, v in estimates.items()
            }
        elif kind == "walsh":
            found = estimator.walsh
            half = _half_widths(found.errors, found.freedom, replicates, tail)
            unseen = averaged(found.unseen, replicates)
        else:
            errors, freedom = estimator.standard_errors(), estimator.degrees_of_freedom()
            half = _half_widths(errors, freedom, replicates, tail)
    return (
        {o: centre[o] - h - below.get(o, 0) for o, h in half.items()},
        {o: centre[o] + h + above.get(o, 0) + unseen.get(o, 0) for o, h in half.items()},
    )


def _half_widths(errors: Orders, freedom: Orders, replicates: int, tail: float) -> Orders:
    """For the mean over replicates: by Student's t, or by the normal law if `freedom` is empty."""
    variances = averaged({o: error**2 for o, error in errors.items()}, replicates)
    factors = {
        o: scipy.special.stdtrit(replicates * each, tail)
        for o, each in averaged(freedom, replicates).items()
    }
    normal = scipy.special.ndtri(tail)
    return {o: factors.get(o, normal) * np.sqrt(v / replicates) for o, v in variances.items()}


def bias_corrected_percentiles(estimate: Array, draws: Array, level: float) -> tuple[Array, Array]:
    """Efron's BC interval (Gilquin et al., section 3.4), over the last axis of `draws`."""
    ordered = np.sort(draws, axis=-1)  # resamples with no variance are NaN, and sort last
    valid = np.maximum((~np.isnan(ordered)).sum(axis=-1), 1)
    # Ties count half: a resample that equals the estimate is no sign of bias.
    below = ((draws < estimate[..., None]).sum(-1) + (draws <= estimate[..., None]).sum(-1)) / 2
    bias = scipy.special.ndtri(np.clip(below, 0.5, valid - 0.5) / valid)
    tails = scipy.special.ndtri([(1 - level) / 2, (1 + level) / 2])
    last = valid[..., None] - 1
    rank = (scipy.special.ndtr(2 * bias[..., None] + tails) * (last + 2) - 1).clip(0, last)
    around = np.concatenate([np.floor(rank), np.ceil(rank)], axis=-1).astype(int)
    found = np.take_along_axis(ordered, around, axis=-1)
    ends = found[..., :2] + (rank % 1) * (found[..., 2:] - found[..., :2])
    return ends[..., 0], ends[..., 1]

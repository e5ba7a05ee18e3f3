"""Model outputs: their shape, their failures, and the signs that they will mislead."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from gsa_explore.core.arrays import BLOCK, Array, blocks, frozen
from gsa_explore.core.errors import OutputError, listing, one_of

# A spread this small, relative to the values, is only the rounding of a constant.
ROUNDING = 8 * np.finfo(float).eps


@dataclass(frozen=True, eq=False)
class Outputs:
    """Checked outputs. `y` is `(replicates, runs, outputs)`; each statistic is `(outputs,)`."""

    y: Array
    names: tuple[str, ...]
    mean: Array
    sd: Array
    constant: Array
    dominated: Array  # whether a handful of runs carries most of the variance
    kept: Array | None  # (replicates, base rows), when some were dropped
    doubts: tuple[str, ...]

    def standardised(self, runs: slice = slice(None)) -> Array:
        """Mean 0 and variance 1, so that no formula overflows or cancels. NaN if constant."""
        return self.scaled(self.y[:, runs], axis=-1)

    def scaled(self, y: Array, axis: int, precision: type = float) -> Array:
        """Any view of the outputs, which lie along `axis`, standardised into a new C array."""
        shape = -1, *[1] * (-axis - 1)
        centred = np.subtract(y, self.mean.reshape(shape), order="C")
        factor = 1 / np.where(self.constant, np.nan, self.sd).reshape(shape)
        out = centred if precision is float else np.empty(centred.shape, precision)
        return np.multiply(centred, factor, out=out, casting="same_kind")


def as_numbers(values: Any, what: str) -> Array:
    """A float array; masked entries become NaN."""
    try:
        if np.iscomplexobj(values):
            raise ValueError("they are complex; analyse the real part or the modulus")
        if isinstance(values, np.ma.MaskedArray):
            return np.ma.filled(values.astype(float), np.nan)
        return np.asarray(values, dtype=float)
    except (TypeError, ValueError) as error:
        raise OutputError(f"{what} must be an array of real numbers: {error}.") from None


def as_outputs(values: Any, runs: int, what: str = "The outputs") -> Array:
    """A float array of shape `(runs,)` or `(runs, m)`."""
    y = as_numbers(values, what)
    if y.ndim in (1, 2) and len(y) == runs and y.size:
        return y
    hint = " It looks transposed: use y.T." if y.ndim == 2 and y.shape[1] == runs else ""
    raise OutputError(
        f"{what} must have one row for each run, shape ({runs},) or ({runs}, m), "
        f"but the shape is {y.shape}.{hint}"
    )


def labels_of(returned: Any, model: Any = None, is_row: bool = False) -> list[str] | None:
    """The outputs' names, if a pandas object, a row's dict or the model itself gives them."""
    if is_row and hasattr(returned, "keys"):
        labels = returned.keys()
    elif hasattr(returned, "columns"):
        labels = returned.columns
    elif isinstance(getattr(returned, "name", None), str):
        labels = [returned.name]
    elif not isinstance(labels := getattr(model, "outputs", None), tuple | list):
        return None
    return [str(label) for label in labels]


def names_for(y: Array, given: Sequence[Any] | None) -> tuple[str, ...]:
    count = 1 if y.ndim == 1 else y.shape[1]
    if given is None:
        return ("y",) if y.ndim == 1 else tuple(f"y{k + 1}" for k in range(count))
    names = (given,) if isinstance(given, str) else tuple(str(name) for name in given)
    if len(names) != count or len(set(names)) != count:
        raise OutputError(f"Expected {count} different output names, but got: {listing(names)}.")
    return names


def check_failure_policy(on_failure: str, runs_per_row: int | None) -> None:
    if one_of("on_failure", on_failure, ("raise", "drop")) == "drop" and runs_per_row is None:
        raise ValueError(
            "on_failure='drop' is not possible with this design, which needs every run. "
            "Repeat the failed runs, or use a pick-freeze method such as 'saltelli'."
        )


def screen(
    y: Array, names: tuple[str, ...], replicates: int, runs_per_row: int | None, on_failure: str
) -> Outputs:
    """Refuse outputs that have no indices, and note those that will give doubtful ones."""
    check_failure_policy(on_failure, runs_per_row)
    y = y.reshape(len(y), -1)
    doubts: list[str] = []
    kept, used = None, len(y)
    low, high = y.min(axis=0), y.max(axis=0)
    if not (np.isfinite(low).all() and np.isfinite(high).all()):
        y, kept, doubt = _drop_failed_rows(y, replicates, runs_per_row, on_failure)
        doubts.append(doubt)
        used = round(len(y) * kept.mean())
        low, high = y.min(axis=0), y.max(axis=0)

    constant = high / 2 - low / 2 <= ROUNDING * np.maximum(abs(low), abs(high))
    if constant.all():
        raise OutputError(
            f"Every run gave the same output ({listing([f'{v:g}' for v in low], 3)}). Sobol' "
            "indices are shares of the variance, so they are undefined. Check that the model "
            "uses its inputs."
        )
    if constant.any():
        which = listing([repr(names[k]) for k in np.flatnonzero(constant)])
        doubts.append(f"Output {which} is constant, so its indices are undefined (NaN).")

    mean, sd = _mean_and_sd(y, low, high, used)
    dominated = np.zeros(len(names), dtype=bool)
    for k in np.flatnonzero(~constant):
        runs = _dominant_runs(y[:, k], mean[k], sd[k], max(high[k] - mean[k], mean[k] - low[k]))
        if len(runs) and not dominated.any():
            first_dominated = f"{names[k]!r} comes from run {listing(runs)}"
        dominated[k] = len(runs) > 0
    if dominated.any():
        others = int(dominated.sum()) - 1
        doubts.append(
            f"Most of the variance of {first_dominated} (counted from 0) out of {len(y):,}"
            + (f", and {others} more outputs are like it" if others else "")
            + ". The indices rest on those runs: check them. If they are right, use many more "
            "runs or analyse a transformed output, such as its logarithm."
        )
    y = frozen(y.reshape(replicates, -1, len(names)))
    return Outputs(y, names, mean, sd, constant, dominated, kept, tuple(doubts))


def _drop_failed_rows(
    y: Array, replicates: int, runs_per_row: int | None, on_failure: str
) -> tuple[Array, Array, str]:
    finite = np.isfinite(y).all(axis=1)
    failed = np.flatnonzero(~finite)
    report = (
        f"{len(failed):,} of {len(y):,} runs gave NaN or infinity: "
        f"run {listing(failed)} (counted from 0)."
    )
    if runs_per_row is None:
        raise OutputError(f"{report} This design needs every run: repeat those.")
    if on_failure == "raise":
        raise OutputError(
            f"{report} Repeat them, or do without them: on_failure='drop' (--on-failure drop)."
        )
    kept = np.asarray(finite.reshape(replicates, -1, runs_per_row).all(axis=2))
    if kept.sum(axis=1).min() < 2:
        raise OutputError(f"{report} Fewer than two complete base rows remain in a design.")
    is_kept = np.repeat(kept.ravel(), runs_per_row)[:, None]
    # The mean is a neutral filler: it moves neither the mean nor the sum of squares.
    filler = np.clip(y.mean(axis=0, where=is_kept), *_range(y, is_kept))
    doubt = (
        f"{report} Dropped {int((~kept).sum()):,} of {kept.size:,} base rows. If failures depend "
        "on the inputs, as they usually do, the indices are biased."
    )
    return np.where(is_kept, y, filler), kept, doubt


def _range(y: Array, where: Array) -> tuple[Array, Array]:
    return y.min(axis=0, where=where, initial=np.inf), y.max(axis=0, where=where, initial=-np.inf)


def _mean_and_sd(y: Array, low: Array, high: Array, used: int) -> tuple[Array, Array]:
    """Computed on a unit range, so that outputs near 1e-200 or 1e200 can be squared."""
    span = np.where(high > low, high / 2 - low / 2, 1)
    parts = list(blocks(len(y), BLOCK // 8 // y.shape[1]))
    mean = low + sum(np.full(p.stop - p.start, 1 / len(y)) @ (y[p] - low) for p in parts)
    squares = np.zeros(len(mean))
    for part in parts:
        scaled = y[part] - mean
        scaled /= span
        squares += np.einsum("ij,ij->j", scaled, scaled)
    return mean, span * np.sqrt(squares / used)


def _dominant_runs(y: Array, mean: float, sd: float, largest_deviation: float) -> Array:
    """The fewest runs that carry half the variance, if they are 1% of the runs and 5 at most."""
    handful = min(5, max(1, len(y) // 100))
    if len(y) < 20 or handful * (largest_deviation / sd) ** 2 < len(y) / 2:
        return np.array([], dtype=int)
    share = ((y - mean) / sd) ** 2 / len(y)
    top = np.argpartition(share, -handful)[-handful:]
    top = top[np.argsort(-share[top])]
    if share[top].sum() <= 0.5:
        return np.array([], dtype=int)
    return np.sort(top[share[top] > share[top[0]] / 20])

"""Model outputs: their shape, their failures, and the signs that they will mislead."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from gsa_explore.core.arrays import BLOCK, Array, blocks, frozen
from gsa_explore.core.errors import OutputError, finite_number, listing, one_of
from gsa_explore.core.failure_codes import suspected_code, worth_a_look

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
    reach: float = np.inf  # no run is more standard deviations than this from its output's mean

    def standardised(self, runs: slice = slice(None)) -> Array:
        """Mean 0 and variance 1, so that no formula overflows or cancels. NaN if constant."""
        return self.scaled(self.y[:, runs], axis=-1)

    def scaled(self, y: Array, axis: int, precision: type = float) -> Array:
        """Any view of the outputs, which lie along `axis`, standardised into a new C array."""
        shape = -1, *[1] * (-axis - 1)
        centred: Array = np.empty(y.shape, precision)
        np.subtract(y, self.mean.reshape(shape), out=centred, casting="same_kind")
        centred *= self._factor.astype(precision).reshape(shape)
        return centred

    @functools.cached_property
    def _factor(self) -> Array:
        return 1 / np.where(self.constant, np.nan, self.sd)

    @functools.cached_property
    def offset(self) -> Array:
        """The mean in standard deviations: a formula that is printed uncentred adds it back."""
        return self.mean / np.where(self.constant, np.inf, self.sd)

    @property
    def fit_single_precision(self) -> bool:
        """Whether every deviation from the mean does, with room to spare."""
        return bool((abs(np.log10(self.sd[~self.constant])) < 30).all())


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


def failure_codes(given: float | Sequence[float] | None) -> list[float]:
    codes = [] if given is None else given if isinstance(given, list | tuple) else [given]
    return [finite_number("failure_code", code) for code in codes]


def screen(
    y: Array,
    names: tuple[str, ...],
    replicates: int,
    runs_per_row: int | None,
    on_failure: str,
    codes: Sequence[float] = (),
) -> Outputs:
    """Refuse outputs that have no indices, and note those that will give doubtful ones."""
    check_failure_policy(on_failure, runs_per_row)
    y = (np.where(np.isin(y, codes), np.nan, y) if codes else y).reshape(len(y), -1)
    doubts: list[str] = []
    kept = None
    low, high, mean, sd = _summary(y)
    if not (np.isfinite(low).all() and np.isfinite(high).all()):
        what = "a failure code, " * bool(codes) + "NaN or infinity"
        y, kept, doubt = _drop_failed_rows(y, replicates, runs_per_row, on_failure, what)
        doubts.append(doubt)
        low, high, mean, sd = _summary(y)
        sd /= np.sqrt(kept.mean())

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

    for k in np.flatnonzero(~constant & worth_a_look(y, low, high)):
        if (code := suspected_code(y[:, k], low[k], high[k])) is not None:
            doubts.append(
                f"Output {names[k]!r} is exactly {code:.15g} in {np.sum(y[:, k] == code):,} runs, "
                "unlike its other values. If that marks a failed run, these indices describe the "
                f"failures. Say so with failure_code={code:.15g}."
            )
            break

    dominated = np.zeros(len(names), dtype=bool)
    reach = np.maximum(high - mean, mean - low) / np.where(constant, np.inf, sd)
    for k in np.flatnonzero(~constant):
        runs = _dominant_runs(y[:, k], mean[k], sd[k], reach[k])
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
    return Outputs(y, names, mean, sd, constant, dominated, kept, tuple(doubts), reach.max())


def _drop_failed_rows(
    y: Array, replicates: int, runs_per_row: int | None, on_failure: str, what: str
) -> tuple[Array, Array, str]:
    finite = np.isfinite(y).all(axis=1)
    failed = np.flatnonzero(~finite)
    report = (
        f"{len(failed):,} of {len(y):,} runs gave {what}: run {listing(failed)} (counted from 0)."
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


def _summary(y: Array) -> tuple[Array, Array, Array, Array]:
    """Each output's least and greatest value, mean and standard deviation, in one pass."""
    some = np.sort(y[:: 1 + len(y) // 64], axis=0)
    median = some[len(some) // 2]  # about a value this near the mean, the squares do not cancel
    low, high, total, squares = median, median, 0, 0
    with np.errstate(all="ignore"):
        for rows in blocks(len(y), max(16, BLOCK // 4 // y.shape[1])):
            block = y[rows]
            low, high = np.minimum(low, block.min(axis=0)), np.maximum(high, block.max(axis=0))
            deviations = block - median
            total += np.ones(len(block)) @ deviations
            squares += np.einsum("ij,ij->j", deviations, deviations)
        shift = total / len(y)
        mean, sd = median + shift, np.sqrt(squares / len(y) - shift**2)
    # Squares of outputs near 1e-200 or 1e200 are out of range: use another unit for those.
    largest = np.maximum(abs(low), abs(high))
    _, exponent = np.frexp(np.where(np.isfinite(largest), largest, 1))  # NaN's is undefined
    if (extreme := abs(exponent) > 300).any():
        in_units = _summary(np.ldexp(y[:, extreme], -exponent[extreme]))
        mean[extreme], sd[extreme] = np.ldexp(in_units[2:], exponent[extreme])
    return low, high, mean, sd


def _dominant_runs(y: Array, mean: float, sd: float, reach: float) -> Array:
    """The fewest runs that carry half the variance, if they are 1% of the runs and 5 at most."""
    handful = min(5, max(1, len(y) // 100))
    if len(y) < 20 or handful * reach**2 < len(y) / 2:
        return np.array([], dtype=int)
    share = ((y - mean) / sd) ** 2 / len(y)
    top = np.argpartition(share, -handful)[-handful:]
    top = top[np.argsort(-share[top])]
    if share[top].sum() <= 0.5:
        return np.array([], dtype=int)
    return np.sort(top[share[top] > share[top[0]] / 20])

"""Whatever a user gives as outputs, as an array of the right shape, with names."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from gsa_explore.support.arrays import Array
from gsa_explore.support.errors import OutputError, listing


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
    is_one = isinstance(given, str) or not np.iterable(given)
    names = (str(given),) if is_one else tuple(str(name) for name in given)
    if len(names) != count or len(set(names)) != count:
        raise OutputError(f"Expected {count} different output names, but got: {listing(names)}.")
    return names


def check_order(columns: Any, names: Sequence[Any], what: str) -> None:
    """Names are given by position, so a table that has them in another order is a mistake."""
    own, given = ([str(each).strip().casefold() for each in both] for both in (columns, names))
    if len({*own}) == len(own) and [name for name in own if name in given] != [
        name for name in given if name in own
    ]:
        raise ValueError(
            f"The columns of {what} are {listing([*columns])}, in another order than the names "
            f"that they were to be given: {listing([*names])}. Put them in one order."
        )


def chosen_labels(y: Any, names: Sequence[Any] | None) -> Any:
    """Those asked for, or else those that come with the outputs."""
    return renamed(labels_of(y), names)


def renamed(own: Sequence[Any] | None, names: Sequence[Any] | None) -> Any:
    if names is not None and own is not None and not isinstance(names, str):
        check_order(own, names, "the outputs")
    return own if names is None else names

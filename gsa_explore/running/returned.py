"""What a model returns, as one row of numbers for each run, with the outputs' names."""

import zlib
from collections.abc import Mapping
from typing import Any

import numpy as np

from gsa_explore.diagnostics.output_shapes import as_numbers, as_outputs, labels_of
from gsa_explore.support.arrays import Array
from gsa_explore.support.errors import OutputError

WHAT = "The model's outputs"

Named = tuple[Array, list[str] | None]


def of_one_run(returned: Any, model: Any) -> Named:
    _refuse_nothing(returned)
    if hasattr(returned, "keys"):
        return _joined({key: _one(returned[key]) for key in list(returned.keys())}, 1)
    return _flat(_one(returned), 1, labels_of(None, model))


def axes_of(returned: Any) -> str:
    """The labels of the rows in one run's pandas tables, which its numbers alone have lost."""
    parts = returned.values() if isinstance(returned, Mapping) else [returned]
    indexes = [each.index for each in parts if hasattr(each, "iloc") and len(each) > 1]
    # Whole numbers with no name are only what a selection of rows has left.
    indexes = [index for index in indexes if index.name or index.dtype.kind != "i"]
    if not (labels := [_rounded(label) for index in indexes for label in index]):
        return ""
    digest = zlib.crc32(repr(labels).encode())
    return f"{labels[0]}, {labels[1]} ... {labels[-1]} (checksum {digest:x})"


def _rounded(label: Any) -> str:
    return f"{label:.9g}" if isinstance(label, float) else str(label)


def of_table(returned: Any, model: Any, runs: int, may_squeeze: bool) -> Named:
    """`may_squeeze`: a table of one run may have lost its first axis, as np.squeeze leaves it."""
    _refuse_nothing(returned)

    def numbers(values: Any) -> Array:
        y = as_numbers(_in_run_order(values), WHAT)
        return y[None] if may_squeeze and runs == 1 and y.shape[:1] != (1,) else y

    if isinstance(returned, Mapping):
        return _joined({key: numbers(values) for key, values in returned.items()}, runs)
    return _flat(numbers(returned), runs, labels_of(returned, model))


def _refuse_nothing(returned: Any) -> None:
    if returned is None or (isinstance(returned, Mapping) and not returned):
        raise OutputError(f"The model returned {returned}, and no outputs.")


def _one(values: Any) -> Array:
    _refuse_nothing(values)
    return as_numbers(values, WHAT)[None]


def _in_run_order(values: Any) -> Any:
    """pandas keeps each row's number through a sort or a groupby."""
    is_shuffled = hasattr(values, "sort_index") and not values.index.is_monotonic_increasing
    if is_shuffled and set(values.index) == set(range(len(values))):
        return values.sort_index()
    return values


def _flat(y: Array, runs: int, names: list[str] | None) -> Named:
    if y.ndim > 2 and len(y) == runs:
        names = names or _by_position("y", y.shape[1:])
        y = y.reshape(runs, -1)
    return as_outputs(y, runs, WHAT), names


def _joined(columns: dict[Any, Array], runs: int) -> Named:
    parts = [_flat(y, runs, None)[0] for y in columns.values()]
    names = [name for key, y in columns.items() for name in _by_position(str(key), y.shape[1:])]
    return np.column_stack(parts), names


def _by_position(name: str, shape: tuple[int, ...]) -> list[str]:
    if np.prod(shape) == 1:
        return [name]
    return [f"{name}[{','.join(map(str, place))}]" for place in np.ndindex(shape)]

"""The inputs of runs that a user brings, as checked numbers."""

import re
import unicodedata
from collections.abc import Sequence
from typing import Any

import numpy as np

from gsa_explore.core.notes import DataWarning, Note, warn
from gsa_explore.core.problem import Problem
from gsa_explore.diagnostics.output_shapes import as_numbers, check_order
from gsa_explore.inputs.marginals import Categorical
from gsa_explore.support.arrays import Array
from gsa_explore.support.errors import SizeError, listing

NARROWER = (
    "{runs:,} runs lie outside the distribution of {inputs}. They helped to fit the surrogate, and "
    "the indices are for the problem as it was given."
)
EITHER_PAIRING = (
    "The rows of x and y have the same numbers in another order, and were joined on them. That is "
    "wrong if one was sorted or shuffled, and the other then made from it: pass y.to_numpy(). If "
    "it is right, call sort_index() on both."
)
SEED_COLUMN = "Runs that follow no design cannot measure a random seed, such as {!r}."
WITHOUT_SEED = (
    "Leave it out: 'rank' still gives the other inputs' first-order indices. For the share of "
    "chance, make new runs with a pick-freeze method, such as 'saltelli'."
)


def aligned(x: Any, y: Any) -> tuple[Any, Any]:
    """Joined on their rows' labels, if both are pandas objects and the labels mean something."""
    if not (hasattr(x, "iloc") and hasattr(y, "iloc")) or x.index.equals(y.index):
        return x, y
    left, right = x.index.map(str), y.index.map(str)
    shared = left.intersection(right, sort=False)
    # Rows numbered from 0 may have been given no labels at all.
    plain = [len(each) for each in (x, y) if each.index.tolist() == list(range(len(each)))]
    if left.equals(right):
        return x, y
    if left.is_unique and right.is_unique and len(shared) == len(x) == len(y):
        if plain:
            warn(EITHER_PAIRING, DataWarning)
        return x, y.set_axis(right).loc[left]
    if min(len(x), len(y)) in plain:
        return x, y
    if 2 * len(shared) < min(len(x), len(y)) or not (left.is_unique and right.is_unique):
        if len(shared) or len(x) != len(y):
            raise ValueError(
                "The rows of x and y have different labels, which repeat or have little in common. "
                "Give both the same labels; or, to pair them by position, pass y.to_numpy()."
            )
        warn("x and y share no row label, so their rows were paired by position.", DataWarning)
        return x, y
    alone = listing([repr(label) for label in left.symmetric_difference(right)], 5)
    warn(
        f"x and y were joined on their rows' labels, without {alone}, which one lacks.", DataWarning
    )
    return x.set_axis(left).loc[shared], y.set_axis(right).loc[shared]


def given_inputs(
    x: Any, names: Sequence[Any] | None, problem: Problem | None
) -> tuple[Array, list[str]]:
    """The columns that vary, and their names."""
    if problem is not None and problem.seeds:
        raise SizeError(f"{SEED_COLUMN.format(problem.seeds[0])} {WITHOUT_SEED}")
    if problem is not None and hasattr(x, "columns") and {*problem.varying.names} <= {*x.columns}:
        for name in problem.fixed.keys() & {*x.columns}:
            _check_fixed(name, x[name].to_numpy())
        x, problem = x[list(problem.varying.names)], problem.varying
    if names is None:
        names = getattr(x, "columns", None) if problem is None else problem.names
    table = as_numbers(with_categories(x, problem) if hasattr(x, "iloc") else x, "x").copy()
    if table.ndim != 2 or not table.shape[1]:
        raise ValueError(f"x must have shape (runs, inputs), but its shape is {table.shape}.")
    d = table.shape[1]
    labels = [f"x{k + 1}" for k in range(d)] if names is None else [str(name) for name in names]
    if len(labels) != d or len(set(labels)) != d:
        raise ValueError(f"Expected {d} different input names, but got: {listing(labels)}.")
    check_order(getattr(x, "columns", ()), labels, "x")
    for k in (k for k, label in enumerate(labels) if problem and label in problem.fixed):
        _check_fixed(labels[k], table[:, k])
    varies = [problem is None or label not in problem.fixed for label in labels]
    return table[:, varies], [label for label, kept in zip(labels, varies, strict=True) if kept]


def _check_fixed(name: str, values: Array) -> None:
    if (values != values[0]).any():
        raise ValueError(
            f"The problem holds {name!r} fixed, but it varies in these runs, and its effect would "
            "pass for noise. Give it a distribution."
        )


def warn_of_near_labels(name: str, labels: Sequence[str]) -> None:
    first: dict[str, str] = {}
    for label in labels:
        if (other := first.setdefault(label.strip(" .,;:").casefold(), label)) != label:
            warn(
                f"Input {name!r} has the labels {other!r} and {label!r}, which were taken for two "
                "categories. If they are one, correct the spelling.",
                DataWarning,
            )


def ranges_of(table: Array, labels: list[str], problem: Problem | None) -> Problem:
    """Each input as uniform over its values."""
    ranges = {}
    for label, column in zip(labels, table.T, strict=True):
        if len(missing := np.flatnonzero(~np.isfinite(column))):
            raise ValueError(
                f"Input {label!r} is NaN or infinite in row {listing(missing)} (counted from 0). "
                "Fill in or remove those rows."
            )
        if column.min() == column.max():
            raise ValueError(f"Input {label!r} has the same value in every row. Leave it out.")
        ranges[label] = column.min(), column.max()
        if problem is None and _looks_like_a_seed(label, column):
            warn(
                f"{SEED_COLUMN.format(label)} If it is one, it will seem to do nothing, however "
                f"noisy the model. {WITHOUT_SEED}",
                DataWarning,
            )
    return Problem(ranges)


def with_words(ranges: Problem, x: Any) -> Problem:
    """Each column of words as a `Categorical`, for methods that must not read an order into it."""
    if not hasattr(x, "iloc"):
        return ranges
    import pandas as pd

    inputs = dict(ranges.inputs)
    for name, (_, column) in zip(ranges.names, x.items(), strict=True):
        if pd.to_numeric(column, errors="coerce").isna().any():
            inputs[name] = Categorical(
                sorted({*column.astype(str).str.strip().str.normalize("NFC")})
            )
    return Problem(inputs)


def _looks_like_a_seed(label: str, column: Array) -> bool:
    """Seeds that recur, as in a crossed design, can be measured like any category."""
    is_named = re.fullmatch(r"(random|rng)?[ _]?seed", label, re.IGNORECASE)
    return bool(is_named and (column % 1 == 0).all() and len(np.unique(column)) > len(column) / 2)


def with_categories(x: Any, problem: Problem | None) -> Any:
    """A column of words becomes each word's position. One of numbers with a typo is refused."""
    import pandas as pd

    if x.ndim != 2:
        return x
    columns = []
    for name, column in x.items():
        numbers = pd.to_numeric(column, errors="coerce")
        declared = problem.inputs.get(name) if problem else None
        is_word = numbers.isna() & column.notna()
        if isinstance(declared, Categorical) and not declared.is_numeric:  # "1" may be a label
            is_word |= column.isin([label for label in declared.labels if isinstance(label, str)])
        if len(words := column[is_word]):
            numbers = _positions(name, column, str(words.iloc[0]), declared)
        columns.append(as_numbers(numbers, f"Input {name!r}"))
    return np.transpose(columns)


def _positions(name: str, column: Any, word: str, declared: Any) -> Any:
    texts = column.astype(str).str.strip().str.normalize("NFC").where(column.notna())
    labels = sorted({*texts.dropna()})
    if isinstance(declared, Categorical):
        known = [unicodedata.normalize("NFC", str(label)) for label in declared.labels]
        if strange := [label for label in labels if label not in known]:
            raise ValueError(f"Input {name!r} has no category {strange[0]!r}.")
        labels = known
    elif declared is not None or len(labels) > max(2, len(column) / 5):
        raise ValueError(
            f"Input {name!r} holds text, such as {word!r}, but cannot be a category: it has a "
            "distribution, or too many different values. Correct it, or leave it out."
        )
    if declared is None:
        warn_of_near_labels(name, labels)
    return texts.map({label: float(k) for k, label in enumerate(labels)})


def outside(problem: Problem, table: Array) -> Array:
    """Whether each value lies beyond its input's distribution, by more than rounding could."""
    low, high = problem.quantiles(np.repeat([[0.0], [1.0]], len(problem.names), axis=1))
    slack = np.ptp(table, axis=0) / 100
    return np.asarray((table < low - slack) | (table > high + slack))


def on_narrower(problem: Problem, table: Array, can_refit: bool) -> list[Note]:
    """A surrogate learns from runs beyond the problem. Other methods only describe the runs."""
    beyond = outside(problem, table)
    if not (names := np.array(problem.names)[beyond.any(axis=0)].tolist()):
        return []
    if not can_refit:
        raise ValueError(
            f"Input {names[0]!r} has values outside its distribution. For the indices under a "
            "narrower one, use method='gp' or 'pce', or keep only the rows within it."
        )
    runs = int(beyond.any(axis=1).sum())
    return [Note.of("narrower-problem", NARROWER, inputs=names, runs=runs)]

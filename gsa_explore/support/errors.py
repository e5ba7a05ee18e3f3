"""What the package raises, and the argument checks that raise it."""

import contextlib
import difflib
import math
import numbers
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import Any


class SizeError(ValueError):
    """A method cannot run at this size or on this problem, though another method may.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> try:
    ...     gsa.sample(gsa.models.ishigami().problem, budget=5)
    ... except gsa.SizeError as error:
    ...     print(error)
    A budget of 5 runs is too small for this design: the smallest that works is 10 (n = 2).
    """


class OutputError(ValueError):
    """The outputs cannot be analysed.

    Attributes
    ----------
    design, y
        The finished runs, when `analyze` raises it after running the model.

    Examples
    --------
    >>> import numpy as np
    >>> import gsa_explore as gsa
    >>> try:
    ...     gsa.analyze(lambda a: np.where(a < 0.5, a, np.nan), gsa.Problem({"a": (0, 1)}), n=8)
    ... except gsa.OutputError as error:
    ...     print(error.y.shape)
    (24, 1)
    """

    design: Any = None
    y: Any = None


class OutOfMemory(SizeError, MemoryError):
    """The work needed more memory than was foreseen."""


@contextlib.contextmanager
def refusing_when_out_of_memory() -> Iterator[None]:
    try:
        yield
    except MemoryError:
        raise OutOfMemory(
            "There is not enough memory to estimate the indices. The runs are still good: analyse "
            "fewer outputs at a time, or allow more memory."
        ) from None


def listing(items: Sequence[Any] | Any, most: int = 10) -> str:
    """The first few items, separated by commas, and a count of the rest."""
    shown = ", ".join(str(item) for item in items[:most])
    return shown if len(items) <= most else f"{shown} and {len(items) - most:,} more"


def quoted(names: Iterable[str], most: int = 10) -> str:
    return listing([repr(name) for name in names], most)


def counted(count: int, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def whole_number(name: str, value: Any, minimum: int = 1, maximum: int | None = None) -> int:
    """`value` as an int. A float such as 1e4 is accepted when it is whole."""
    is_number = isinstance(value, numbers.Real) and not isinstance(value, bool)
    if not is_number or value % 1 != 0 or value < minimum:
        raise ValueError(f"{name} must be a whole number of at least {minimum}, not {value!r}.")
    if maximum is not None and value > maximum:
        raise ValueError(f"{name} is {value:,}, and the limit is {maximum:,}.")
    return int(value)


def finite_number(name: str, value: Any) -> float:
    if not isinstance(value, numbers.Real) or not math.isfinite(value):
        raise ValueError(f"{name} must be a finite number, not {value!r}.")
    return float(value)


def true_or_false(name: str, value: Any) -> bool:
    if value not in (True, False):
        raise ValueError(f"{name} must be True or False, not {value!r}.")
    return bool(value)


def expect(value: Any, kind: type, what: str) -> None:
    if not isinstance(value, kind):
        raise ValueError(f"Expected {what}, not {type(value).__name__}.")


def one_of(name: str, value: Any, choices: Collection[str]) -> str:
    if isinstance(value, str) and value in choices:
        return value
    guess = suggestion(value, choices)
    raise ValueError(f"Unknown {name} {value!r}.{guess} Choose from: {listing([*choices], 40)}.")


def suggestion(value: Any, choices: Collection[str]) -> str:
    close = difflib.get_close_matches(str(value).lower(), list(choices), n=1)
    return f" Did you mean {close[0]!r}?" if close else ""

"""A user's way of placing points: one of SciPy's engines, or a function."""

import functools
import inspect
import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from gsa_explore.support.arrays import Array

FORMS = (
    "A sampler is a name such as 'lhs', one of SciPy's engines such as qmc.Halton, or a function "
    "of (n, dimensions, rng)."
)


def name_of(function: Any) -> str:
    """The same in every process, where a function's repr holds an address."""
    if isinstance(function, functools.partial):
        settings = [*map(name_of, function.args)]
        settings += [f"{key}={name_of(value)}" for key, value in function.keywords.items()]
        return f"{name_of(function.func)}({', '.join(settings)})"
    if not callable(function):
        return str(function)
    return str(getattr(function, "__name__", type(function).__name__))


def as_plain(options: Mapping[str, Any]) -> dict[str, Any]:
    """As a file can hold them: a function by its name, and an array as a list."""

    def plain(value: Any) -> Any:
        return value.tolist() if hasattr(value, "tolist") else name_of(value)

    return dict(json.loads(json.dumps(dict(options), default=plain)))


@dataclass(frozen=True)
class OwnDraw:
    """Calls the user's sampler, and checks what comes back."""

    given: Callable[..., Any]

    def __post_init__(self) -> None:
        if hasattr(self.given, "fast_forward") and not isinstance(self.given, type):
            kind = type(self.given).__name__
            raise ValueError(
                f"Give the engine itself, sampler=qmc.{kind}, and not one that is already made: "
                "the design sets its columns and its seed. For options, use "
                f"functools.partial(qmc.{kind}, ...)."
            )
        if not callable(self.given):
            raise ValueError(f"Unknown sampler {self.given!r}. {FORMS}")
        try:
            if not self._is_engine:
                inspect.signature(self.given).bind(2, 2, None)
        except TypeError as error:
            raise ValueError(f"The sampler {self} cannot be called: {error}. {FORMS}") from None

    @property
    def _is_engine(self) -> bool:
        return hasattr(getattr(self.given, "func", self.given), "fast_forward")

    def __call__(self, n: int, dimensions: int, rng: np.random.Generator) -> Array:
        if self._is_engine:
            keyword = "rng" if "rng" in inspect.signature(self.given).parameters else "seed"
            points = self.given(dimensions, **{keyword: rng}).random(n)
        else:
            points = self.given(n, dimensions, rng)
        return in_the_cube(points, f"The sampler {self}", dimensions, n)

    def __str__(self) -> str:
        return name_of(self.given)


def in_the_cube(points: Any, giver: str, dimensions: int, n: int | None = None) -> Array:
    """A copy of the points, if they are rows of numbers from 0 to 1."""
    wanted = f"an array of shape ({n or 'runs'}, {dimensions})"
    try:
        array = np.array(points, dtype=float)
    except (TypeError, ValueError):
        raise ValueError(f"{giver} must give {wanted}, not {type(points).__name__}.") from None
    if array.ndim != 2 or array.shape != (n or max(1, len(array)), dimensions):
        found = "None" if points is None else f"shape {array.shape}"
        raise ValueError(f"{giver} must give {wanted}, not {found}.")
    if (outside := array[~((array >= 0) & (array <= 1))]).size:
        raise ValueError(
            f"{giver} must give numbers from 0 to 1, and gave {outside[0]:g}. They are "
            "probabilities, which the problem turns into the inputs' own units."
        )
    return array

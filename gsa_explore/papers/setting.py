"""What a reader may change in a figure. Controls, help and docs are all made from these."""

import numbers
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from gsa_explore.core.seeds import seed_from
from gsa_explore.support.errors import listing

Chosen = Mapping[str, Any]


@dataclass(frozen=True)
class Setting:
    """One thing that can be changed in a figure.

    Attributes
    ----------
    name, label, help : str
        Its keyword, the label of its control, and a line of help.
    printed
        The paper's value, or ours where the paper gives none.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> gsa.papers.settings("azzini-fig3")["f0"].printed
    100
    """

    name: str
    label: str  # beside its control
    help: str
    printed: Any
    choices: tuple[Any, ...] = ()  # what its control offers
    in_class: Any = None  # the value at class scale, where that is smaller
    is_ours: bool = False

    @property
    def range(self) -> str:
        """The values that it takes, in words."""
        return f"one of {listing(self.choices, 60)}"

    def checked(self, value: Any) -> Any:
        """The value in its usual form, or a ValueError that names the choices."""
        if not isinstance(value, str) or value not in self.choices:
            raise self._refusal(value)
        return value

    def allows(self, value: Any) -> bool:
        try:
            self.checked(value)
        except ValueError:
            return False
        return True

    def given(self, earlier: Chosen) -> "Setting":
        """The setting as the checked values before it, such as the model, leave it."""
        return self

    def shown(self, value: Any) -> str:
        return str(value)

    def _refusal(self, value: Any) -> ValueError:
        return ValueError(f"{self.name} must be {self.range}, not {value!r}.")


Settings = tuple[Setting, ...]


class Rule(NamedTuple):
    words: str
    test: Callable[[Any], bool]


ANY = Rule("a number", lambda value: True)
WHOLE = Rule("a whole number", lambda value: value % 1 == 0)
ODD = Rule("an odd number", lambda value: value % 2 == 1)
POWER_OF_TWO = Rule("a power of two", lambda value: np.log2(value) % 1 == 0)


@dataclass(frozen=True, kw_only=True)
class Number(Setting):
    """From `low` to `high`, or a word among the choices."""

    low: float
    high: float
    rule: Rule = WHOLE
    is_size: bool = False  # the work grows with it

    @property
    def range(self) -> str:
        words = [repr(choice) for choice in self.choices if isinstance(choice, str)]
        return ", or ".join([f"{self.rule.words} from {self.low:,} to {self.high:,}", *words])

    def checked(self, value: Any) -> Any:
        if isinstance(value, str) and value in self.choices:
            return value
        if not self._is_in_range(value):
            raise self._refusal(value)
        return int(value) if value % 1 == 0 else float(value)

    def shown(self, value: Any) -> str:
        return value if isinstance(value, str) else f"{value:,}"

    def _is_in_range(self, value: Any) -> bool:
        is_number = isinstance(value, numbers.Real) and not isinstance(value, bool)
        return bool(is_number and self.low <= value <= self.high and self.rule.test(value))


@dataclass(frozen=True, kw_only=True)
class Numbers(Number):
    """A tuple of different numbers, from `fewest` to `most` of them. One alone needs no tuple."""

    fewest: int = 1
    most: int

    @property
    def range(self) -> str:
        count = self.most if self.fewest == self.most else f"{self.fewest} to {self.most}"
        return f"{count} different values, each {super().range}"

    def checked(self, value: Any) -> Any:
        values = list(value) if np.iterable(value) else [value]
        is_allowed = self.fewest <= len(values) <= self.most and all(map(self._is_in_range, values))
        if not is_allowed or len(set(values)) < len(values):
            raise self._refusal(value)
        return tuple(map(int, values))

    def shown(self, value: Any) -> str:
        return ", ".join(map(str, value))


@dataclass(frozen=True)
class Seed(Setting):
    @property
    def range(self) -> str:
        return "a whole number from 0"

    def checked(self, value: Any) -> Any:
        return seed_from(value)


def seed(ours: int) -> Setting:
    return Seed("rng", "random seed", "The seed of the random draws.", ours, is_ours=True)


def repeats(printed: int, in_class: int | None = None, **more: Any) -> Setting:
    stops = sorted({5, 10, 25, 50, 100, 200, printed, in_class or printed})
    about = "How many independent studies are made."
    usual = Number("repeats", "repeats", about, printed, low=1, high=10_000, is_size=True)
    return replace(replace(usual, choices=tuple(stops), in_class=in_class), **more)


def printed_as(settings: Settings, **values: Any) -> Settings:
    """For a figure that differs from another only by these values."""
    return tuple(replace(each, printed=values.get(each.name, each.printed)) for each in settings)

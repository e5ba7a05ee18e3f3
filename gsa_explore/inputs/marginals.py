"""The distribution of one input, reduced to what designs need: its quantile function."""

import functools
import math
import numbers
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from gsa_explore.support.arrays import Array
from gsa_explore.support.errors import finite_number

Quantile = Callable[[Array], Array]
Found = TypeVar("Found")

# Probabilities stay this far inside (0, 1), where an unbounded quantile is still finite.
MARGIN = 2.0**-53
# Seeds run from 1 to this, since some generators refuse 0, and many take a signed 32-bit integer.
LARGEST_SEED = 2**31 - 1
MOST_COUNTS = 2**20


@dataclass(frozen=True)
class Uniform:
    low: float
    high: float

    def icdf(self, u: Array) -> Array:
        return self.low + (self.high - self.low) * u

    def mean(self) -> float:
        return (self.low + self.high) / 2

    def std(self) -> float:
        return (self.high - self.low) / math.sqrt(12)


@dataclass(frozen=True)
class Fixed:
    """An input that is held at one value."""

    value: float

    def icdf(self, u: Array) -> Array:
        return np.full(np.shape(u), self.value)

    def mean(self) -> float:
        return self.value

    def std(self) -> float:
        return 0.0

    def __repr__(self) -> str:
        return f"fixed at {self.value:.12g}"


@dataclass(frozen=True)
class Seed:
    """An input that hands the model a whole number for its random generator.

    Its total index is the share of the variance that is left to chance when all else is known.

    References
    ----------
    Iooss, B. and Ribatet, M. (2009). Global sensitivity analysis of computer models with functional
    inputs. Reliability Engineering and System Safety 94, 1194-1204.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> gsa.Problem({"rate": (0, 1), "seed": gsa.Seed()}).seeds
    ('seed',)
    """

    def icdf(self, u: Array) -> Array:
        return np.ceil(np.clip(u, MARGIN, 1) * LARGEST_SEED)

    def __repr__(self) -> str:
        return "a random seed"


class Categorical:
    """An input that takes one of several labels.

    The model receives the label's position (0, 1, 2...), or the label itself if all are numbers.

    Parameters
    ----------
    labels : list
        Two or more different labels.
    probabilities : list of float, optional
        One for each label. By default they are equally likely.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> problem = gsa.Problem({"soil": gsa.Categorical(["clay", "sand"], [0.7, 0.3])})
    >>> problem.transform([[0.1], [0.9]]).ravel()
    array([0., 1.])
    """

    def __init__(self, labels: Sequence[Any], probabilities: Sequence[float] | None = None):
        self.labels = tuple(labels)
        count = len(self.labels)
        if isinstance(labels, str) or count < 2 or len(set(self.labels)) < count:
            raise ValueError(f"A category needs a list of two or more different labels: {labels!r}")
        weights = np.full(count, 1 / count) if probabilities is None else np.array(probabilities)
        if weights.shape != (count,) or not (weights > 0).all() or abs(weights.sum() - 1) > 1e-9:
            raise ValueError(
                f"The categories {self.labels} need {count} positive probabilities that add up "
                f"to 1, not {probabilities!r}."
            )
        self.probabilities = tuple(weights.tolist())
        self.is_numeric = all(isinstance(label, numbers.Real) for label in self.labels)

    def icdf(self, u: Array) -> Array:
        position = np.searchsorted(np.cumsum(self.probabilities)[:-1], u, side="right")
        return np.take(self.labels, position) if self.is_numeric else position

    def __repr__(self) -> str:
        return f"Categorical({list(self.labels)})"


@dataclass(frozen=True)
class Tabulated:
    """A stand-in for a distribution that cannot be stored: its quantiles at 1,001 equal steps."""

    description: str
    quantiles: tuple[float, ...]

    @classmethod
    def of(cls, distribution: Any) -> "Tabulated":
        probabilities = np.linspace(0, 1, 1001).clip(1e-4, 1 - 1e-4)
        quantiles = np.asarray(quantile_of(distribution)(probabilities), dtype=float)
        return cls(describe(distribution), tuple(quantiles.tolist()))

    def icdf(self, u: Array) -> Array:
        return np.interp(u, np.linspace(0, 1, len(self.quantiles)), self.quantiles)

    def __repr__(self) -> str:
        return self.description


def once_for_each(function: Callable[[Any], Found]) -> Callable[[Any], Found]:
    """Remembers what a function finds of a distribution, unless that cannot be hashed."""
    remembering = functools.lru_cache(maxsize=64)(function)

    @functools.wraps(function)
    def found(distribution: Any) -> Found:
        try:
            return remembering(distribution)
        except TypeError:
            return function(distribution)

    return found


def quantile_of(distribution: Any) -> Quantile:
    if hasattr(distribution, "icdf"):
        return distribution.icdf
    return _from_table(distribution) if _is_summed(distribution) else distribution.ppf


def _is_summed(distribution: Any) -> bool:
    """An unbounded count whose quantiles SciPy finds by summing: in a long tail, without end."""
    family = getattr(distribution, "dist", None)
    if not hasattr(family, "pmf") or not hasattr(distribution, "support"):
        return False
    has_formula = {"_ppf", "_cdf"} & {*vars(type(family))}
    return not has_formula and bool(np.isfinite(distribution.support()).tolist() == [True, False])


@functools.lru_cache(maxsize=16)
def _from_table(distribution: Any) -> Quantile:
    least = distribution.support()[0]
    for count in 2**10, 2**16, MOST_COUNTS:
        if (below := np.cumsum(distribution.pmf(least + np.arange(count))))[-1] > 1 - 1e-13:
            break
    if below[-1] < 1 - 1e-6:
        raise ValueError(
            f"its tail is too long to list: {1 - below[-1]:.2g} of it lies past {count:,}. Give it "
            "an upper limit, as stats.zipfian does"
        )
    below = below[: np.searchsorted(below, below[-1])]
    return lambda u: least + 1.0 * np.searchsorted(below, u)


def has_atoms(distribution: Any) -> bool:
    """Whether it is a discrete one of SciPy's, whose newer continuous ones have a `pmf` too."""
    if not hasattr(getattr(distribution, "dist", distribution), "pmf"):
        return False
    here, nearby = quantile_of(distribution)(np.sqrt([0.3, 0.3 + 1e-9]))
    return bool(here == nearby)


def is_whole(distribution: Any) -> bool:
    """Whether all its values are whole numbers."""
    if isinstance(distribution, Categorical):
        return not distribution.is_numeric or all(each % 1 == 0 for each in distribution.labels)
    if isinstance(distribution, Fixed):
        return distribution.value % 1 == 0 and abs(distribution.value) < 2**53
    if has_atoms(distribution):
        return not (quantile_of(distribution)(np.linspace(0.01, 0.99, 7) ** 1.01) % 1).any()
    return isinstance(distribution, Seed)


def checked_distribution(name: str, given: Any) -> Any:
    """The distribution that `given` stands for, once it has produced sensible quantiles."""
    if given is Seed:
        given = Seed()
    elif isinstance(given, tuple | list | np.ndarray):
        given = Categorical([0, 1]) if is_switch(given) else _uniform(name, given)
    elif isinstance(given, numbers.Real):
        given = Fixed(finite_number(f"The fixed input {name!r}", given))
    if isinstance(given, Fixed):
        return given
    if not (hasattr(given, "icdf") or hasattr(given, "ppf")):
        raise ValueError(
            f"Input {name!r} is {given!r}. Give a (low, high) pair, a SciPy distribution such as "
            "stats.norm(loc=8, scale=12), a Categorical, or a number to hold it at."
        )
    try:
        quantile_of(given)
    except ValueError as error:
        raise ValueError(f"Input {name!r}, {describe(given)}, cannot be used: {error}.") from None
    try:
        with np.errstate(all="ignore"):
            probe = np.asarray(quantile_of(given)(np.array([1e-9, 0.5, 1 - 1e-9])), dtype=float)
            is_scalar = np.size(quantile_of(given)(np.array(0.5))) == 1
    except (TypeError, ValueError) as error:
        raise ValueError(
            f"Input {name!r} needs a distribution with one number for each of its parameters, "
            f"such as stats.gamma(a=2, scale=3). SciPy said: {error}"
        ) from None
    if not is_scalar:
        raise ValueError(f"Input {name!r} has arrays as parameters. Give each input its own entry.")
    if not np.isfinite(probe).all():
        raise ValueError(
            f"Input {name!r}, {describe(given)}, has invalid parameters: its quantiles are not "
            "finite. A scale must be positive, low below high, and a log-uniform must start "
            "above 0."
        )
    if probe[0] >= probe[-1] and not isinstance(given, Categorical):
        raise ValueError(f"Input {name!r} does not vary. To hold it fixed, give just the number.")
    return given


def is_switch(bounds: Any) -> bool:
    """False and True, which are the two values, and no range."""
    are_truths = np.iterable(bounds) and all(isinstance(each, bool | np.bool_) for each in bounds)
    return bool(are_truths and sorted(bounds) == [False, True])


def _uniform(name: str, bounds: Any) -> Uniform | Fixed:
    is_pair = np.iterable(bounds) and len(list(bounds)) == 2
    if not is_pair or not all(isinstance(bound, numbers.Real) for bound in bounds):
        raise ValueError(
            f"Input {name!r} is {bounds!r}, but a pair is two numbers, (low, high), of a uniform "
            "input. For other shapes name the parameters, as in stats.norm(loc=8, scale=12); "
            "for labels use Categorical."
        )
    low, high = map(float, bounds)
    if not (low <= high and math.isfinite(high - low)):
        raise ValueError(
            f"Input {name!r} needs finite bounds with low below high, not ({low:g}, {high:g})."
        )
    return Uniform(low, high) if low < high else Fixed(low)


def describe(distribution: Any) -> str:
    """A short name with the parameters, where SciPy's own repr is only an address."""
    if isinstance(distribution, Uniform):
        return f"uniform(low={distribution.low:g}, high={distribution.high:g})"
    if getattr(getattr(distribution, "dist", None), "name", "") == "randint":
        return "integer(low={:g}, high={:g})".format(
            *distribution.support()
        )  # SciPy's excludes high
    if not hasattr(distribution, "dist"):
        text = str(distribution)
        return type(distribution).__name__ if text.startswith("<") else text
    values = ", ".join(f"{k}={_short(v)}" for k, v in named_parameters(distribution).items())
    return f"{distribution.dist.name}({values})"


def named_parameters(frozen: Any) -> dict[str, Any]:
    names = [*(frozen.dist.shapes or "").replace(",", " ").split(), "loc", "scale"]
    return dict(zip(names, frozen.args, strict=False)) | frozen.kwds


def _short(value: Any) -> str:
    return f"{value:.4g}" if isinstance(value, float) else str(value)


def moments(distribution: Any) -> tuple[float, float]:
    """Mean and standard deviation; NaN for an input that has none, such as a category."""
    spread = getattr(distribution, "std", getattr(distribution, "standard_deviation", None))
    if spread is None:
        return math.nan, math.nan
    mean, sd = float(distribution.mean()), float(spread())
    return (0.0 if abs(mean) < 1e-14 * sd < math.inf else mean), sd  # not its rounding error

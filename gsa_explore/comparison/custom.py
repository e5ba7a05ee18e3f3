"""Methods of the user's own, and what they must hand back."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from gsa_explore.core.estimator import Orders
from gsa_explore.core.indices import ORDERS, Indices, to_list
from gsa_explore.core.own_sampler import in_the_cube
from gsa_explore.core.problem import Problem
from gsa_explore.results.result import Result
from gsa_explore.support.arrays import Array
from gsa_explore.support.errors import SizeError, quoted, suggestion

KEYS = (*ORDERS, *(f"{order}_interval" for order in ORDERS))


@dataclass(frozen=True, repr=False)
class CustomMethod:
    """A method of your own, for `compare`, `compare_suite` and the arena.

    A method that chooses its runs as it goes needs no class: give a function of `(model, problem,
    budget, rng)` that returns the same dict, or a `Result`.

    Parameters
    ----------
    name : str
        Its label in tables and plots.
    points : callable
        `points(d, budget, rng)` gives at most `budget` rows of d numbers from 0 to 1. They are
        probabilities, which the problem turns into its inputs.
    estimate : callable
        `estimate(u, y)` takes those rows, and one output on them. It returns a dict with "first",
        "total" or both, each `(d,)`. It may add "second", `(d, d)`, and intervals such as
        `"total_interval": (low, high)`. If it has a parameter `level`, it is told the race's.

    Examples
    --------
    >>> import numpy as np
    >>> import gsa_explore as gsa
    >>> def points(d, budget, rng):
    ...     return rng.random((budget, d))
    >>> def estimate(u, y):
    ...     return {"first": np.corrcoef(u.T, y)[-1, :-1] ** 2}
    >>> line = gsa.CustomMethod("straight line", points, estimate)
    >>> race = gsa.compare(gsa.models.ishigami(), [line, "rbd"], budgets=[500], rng=1)
    >>> race.ranking().method.tolist()
    ['rbd', 'straight line']
    """

    name: str
    points: Callable[[int, int, np.random.Generator], Any]
    estimate: Callable[..., Mapping[str, Any]]

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not self.name.strip():
            raise ValueError(f"A method's name must be some text, not {self.name!r}.")
        check_takes(self.points, "points", "d", "budget", "rng")
        check_takes(self.estimate, "estimate", "u", "y", **told_level(self.estimate, 0.95))

    def __call__(
        self,
        model: Callable[[Array], Array],
        problem: Problem,
        budget: int,
        rng: np.random.Generator,
        level: float | None = 0.95,
    ) -> dict[str, Array]:
        """One study. Each array has an axis for the outputs."""
        refuse_dependence(problem)
        d = len(problem.names)
        u = in_the_cube(self.points(d, budget, rng), "points()", d)
        outputs = np.reshape(model(problem.transform(u)), (len(u), -1)).T
        told = told_level(self.estimate, level)
        # Copies, so that a formula that sorts in place cannot spoil the next output.
        found = [_as_dict(self.estimate(u.copy(), y.copy(), **told)) for y in outputs]
        return {
            key: np.stack([each[key] for each in found], axis=int(key not in ORDERS))
            for key in found[0]
        }

    def __repr__(self) -> str:
        return f"CustomMethod({self.name!r})"


def refuse_dependence(problem: Problem) -> None:
    if len(problem.groups) < len(problem.names) or problem.correlation:
        raise SizeError(
            "This method sees only the unit cube, so it cannot know of groups or correlations. A "
            "function of (model, problem, budget, rng) can."
        )


def parameters_of(function: Callable[..., Any]) -> list[str]:
    try:
        return list(inspect.signature(function).parameters)
    except (TypeError, ValueError):  # no function, or a compiled one
        return []


def told_level(function: Callable[..., Any], level: float | None) -> dict[str, Any]:
    return {"level": level} if "level" in parameters_of(function) else {}


def check_takes(function: Any, what: str, *arguments: str, **options: Any) -> None:
    try:
        inspect.signature(function).bind(*arguments, **options)
    except TypeError as error:
        raise ValueError(
            f"{what} must be a function of ({', '.join(arguments)}), but: {error}."
        ) from None
    except ValueError:  # compiled, so only a call can tell
        pass


def answer_of(
    returned: Any, names: tuple[str, ...], outputs: int, level: float | None
) -> tuple[Orders, Orders, Orders]:
    """The estimates, their low ends and their high ends, each `(outputs, indices)` by order."""
    if isinstance(returned, Indices):
        return _of_result(returned, names, level)
    found, d = _as_dict(returned), len(names)

    def listed(order: str, values: Array, key: str) -> Array:
        shape = (d, d) if order == "second" else (d,)
        if values.shape != (outputs, *shape) and (outputs > 1 or values.shape != shape):
            wanted = shape if outputs == 1 else (outputs, *shape)
            got = values.shape[values.shape[:1] == (1,) :]
            raise ValueError(f"Its {key!r} must have shape {wanted}, not {got}.")
        return to_list(order, values.reshape(outputs, *shape))

    estimates = {order: listed(order, found[order], order) for order in ORDERS if order in found}
    low, high = {}, {}
    for order in estimates if level else ():
        if (ends := found.get(key := f"{order}_interval")) is not None:
            low[order], high[order] = (listed(order, end, key) for end in ends)
    return estimates, low, high


def _as_dict(returned: Any) -> dict[str, Array]:
    if not isinstance(returned, Mapping):
        raise ValueError(
            f"It must return a dict with 'first', 'total' or both, not {type(returned).__name__}."
        )
    found = {key: np.asarray(each, float) for key, each in returned.items() if each is not None}
    for key, values in found.items():
        if key not in KEYS:
            raise ValueError(f"It returned {key!r}.{suggestion(key, KEYS)} Use: {quoted(KEYS)}.")
        if key not in ORDERS and values.shape[:1] != (2,):
            raise ValueError(f"Its {key!r} must be a pair, (low, high).")
    if not found.keys() & {*ORDERS}:
        raise ValueError("It returned neither 'first' nor 'total'.")
    return found


def _of_result(
    result: Indices, names: tuple[str, ...], level: float | None
) -> tuple[Orders, Orders, Orders]:
    if tuple(result.names) != names:
        raise ValueError(f"Its indices are of {result.names}, not {names}.")
    estimates = {order: np.atleast_2d(result.listed(order)) for order in result.quantities}
    if not (level and isinstance(result, Result) and result.interval_kinds):
        return estimates, {}, {}
    interval = result.interval(level)
    ends = {order: result.with_bounds(order, interval) for order in estimates}
    return estimates, {o: each[1] for o, each in ends.items()}, {o: e[2] for o, e in ends.items()}

"""Whether a method's assumptions hold for a problem with correlations, or with a seed."""

from collections.abc import Iterable

from gsa_explore.core.method import Method
from gsa_explore.core.problem import Problem
from gsa_explore.support.errors import SizeError, listing, quoted


def check_suits(method: Method, problem: Problem, others: Iterable[Method]) -> None:
    """Refuse a method that would give wrong numbers, and name the `others` that would not."""
    if not isinstance(problem, Problem):
        raise ValueError(
            f"Expected a Problem, such as Problem({{'depth': (100, 500)}}) or a benchmark's "
            f".problem, but got {type(problem).__name__}."
        )
    if reason := _objection(method, problem):
        working = [other.name for other in others if not _objection(other, problem)]
        raise SizeError(f"{reason} These methods work: {quoted(working, 20)}.")


def _objection(method: Method, problem: Problem) -> str:
    if problem.seeds and not method.allows_seed:
        return (
            f"{method.name!r} cannot measure the seed {problem.seeds[0]!r}. Neighbouring seeds "
            "give unrelated outputs, so it takes many pairs of runs that share their seed."
        )
    if (pairs := problem.correlation_between_groups) and not method.allows_dependence:
        named = [f"{one!r} and {other!r}" for one, other in pairs]
        return (
            f"{method.name!r} assumes independent inputs, but {listing(named, 3)} are correlated. "
            "Change the method, or put correlated inputs in one group, if it takes groups."
        )
    return ""

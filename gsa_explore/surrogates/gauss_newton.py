"""The Gauss-Newton method for nonlinear least squares, with a backtracking line search.

Replace the model by its tangent, solve that linear problem, and step towards the answer (Nocedal
and Wright 2006, Numerical Optimization, section 10.3). SciPy's `least_squares` factorises the
whole Jacobian at each step, which is several times slower than these normal equations.
"""

from collections.abc import Callable
from typing import Protocol, TypeVar

from gsa_explore.support.arrays import Array
from gsa_explore.surrogates import tuning

# An error this small, of outputs with variance 1, is rounding alone.
PERFECT = 1e-13


class Trial(Protocol):
    """A model at some values of its parameters."""

    parameters: Array
    error: float

    def step(self) -> Array:
        """The change of parameters that would be best if the model were linear in them."""


T = TypeVar("T", bound=Trial)


def gauss_newton(trial_at: Callable[[Array], T], start: T) -> T:
    best = start
    for steps in range(1, tuning.MOST_STEPS + 1):
        step, before = best.step(), best.error
        for length in tuning.STEP_LENGTHS:
            if (tried := trial_at(best.parameters + length * step)).error < before:
                break
        else:
            break
        best = tried
        is_slow = steps >= tuning.FEWEST_STEPS and best.error > (1 - tuning.LEAST_GAIN) * before
        if is_slow or best.error < PERFECT:
            break
    return best

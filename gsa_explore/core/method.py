"""A method as a row of the table of methods: all that the rest of the package knows of it."""

import functools
import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from gsa_explore.core.estimator import Fit
from gsa_explore.core.plan import Plan


class Measure(NamedTuple):
    """A number for each input that is no Sobol' index."""

    name: str
    label: str = ""  # for an axis
    form: str = ".3f"
    meaning: str = ""  # in words, for a report. Give it to the one that ranks the inputs
    # Whether a small value marks an input that may be fixed: beside the largest, or in itself.
    screens: Literal["", "relatively", "absolutely"] = ""
    is_share: bool = False  # of the variance, so outputs can be weighted by theirs
    never_negative: bool = False  # though its estimate may be
    of_ranks: bool = False  # of the output
    noise: str = ""  # the measure that holds its noise level
    of_chance: bool = False  # it says what chance would give, and has no interval
    note: str = ""  # for under the table
    if_missing: str = ""  # why it may be NaN


class Memory(NamedTuple):
    """The numbers that a study holds at its peak, for each run. A test measures them.

    The default suits a method that works in blocks, and holds little but the outputs.
    """

    once: float = 0  # for one replicate at a time
    per_input: float = 0
    per_output: float = 1
    per_input_and_output: float = 0

    def numbers_a_run(self, inputs: int, outputs: int, replicates: int = 1) -> float:
        for_each_output = self.per_output + self.per_input_and_output * inputs
        return self.once / replicates + self.per_input * inputs + for_each_output * outputs


class Picture(NamedTuple):
    """What a report shows beside the bars."""

    description: str
    plot: str  # a name in gsa_explore.plots
    options: tuple[tuple[str, Any], ...] = ()  # its further arguments, as (name, value)


@dataclass(frozen=True)
class Method:
    """One row of the table of methods.

    `plan(request, **options)` makes a `Plan`. `prepare(plan, **options)` checks the options,
    before any run is paid for, and returns the function from outputs to an `Estimator`. The
    keyword-only parameters of those two are the options of `sample` and of `estimate`.
    """

    name: str
    source: str  # the paper
    cost: str  # in model runs, as a formula of n and d
    orders: tuple[str, ...]  # of Sobol' indices: "first", "second", "total"
    plan: Callable[..., Plan]
    prepare: Callable[..., Fit]
    shift_invariant: bool = True  # adding a constant to the model changes no estimate
    given_data: bool = False  # it can read runs that follow no design
    is_slow: bool = False  # to estimate, so that repeats are not worth doing together
    measures: tuple[Measure, ...] = ()
    allows_dependence: bool = False  # between inputs
    allows_seed: bool = False  # it only asks whether runs share an input, never if they are near
    fits_a_surrogate: bool = False  # so its runs need not follow the inputs' distributions
    most_runs: int | None = None  # in one replicate, if it has a limit
    title: str = ""  # a plain name for menus, which otherwise show `name`
    family: str = "Other"  # the heading that it is listed under
    is_own: bool = False  # a user registered it, so its code may change
    look: tuple[str, str] | None = None  # its colour and marker in plots; or else from its name
    memory: Memory = field(default_factory=Memory)
    picture: Picture | None = None
    interval_advice: str = ""  # for one who asks for an interval that it lacks, if not the usual

    @property
    def plain_name(self) -> str:
        return self.title or self.name

    @property
    def measure_names(self) -> tuple[str, ...]:
        return tuple(measure.name for measure in self.measures)

    def split_options(self, options: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
        """Those for the plan, and those for the estimator."""
        for_plan, for_estimator = _keywords(self.plan), _keywords(self.prepare)
        return (
            {name: value for name, value in options.items() if name in for_plan},
            {name: value for name, value in options.items() if name in for_estimator},
        )

    @property
    def options(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(_keywords(self.plan) + _keywords(self.prepare)))


@functools.cache
def _keywords(function: Callable[..., Any]) -> tuple[str, ...]:
    parameters = inspect.signature(function).parameters.values()
    return tuple(p.name for p in parameters if p.kind is p.KEYWORD_ONLY)

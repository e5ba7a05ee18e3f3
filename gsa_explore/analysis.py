"""From a problem to a design, and from outputs to indices."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Literal

from numpy.typing import ArrayLike

from gsa_explore.core.design import Design, make_design
from gsa_explore.core.estimator import Fit
from gsa_explore.core.method import Method
from gsa_explore.core.notes import warn
from gsa_explore.core.plan import Plan
from gsa_explore.core.problem import Problem
from gsa_explore.core.seeds import Rng, Streams, seed_from
from gsa_explore.diagnostics.given_tables import aligned, given_inputs, ranges_of, with_words
from gsa_explore.diagnostics.labelled import in_run_order
from gsa_explore.diagnostics.output_order import order_warnings
from gsa_explore.diagnostics.output_shapes import as_outputs, labels_of, names_for
from gsa_explore.diagnostics.outputs import check_failure_policy, failure_codes, screen
from gsa_explore.diagnostics.suitability import check_suits
from gsa_explore.methods import METHODS, method_named
from gsa_explore.methods.given_data import design as given_data
from gsa_explore.results.result import Result, make_result
from gsa_explore.running.evaluation import Model, keep_runs, progress_bar
from gsa_explore.running.stages import following, is_staged, most_runs, run_stages
from gsa_explore.running.workers import Pool
from gsa_explore.support.arrays import Array
from gsa_explore.support.errors import OutputError, refusing_when_out_of_memory

USE_REPLICATES = "Sample with replicates=8 or so for an interval that holds for any design."
COMPARE_METHODS = "For given runs, see whether another method, or each half of the table, agrees."


def sample(
    problem: Problem,
    method: str = "saltelli",
    *,
    n: int | None = None,
    budget: int | None = None,
    replicates: int = 1,
    rng: Rng = None,
    **options: Any,
) -> Design:
    """Choose the runs to make.

    Give `n`, the base size, or `budget`, the most model runs: the largest valid size within it
    is taken. `replicates` makes that many independent designs, all inside the budget.
    `list_methods()` shows each method's options, such as `sampler=` and `second_order=`.
    """
    chosen = method_named(method)
    for_plan, _ = chosen.split_options(options)
    _refuse_misplaced(options, for_plan, "estimate()")
    check_suits(chosen, problem, METHODS.values())
    return make_design(chosen, problem, n, budget, replicates, seed_from(rng), for_plan)


def estimate(
    design: Design,
    y: ArrayLike,
    *,
    method: str | None = None,
    on_failure: str = "raise",
    output_names: Sequence[str] | None = None,
    failure_code: float | Sequence[float] | None = None,
    **options: Any,
) -> Result:
    """Estimate the indices from `y`, the model's outputs on `design.x`, in the same order.

    `y` is `(runs,)`, or `(runs, m)` for m outputs. `method` applies another method's formulas
    to the same runs, if they are enough for it. `on_failure="drop"` does without the base rows
    that hold a NaN, an infinity or a `failure_code`. A pandas table is joined on its run numbers.
    """
    if not isinstance(design, Design):
        raise ValueError(
            f"estimate() needs the Design that sample() returned, not {type(design).__name__}. "
            f"For runs that follow no design, use estimate_from_data() with {_for_data()}."
        )
    chosen = design.definition if method is None else method_named(method)
    check_suits(chosen, design.problem, METHODS.values())
    _, for_estimator = chosen.split_options(options)
    _refuse_misplaced(options, for_estimator, "sample()")
    fit = chosen.prepare(design.plan, **for_estimator)
    y = in_run_order(y, design)
    names = labels_of(y) if output_names is None else output_names
    values = as_outputs(y, design.runs).copy()
    codes = failure_codes(failure_code)
    return finish(fit, design.plan, chosen, values, names, on_failure, codes, "elsewhere")


def next_stage(
    design: Design,
    y: ArrayLike,
    *,
    on_failure: str = "raise",
    failure_code: float | Sequence[float] | None = None,
) -> Design | None:
    """An "auto" design with its next runs added, given the outputs so far; None if it is complete.

    `analyze` and `Study.run` do this for you. Any other method has a single stage.
    """
    if not isinstance(design, Design):
        raise ValueError(f"Expected what sample() returns, not {type(design).__name__}.")
    values = as_outputs(in_run_order(y, design), design.runs)
    return following(design, values, on_failure, failure_codes(failure_code))


def analyze(
    model: Model,
    problem: Problem | None = None,
    method: str = "saltelli",
    *,
    n: int | None = None,
    budget: int | None = None,
    replicates: int = 1,
    rng: Rng = None,
    vectorized: bool = True,
    workers: int | None = None,
    executor: Any = None,
    progress: bool | None = None,
    on_failure: str = "raise",
    output_names: Sequence[str] | None = None,
    failure_code: float | Sequence[float] | None = None,
    **options: Any,
) -> Result:
    """`sample`, run the model block by block, and `estimate`; takes the options of both.

    The model takes its inputs by name, or as an `(n, d)` array; with `vectorized=False`, as one
    row. It may be a `Program`. A few extra runs check how it is called.
    `method="auto"` chooses how to spend the budget, and stops early at a `precision=`.
    `problem` may be left out for a benchmark. A progress bar appears on long
    work, unless `progress` is True or False. `workers` runs the model in that many processes, and
    `executor` on any concurrent.futures executor.
    """
    chosen = method_named(method)
    for_plan, for_estimator = chosen.split_options(options)
    problem = problem_of(model, problem)
    design = sample(problem, method, n=n, budget=budget, replicates=replicates, rng=rng, **for_plan)
    fit = chosen.prepare(design.plan, **for_estimator)
    check_failure_policy(on_failure, design.plan.runs_per_row)
    pool, codes = Pool(workers, executor), failure_codes(failure_code)
    with progress_bar(most_runs(design), progress) as advance:
        design, y, names = run_stages(model, design, vectorized, advance, pool, on_failure, codes)
    if is_staged(design):  # its plan has grown
        fit = chosen.prepare(design.plan, **for_estimator)
    try:
        names = names if output_names is None else output_names
        return finish(fit, design.plan, chosen, y, names, on_failure, codes, "here")
    except (OutputError, MemoryError) as error:
        keep_runs(error, design, y)
        raise


def estimate_from_data(
    x: ArrayLike,
    y: ArrayLike,
    method: str = "rank",
    *,
    names: Sequence[str] | None = None,
    problem: Problem | None = None,
    rng: Rng = 0,
    on_failure: str = "raise",
    output_names: Sequence[str] | None = None,
    failure_code: float | Sequence[float] | None = None,
    **options: Any,
) -> Result:
    """Estimate indices from runs that you already have: `x` is `(runs, d)`.

    Most methods need independent inputs. Names come from `names`, or from the columns
    of a pandas table. `rng` breaks ties between equal values of an input. `problem`
    gives the distributions and groups, if you know them; otherwise the sample stands for itself.
    """
    chosen = method_named(method)
    if not chosen.given_data:
        raise ValueError(
            f"{method!r} needs runs laid out by sample(), and would give nonsense on ordinary "
            f"data. For runs that you already have, use {_for_data()}."
        )
    _, for_estimator = chosen.split_options(options)
    _refuse_misplaced(options, for_estimator, "sample()")
    table, inputs = given_inputs(x, names, problem)
    if problem is not None:
        check_suits(chosen, problem, (row for row in METHODS.values() if row.given_data))
    given_data.check_size(len(table))
    ranges, y = ranges_of(table, inputs, problem), aligned(x, y)
    if chosen.measures and problem is None:
        ranges = with_words(ranges, x)
    streams, is_known = Streams(seed_from(rng), range(1)), problem is not None
    plan = given_data.SamplePlan(
        (problem or ranges).varying, streams, len(table), None, table, is_known
    )
    fit = chosen.prepare(plan, **for_estimator)
    labels = labels_of(y) if output_names is None else output_names
    values, codes = as_outputs(y, len(table)).copy(), failure_codes(failure_code)
    return finish(fit, plan, chosen, values, labels, on_failure, codes, "given")


def problem_of(model: Model, problem: Problem | None) -> Problem:
    problem = getattr(model, "problem", None) if problem is None else problem
    if problem is None:
        raise ValueError(
            "Say what the model's inputs are, as in problem=Problem({'depth': (100, 500)}). "
            "Only a benchmark, such as models.ishigami(), brings its own."
        )
    return problem


@refusing_when_out_of_memory()
def finish(
    fit: Fit,
    plan: Plan,
    method: Method,
    y: Array,
    names: Sequence[Any] | None,
    on_failure: str,
    codes: Sequence[float] = (),
    origin: Literal["here", "elsewhere", "given", "foreign"] = "foreign",
) -> Result:
    """`origin` says where the runs were made. A foreign plan has their layout, not their values."""
    outputs = screen(
        y, names_for(y, names), len(plan.streams), plan.runs_per_row, on_failure, codes
    )
    if origin == "elsewhere":
        outputs = replace(outputs, warnings=(*outputs.warnings, *order_warnings(plan, outputs)))
    advice = COMPARE_METHODS if origin == "given" else USE_REPLICATES
    may_depend = origin == "given" or bool(plan.problem.correlation_between_groups)
    result = make_result(
        fit(outputs),
        outputs,
        single_output=y.ndim == 1,
        names=tuple(plan.problem.groups),
        method=method.name,
        n=plan.n,
        runs=len(y),
        seed=plan.streams.seed,
        plan=None if origin == "foreign" else plan,
        inputs_are_dependent=method.allows_dependence and may_depend,
        interval_advice=method.interval_advice or advice,
    )
    for message in result.warnings:
        warn(message)
    return result


def _for_data() -> str:
    return " or ".join(f"method={name!r}" for name, row in METHODS.items() if row.given_data)


def _refuse_misplaced(given: dict[str, Any], accepted: dict[str, Any], right_place: str) -> None:
    for name in given.keys() - accepted.keys():
        raise ValueError(f"The option {name!r} belongs to {right_place}.")

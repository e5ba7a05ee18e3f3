"""From a problem to a design, and from outputs to indices."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Literal

from numpy.typing import ArrayLike

from gsa_explore.core.design import Design, make_design
from gsa_explore.core.estimator import Fit
from gsa_explore.core.method import Method
from gsa_explore.core.notes import warn
from gsa_explore.core.own_sampler import as_plain
from gsa_explore.core.plan import Plan
from gsa_explore.core.problem import Problem
from gsa_explore.core.seeds import Rng, Streams, seed_from
from gsa_explore.diagnostics import doubts
from gsa_explore.diagnostics.given_tables import (
    aligned,
    given_inputs,
    on_narrower,
    ranges_of,
    with_words,
)
from gsa_explore.diagnostics.labelled import in_run_order
from gsa_explore.diagnostics.output_order import order_warnings
from gsa_explore.diagnostics.output_shapes import as_outputs, chosen_labels, names_for, renamed
from gsa_explore.diagnostics.outputs import check_failure_policy, failure_codes, screen
from gsa_explore.diagnostics.suitability import check_suits
from gsa_explore.methods import METHODS, method_named, split_options
from gsa_explore.methods.given_data import design as given_data
from gsa_explore.results.result import Result, make_result
from gsa_explore.running import spending
from gsa_explore.running.calling import Model
from gsa_explore.running.progress import progress_bar
from gsa_explore.running.runner import Runner, keep_runs
from gsa_explore.running.stages import following, is_staged, most_runs
from gsa_explore.running.workers import Pool
from gsa_explore.support.arrays import Array
from gsa_explore.support.errors import OutputError, expect, refusing_when_out_of_memory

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

    Parameters
    ----------
    problem : Problem
        The model's inputs.
    method : str
        One of `list_methods()`. "auto" chooses how to spend the budget.
    n : int, optional
        The base size, such as the rows of A. Give either this or `budget`.
    budget : int, optional
        The most model runs, replicates included. The largest valid size within it is taken.
    replicates : int
        How many independent designs to make. Their spread gives an interval for any method.
    rng : int or Generator, optional
        The same number gives the same points. The seed in use is always in `.seed`.
    **options
        The method's options for its design, such as `sampler=` and `second_order=`.

    Returns
    -------
    Design
        Run the model on its `x`, and give the outputs to `estimate`.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> model = gsa.models.ishigami()
    >>> design = gsa.sample(model.problem, "saltelli", n=1024, rng=1)
    >>> design.x.shape  # n (d + 2) runs of d = 3 inputs
    (5120, 3)
    """
    chosen = method_named(method)
    for_plan, _ = split_options(chosen, options)
    _refuse_misplaced(options, for_plan, "estimate()")
    check_suits(chosen, problem, METHODS.values())
    design = make_design(chosen, problem, n, budget, replicates, seed_from(rng), for_plan)
    warn_of(design)
    return design


def warn_of(design: Design) -> None:
    if not is_staged(design):  # whose later stages may make up for it
        for note in doubts.of_design(design.plan):
            warn(note, note.category)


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
    """Estimate the indices from the model's outputs on a design.

    Parameters
    ----------
    design : Design
        What `sample` returned.
    y : array, shape (runs,) or (runs, m)
        The outputs on `design.x`, in the same order. A pandas table or a dict is joined on its
        column "run", or on an index that numbers every run.
    method : str, optional
        Another method, whose formulas read the same runs, if these are enough for it.
    on_failure : str
        "raise"; or "drop", to do without the base rows that hold a failed run.
    output_names : list of str, optional
        By default those that come with the outputs, or y1, y2...
    failure_code : float or list, optional
        An output that marks a failed run, as NaN and infinity do.
    **options
        The method's options for its formulas, such as `harmonics=`.

    Returns
    -------
    Result

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> model = gsa.models.ishigami()
    >>> design = gsa.sample(model.problem, n=4096, rng=1)
    >>> result = gsa.estimate(design, model(design.x))
    >>> result.total_order.round(2)
    array([0.56, 0.44, 0.24])
    """
    if not isinstance(design, Design):
        raise ValueError(
            f"estimate() needs the Design that sample() returned, not {type(design).__name__}. "
            f"For runs that follow no design, use estimate_from_data() with {_for_data()}."
        )
    chosen = design.definition if method is None else method_named(method)
    check_suits(chosen, design.problem, METHODS.values())
    _, for_estimator = split_options(chosen, options)
    _refuse_misplaced(options, for_estimator, "sample()")
    fit = chosen.prepare(design.plan, **for_estimator)
    y = in_run_order(y, design)
    names = chosen_labels(y, output_names)
    values = as_outputs(y, design.runs).copy()
    codes = failure_codes(failure_code)
    result = finish(fit, design.plan, chosen, values, names, on_failure, codes, "elsewhere")
    settings = as_plain({**design.options, **options})
    return replace(
        result, on_runs=tuple(spending.unspent(design)), problem=design.problem, options=settings
    )


def next_stage(
    design: Design,
    y: ArrayLike,
    *,
    on_failure: str = "raise",
    failure_code: float | Sequence[float] | None = None,
) -> Design | None:
    """Add the next runs to a design of the method "auto", given the outputs so far.

    `analyze` and `Study.run` do this for you. Any other method has a single stage.

    Parameters
    ----------
    design : Design
        What `sample`, or the last call of this function, returned.
    y : array, shape (runs,) or (runs, m)
        The outputs of all its runs.
    on_failure : str
        "raise"; or "drop", to do without the base rows that hold a failed run.
    failure_code : float or list, optional
        An output that marks a failed run, as NaN and infinity do.

    Returns
    -------
    Design or None
        A design that starts with the same runs; None if the work is complete.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> model = gsa.models.ishigami()
    >>> design = gsa.sample(model.problem, "auto", budget=500, rng=1)
    >>> while larger := gsa.next_stage(design, model(design.x)):
    ...     design = larger
    >>> design.runs
    500
    """
    expect(design, Design, "what sample() returns")
    values = as_outputs(in_run_order(y, design), design.runs)
    return following(design, values, on_failure, failure_codes(failure_code))[0]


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
    timeout: float | None = None,
    check_model: bool = True,
    progress: bool | None = None,
    on_failure: str = "raise",
    output_names: Sequence[str] | None = None,
    failure_code: float | Sequence[float] | None = None,
    **options: Any,
) -> Result:
    """Choose the runs, run the model on them, and estimate the indices.

    Parameters
    ----------
    model : callable
        It takes its inputs by name, or as an `(n, d)` array, and returns one or more outputs for
        each run. It may be a `Program`.
    problem : Problem, optional
        The model's inputs. A benchmark brings its own.
    method : str
        One of `list_methods()`. "auto" chooses how to spend the budget.
    n : int, optional
        The base size, such as the rows of A. Give either this or `budget`.
    budget : int, optional
        The most model runs, replicates included. The largest valid size within it is taken.
    replicates : int
        How many independent designs to make. Their spread gives an interval for any method.
    rng : int or Generator, optional
        The same number gives the same points. The seed in use is always in `.seed`.
    vectorized : bool
        False for a model that takes one run at a time.
    workers : int, optional
        Run the model in so many processes.
    executor : concurrent.futures.Executor, optional
        Run the model on this.
    timeout : float, optional
        The most seconds for one run. The model then has a process of its own.
    check_model : bool
        Whether to repeat a few runs, on top of the budget, to see that the model gives the same
        outputs in a table as alone, and the second time as the first. The result's `extra_runs`
        counts them.
    progress : bool, optional
        Whether to show a bar. By default one appears after 2 s.
    on_failure : str
        "raise"; or "drop", to do without the base rows that hold a failed run: one that raises,
        gives NaN, kills its worker or takes too long.
    output_names : list of str, optional
        By default those that come with the outputs, or y1, y2...
    failure_code : float or list, optional
        An output that marks a failed run, as NaN and infinity do.
    **options
        Those of `sample` and of `estimate`. With "auto", `precision=` stops the work once every
        interval is that close to its estimate.

    Returns
    -------
    Result

    References
    ----------
    Sobol', I. M. (1993). Sensitivity estimates for nonlinear mathematical models. Mathematical
    Modelling and Computational Experiments 1, 407-414.

    Saltelli, A. and others (2010). Variance based sensitivity analysis of model output. Design and
    estimator for the total sensitivity index. Computer Physics Communications 181, 259-270.

    Examples
    --------
    The variances of the two terms are as 1 to 4:

    >>> import gsa_explore as gsa
    >>> problem = gsa.Problem({"a": (0, 1), "b": (0, 1)})
    >>> result = gsa.analyze(lambda a, b: a + 2 * b, problem, n=1024, rng=1)
    >>> result.first_order.round(2)
    array([0.2, 0.8])
    """
    chosen = method_named(method)
    for_plan, for_estimator = split_options(chosen, options)
    problem = problem_of(model, problem)
    design = sample(problem, method, n=n, budget=budget, replicates=replicates, rng=rng, **for_plan)
    fit = chosen.prepare(design.plan, **for_estimator)
    check_failure_policy(on_failure, design.plan.runs_per_row)
    pool, codes = Pool(workers, executor, timeout), failure_codes(failure_code)
    settings: dict[str, Any] = {"check_model": check_model, "on_failure": on_failure}
    with (
        Runner(model, problem, pool, vectorized, codes=codes, **settings) as runner,
        progress_bar(most_runs(design), progress) as advance,
    ):
        design, record = runner.run(design, advance)
    if runner.last_fit and output_names is None:
        fit = runner.last_fit.given
    elif is_staged(design):  # its plan has grown
        fit = chosen.prepare(design.plan, **for_estimator)
    y, failures = record.outputs, spending.on_failures(record.failures)
    try:
        names = renamed(record.settings["names"], output_names)
        result = finish(fit, design.plan, chosen, y, names, on_failure, codes, "here")
    except BaseException as error:
        keep_runs(error, design, y)
        if isinstance(error, OutputError):
            error.args = (" ".join([str(error), *failures]),)
        raise
    notes = *failures, *spending.unspent(design), *spending.on_extra_runs(runner.extra_runs)
    return replace(
        result,
        extra_runs=runner.extra_runs,
        on_runs=notes,
        problem=problem,
        options=as_plain(options),
    )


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
    """Estimate indices from runs that you already have, and that follow no design.

    Parameters
    ----------
    x : array or DataFrame, shape (runs, d)
        The inputs. In a pandas table, a column of words is a category. Most methods need them to be
        independent.
    y : array, shape (runs,) or (runs, m)
        The outputs. If both are pandas objects, their rows are joined on their labels.
    method : str
        A method for given data, such as "rank", "gp" or "delta". Any other is refused, with the
        list.
    names : list of str, optional
        Of the inputs. By default a table's columns, or x1, x2...
    problem : Problem, optional
        The distributions and groups, if you know them. Otherwise the sample stands for itself.
        For "gp" and "pce", they may be narrower than the runs.
    rng : int or Generator
        Breaks ties between equal values of an input.
    on_failure : str
        "raise"; or "drop", to do without the base rows that hold a failed run.
    output_names : list of str, optional
        By default those that come with the outputs, or y1, y2...
    failure_code : float or list, optional
        An output that marks a failed run, as NaN and infinity do.
    **options
        The method's options for its formulas.

    Returns
    -------
    Result

    References
    ----------
    Gamboa, F., Gremaud, P., Klein, T. and Lagnoux, A. (2022). Global sensitivity analysis: a novel
    generation of mighty estimators based on rank statistics. Bernoulli 28, 2345-2374.

    Examples
    --------
    >>> import numpy as np
    >>> import gsa_explore as gsa
    >>> x = np.random.default_rng(1).random((20_000, 2))
    >>> gsa.estimate_from_data(x, x[:, 0] + 2 * x[:, 1]).first_order.round(1)
    array([0.2, 0.8])
    """
    chosen = method_named(method)
    if not chosen.given_data:
        raise ValueError(
            f"{method!r} needs runs laid out by sample(), and would give nonsense on ordinary "
            f"data. For runs that you already have, use {_for_data()}."
        )
    _, for_estimator = split_options(chosen, options)
    _refuse_misplaced(options, for_estimator, "sample()")
    x, y = aligned(x, y)
    table, inputs = given_inputs(x, names, problem)
    if problem is not None:
        check_suits(chosen, problem, (row for row in METHODS.values() if row.given_data))
    given_data.check_size(len(table))
    ranges = ranges_of(table, inputs, problem)
    notes = [] if problem is None else on_narrower(problem.varying, table, chosen.fits_a_surrogate)
    if (chosen.measures or chosen.fits_a_surrogate) and problem is None:
        ranges = with_words(ranges, x)
    streams, is_known = Streams(seed_from(rng), range(1)), problem is not None
    plan = given_data.SamplePlan(
        (problem or ranges).varying, streams, len(table), None, table, is_known
    )
    fit = chosen.prepare(plan, **for_estimator)
    labels = chosen_labels(y, output_names)
    values, codes = as_outputs(y, len(table)).copy(), failure_codes(failure_code)
    result = finish(fit, plan, chosen, values, labels, on_failure, codes, "given")
    return replace(
        result, on_runs=tuple(notes), problem=problem or ranges, options=as_plain(options)
    )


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
    layout = len(plan.streams), plan.runs_per_row
    outputs = screen(y, names_for(y, names), *layout, on_failure, codes, plan.keeps_broken_rows)
    if origin != "foreign":
        outputs = doubts.with_doubts(outputs, plan, method)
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
        problem=None if origin == "foreign" else plan.problem,
        inputs_are_dependent=method.allows_dependence and may_depend,
        interval_advice=method.interval_advice or advice,
    )
    for note in result.warnings:
        warn(note)
    return result


def _for_data() -> str:
    return " or ".join(f"method={name!r}" for name, row in METHODS.items() if row.given_data)


def _refuse_misplaced(given: dict[str, Any], accepted: dict[str, Any], right_place: str) -> None:
    for name in given.keys() - accepted.keys():
        raise ValueError(f"The option {name!r} belongs to {right_place}.")

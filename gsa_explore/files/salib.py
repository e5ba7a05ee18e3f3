"""Outputs that were computed on a SALib sample."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import scipy
from numpy.typing import ArrayLike

from gsa_explore.analysis import finish
from gsa_explore.core.notes import Note, OutputWarning, warn
from gsa_explore.core.problem import Problem
from gsa_explore.core.row_means import Recipe
from gsa_explore.core.samplers import SAMPLERS
from gsa_explore.core.seeds import Streams
from gsa_explore.diagnostics.output_shapes import as_numbers, as_outputs, chosen_labels
from gsa_explore.files.salib_morris import estimate_from_morris
from gsa_explore.methods import method_named
from gsa_explore.methods.pick_freeze.design import PickFreezePlan, row_cost
from gsa_explore.methods.pick_freeze.estimator import Formula
from gsa_explore.methods.pick_freeze.formulas import saltelli
from gsa_explore.results.result import Result
from gsa_explore.support.arrays import Array, members
from gsa_explore.support.errors import OutputError, listing, one_of

OTHER_LAYOUT = (
    "The outputs do not fit blocks of {block} runs as well as SALib's other layout, so these "
    "indices are probably meaningless. {advice} Pass the sample as x to be sure."
)


def centred_on_all_runs(a: Array, b: Array, ab: Array, ba: Array | None = None) -> Recipe:
    """SALib's convention. The outputs arrive centred so, and the terms that recentre are zeroed."""
    terms, indices = saltelli(a, b, ab, ba)
    return terms | {name: 0 * terms[name] for name in terms if name.endswith("change")}, indices


def estimate_from_salib(
    problem: Mapping[str, Any] | Problem,
    y: ArrayLike,
    *,
    calc_second_order: bool = True,
    x: ArrayLike | None = None,
    on_failure: str = "raise",
    output_names: Sequence[str] | None = None,
    method: str = "sobol",
    num_levels: int = 4,
) -> Result:
    """Estimate SALib's S1, ST and S2 from its sample, with this package's checks and intervals.

    Parameters
    ----------
    problem : dict or Problem
        SALib's description of the inputs.
    y : array
        The outputs on the sample.
    calc_second_order : bool
        What the sample was made with.
    x : array, optional
        The sample, to have its layout checked. Without it, outputs that fit the other layout better
        give a warning.
    on_failure : str
        "raise"; or "drop", to do without the base rows that hold a failed run.
    output_names : list of str, optional
        By default those that come with the outputs, or y1, y2...
    method : str
        "sobol"; or "morris" for a Morris sample, which needs `x`.
    num_levels : int
        Of a Morris sample.

    Returns
    -------
    Result

    Examples
    --------
    >>> from SALib.sample import sobol
    >>> import gsa_explore as gsa
    >>> problem = {"num_vars": 2, "names": ["a", "b"], "bounds": [[0, 1], [0, 1]]}
    >>> x = sobol.sample(problem, 1024, seed=1)
    >>> gsa.estimate_from_salib(problem, x[:, 0] + 2 * x[:, 1], x=x).first_order.round(2)
    array([0.2, 0.8])
    """
    inputs = problem if isinstance(problem, Problem) else Problem.from_salib(problem)
    if inputs.fixed:
        raise ValueError(
            f"Input {listing([*inputs.fixed])} is fixed, but SALib's samples vary every input. "
            "Give the problem that was sampled."
        )
    if one_of("method", method, ("sobol", "morris")) == "morris":
        return estimate_from_morris(inputs, x, y, num_levels, on_failure, output_names)
    matrices = ("A", "AB", "BA", "B") if calc_second_order else ("A", "AB", "B")
    values = np.atleast_1d(as_numbers(y, "The outputs"))
    k = row_cost(matrices, len(inputs.groups))
    advice = f"Was the sample made with calc_second_order={not calc_second_order}?"
    if len(values) % k or not len(values):
        raise OutputError(f"{len(values):,} outputs are not whole blocks of {k} runs. {advice}")
    plan = PickFreezePlan(
        inputs, Streams(0, range(1)), len(values) // k, matrices, SAMPLERS["sobol"]
    )
    if x is not None and not _follows(plan, as_numbers(x, "x")):
        raise ValueError(f"x is not a SALib Sobol' sample for these outputs. {advice}")
    fit = Formula(centred_on_all_runs)(plan)
    names = chosen_labels(y, output_names)
    values = as_outputs(values, plan.runs).copy()
    notes = []
    if x is None and _fits_other_layout(values, len(inputs.groups), calc_second_order):
        notes.append(Note.of("output-order", OTHER_LAYOUT, OutputWarning, block=k, advice=advice))
        warn(notes[0])
    result = finish(fit, plan, method_named("saltelli"), values, names, on_failure)
    return replace(result, warnings=(*notes, *result.warnings))


def _fits_other_layout(y: Array, d: int, second_order: bool) -> bool:
    """Runs are alike within a block, so the gaps between nearby outputs repeat with its length."""
    own, other = (2 * d + 2, d + 2) if second_order else (d + 2, 2 * d + 2)
    if len(y) % other or len(y) < 4 * max(own, other):
        return False
    columns = np.nan_to_num(y.reshape(len(y), -1))
    ranks = scipy.stats.rankdata(columns[:, :: 1 + columns.shape[1] // 4], axis=0)
    gaps = np.hstack([abs(ranks - np.roll(ranks, lag, axis=0)) for lag in (1, 2, 3)])
    power = (abs(np.fft.fft(gaps, axis=0)) ** 2).sum(axis=1)

    def strength(period: int, rival: int) -> float:
        harmonics = [k for k in range(1, period) if k * rival % period]  # not those of both
        return float(power[np.array(harmonics) * (len(y) // period)].mean())

    if d == 2 and second_order:  # the periods 4 and 6 are hard to tell, but here BA_1 is AB_2
        return bool(np.mean(ranks[2::own] == ranks[3::own]) < 0.9)
    return strength(other, own) > max(2 * strength(own, other), 3 * power[1:].mean())


def _follows(plan: PickFreezePlan, x: Array) -> bool:
    if x.shape != (plan.runs, len(plan.problem.names)):
        return False
    rows = x.reshape(plan.n, plan.runs_per_row, -1)
    from_b = members(plan.problem.group_of_input)
    hybrids = np.where(from_b, rows[:, -1:], rows[:, :1])
    return np.allclose(rows[:, plan.positions["AB"]], hybrids, rtol=1e-6, atol=0)

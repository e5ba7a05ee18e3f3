"""The table of methods. A new estimator is one function and one row here."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from gsa_explore.core.method import Measure, Memory, Method
from gsa_explore.methods.assisted import chaos, control_variate, process
from gsa_explore.methods.auto import design as auto_design
from gsa_explore.methods.auto import estimator as auto
from gsa_explore.methods.dependent import table as dependent
from gsa_explore.methods.given_data.design import sample_plan
from gsa_explore.methods.given_data.formulas import prepare_rank
from gsa_explore.methods.other_measures import table as other_measures
from gsa_explore.methods.pick_freeze import custom
from gsa_explore.methods.pick_freeze import formulas as pick_freeze
from gsa_explore.methods.pick_freeze.design import plan_with, saltelli_plan
from gsa_explore.methods.pick_freeze.estimator import Formula
from gsa_explore.methods.replicated import design as replicated_design
from gsa_explore.methods.replicated import formulas as replicated
from gsa_explore.methods.spectral import design as search_curves
from gsa_explore.methods.spectral import formulas as spectral
from gsa_explore.methods.variogram import design as stars
from gsa_explore.methods.variogram import formulas as variogram
from gsa_explore.support.errors import one_of, quoted, suggestion

if TYPE_CHECKING:
    import pandas as pd

_pick_freeze = partial(Method, family="Pick-freeze", allows_seed=True)
_replicated = partial(Method, family="Replicated designs")
_spectral = partial(Method, family="Spectral")
_fitted = partial(Method, family="Given data and surrogates")

_ROWS = [
    _pick_freeze(
        "saltelli",
        source="Saltelli et al. 2010 with Jansen's total, centred (Sobol' and Myshetskaya 2007)",
        cost="n(d+2); n(2d+2) with second_order=True",
        orders=("first", "total"),
        plan=saltelli_plan,
        prepare=Formula(pick_freeze.saltelli),
        title="Saltelli",
        look=("#009E73", "D"),
    ),
    _pick_freeze(
        "sobol-saltelli",
        "Azzini et al. Eqs. 4-5, not centred",
        "n(d+2)",
        ("first", "total"),
        plan_with("A", "B", "AB"),
        Formula(pick_freeze.sobol_saltelli),
        shift_invariant=False,
        title="Sobol-Saltelli, uncentred",
        look=("#D55E00", "s"),
    ),
    _pick_freeze(
        "saltelli-pooled",
        "Saltelli et al. 2010 and Jansen 1999, with a pooled variance; not centred",
        "2n(d+1)",
        ("first", "total"),
        plan_with("A", "B", "AB", "BA"),
        Formula(pick_freeze.saltelli_pooled),
        shift_invariant=False,
        title="Pooled, uncentred",
        look=("#CC79A7", "^"),
    ),
    _pick_freeze(
        "ia",
        "Azzini et al. Eqs. 7-8; its numerators also Lamboni 2020",
        "2n(d+1)",
        ("first", "total"),
        plan_with("A", "B", "AB", "BA"),
        Formula(pick_freeze.ia),
        title="Innovative algorithm",
        look=("#0072B2", "o"),
    ),
    _pick_freeze(
        "janon",
        "Monod, Naud and Makowski 2006; Janon et al. 2014",
        "n(d+1)",
        ("first",),
        plan_with("B", "AB"),
        Formula(pick_freeze.janon),
        title="Janon's correlation",
        look=("#E69F00", "v"),
    ),
    _pick_freeze(
        "sal02",
        "Gilquin et al. Eqs. 5-8",
        "n(d+2)",
        ("first", "total"),
        plan_with("A", "B", "AB"),
        Formula(pick_freeze.sal02),
        title="Saltelli 2002",
        look=("#882255", "<"),
    ),
    _replicated(
        "rlhs",
        "Two replicated Latin hypercubes",
        "2n",
        ("first",),
        replicated_design.rlhs_plan,
        replicated.prepare_rlhs,
        allows_seed=True,
        title="Replicated hypercubes",
        look=("#999933", ">"),
        memory=Memory(0, 2.5, 2, 1.55),
    ),
    _replicated(
        "tis15",
        "Tissot and Prieur 2015: rlhs, and two replicated orthogonal arrays",
        "2n+2q²",
        ("first", "second"),
        replicated_design.tis15_plan,
        replicated.prepare_tis15,
        title="Hypercubes and arrays",
        look=("#332288", "P"),
        memory=Memory(0, 1.5, 1.6, 0.8),
    ),
    _replicated(
        "rep18a",
        "Gilquin et al. section 3.2",
        "2q²",
        ("first", "second"),
        partial(replicated_design.array_plan, False),
        replicated.prepare_rep18a,
        title="Orthogonal arrays",
        look=("#56B4E9", "X"),
        memory=Memory(0, 1.5, 3.4),
    ),
    _replicated(
        "rep18b",
        "Gilquin et al. section 3.3",
        "q²(d+2)",
        ("first", "second", "total"),
        partial(replicated_design.array_plan, True),
        replicated.prepare_rep18b,
        title="Arrays with totals",
        look=("#117733", "p"),
        memory=Memory(2, 0.2, 2.6),
    ),
    _spectral(
        "fast",
        "Cukier et al., as in Tissot and Prieur section 2",
        "n",
        ("first",),
        search_curves.fast_plan,
        spectral.prepare_fast,
        title="FAST search curve",
        look=("#44AA99", "h"),
        memory=Memory(1, 0, 4),
    ),
    _spectral(
        "efast",
        "Saltelli, Tarantola and Chan 1999",
        "nd",
        ("first", "total"),
        search_curves.efast_plan,
        spectral.prepare_efast,
        title="Extended FAST",
        look=("#997700", "d"),
        memory=Memory(0.5, 0, 2.2),
    ),
    _spectral(
        "rbd",
        "Random balance design, Tissot and Prieur section 3",
        "n",
        ("first",),
        search_curves.rbd_plan,
        spectral.prepare_rbd,
        given_data=True,
        title="Random balance design",
        look=("#AA4499", "*"),
        memory=Memory(50, 1, 3),
    ),
    _spectral(
        "rbd-fast",
        "Tissot and Prieur sections 4-5",
        "n × configurations",
        ("first", "second"),
        search_curves.rbd_fast_plan,
        spectral.prepare_rbd_fast,
        title="RBD-FAST, with pairs",
        look=("#CC3311", "D"),
        memory=Memory(1, 0.1, 4),
    ),
    _pick_freeze(
        "martinez",
        "Martinez 2011: Pearson's correlation",
        "n(d+2)",
        ("first", "total"),
        plan_with("A", "B", "AB"),
        Formula(pick_freeze.martinez),
        title="Martinez's correlation",
        look=("#6699CC", "s"),
    ),
    _pick_freeze(
        "owen",
        "Owen 2013, for small indices",
        "2n(d+1)",
        ("first", "total"),
        plan_with("A", "B", "AC", "BA"),
        Formula(pick_freeze.owen),
        title="Owen, for small indices",
        look=("#663333", "^"),
    ),
    _pick_freeze(
        "homma-saltelli",
        "Homma and Saltelli 1996; not centred",
        "n(d+1)",
        ("total",),
        plan_with("A", "AB"),
        Formula(pick_freeze.homma_saltelli),
        shift_invariant=False,
        title="Homma-Saltelli totals",
        look=("#8C510A", "P"),
    ),
    _pick_freeze(
        "glen-isaacs",
        "Glen and Isaacs 2012: Pearson's correlation, uncorrected",
        "n(d+1)",
        ("total",),
        plan_with("A", "AB"),
        Formula(pick_freeze.glen_isaacs),
        title="Glen-Isaacs totals",
        look=("#5E81AC", "X"),
    ),
    Method(
        "vars",
        "Razavi and Gupta 2016: the variogram along stars",
        "n(d(1/h-1)+1)",
        ("total",),
        stars.plan,
        variogram.prepare,
        title="VARS totals",
        family="Variograms",
        look=("#E7298A", "*"),
    ),
    _fitted(
        "rank",
        "Chatterjee's ranks, for runs already made",
        "n",
        ("first",),
        sample_plan,
        prepare_rank,
        given_data=True,
        title="Neighbours by rank",
        look=("#EE3377", "o"),
        memory=Memory(0, 3, 5),
    ),
    _fitted(
        "pce",
        "Sparse polynomial chaos",
        "n",
        ("first", "second", "total"),
        chaos.plan,
        chaos.prepare,
        given_data=True,
        is_slow=True,
        fits_a_surrogate=True,
        title="Polynomial chaos",
        look=("#225555", "v"),
        memory=Memory(7, 2.2, 2),
    ),
    _fitted(
        "gp",
        "A Gaussian process: Oakley and O'Hagan 2004; Marrel et al. 2009",
        "n",
        ("first", "second", "total"),
        process.plan,
        process.prepare,
        given_data=True,
        is_slow=True,
        fits_a_surrogate=True,
        most_runs=process.MOST_RUNS,
        title="Gaussian process",
        look=("#B35806", "h"),
    ),
    _fitted(
        "control-variate",
        "saltelli, corrected by a cross-fitted surrogate",
        "n(d+2)",
        ("first", "total"),
        saltelli_plan,
        control_variate.prepare,
        is_slow=True,
        allows_seed=True,
        title="Control variate",
        look=("#9467BD", "<"),
        memory=Memory(5, 0.8, 5.4),
    ),
    Method(
        "auto",
        "A Gaussian process, a sparse chaos, or corrected pick-freeze, as the runs suggest",
        "The budget, or less with precision=",
        ("first", "total"),
        auto_design.plan,
        auto.prepare,
        is_slow=True,
        allows_seed=True,
        title="Automatic",
        family="Automatic",
        look=("#444444", ">"),
        memory=Memory(4, 3, 3),
        interval_advice="'auto' chooses the kind of interval itself.",
    ),
    *other_measures.ROWS,
    *dependent.ROWS,
]

METHODS = {method.name: method for method in _ROWS}


def sobol_methods() -> dict[str, Method]:
    """Those that give Sobol' indices, for menus that go on to draw or rank them."""
    return {name: method for name, method in METHODS.items() if method.orders}


def register_estimator(name: str, function: Callable[..., Any]) -> None:
    """Make a pick-freeze formula of your own a method, for as long as this Python runs.

    Parameters
    ----------
    name : str
        One that no built-in method has.
    function : callable
        Its parameters name the outputs that it needs: `a` and `b`, each `(n,)`, and `ab` and `ba`,
        each `(d, n)`. It returns a dict with "first", "total" or both, each `(d,)`. It may also
        return the first-order indices alone, or the tuple `(first, total)`.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> def covariance(b, ab):
    ...     return ((b - b.mean()) * ab).mean(axis=1) / b.var()
    >>> gsa.register_estimator("covariance", covariance)
    >>> result = gsa.analyze(gsa.models.ishigami(), method="covariance", n=4096, rng=1)
    >>> result.first_order[:2].round(1)
    array([0.3, 0.4])
    """
    if not isinstance(name, str) or name in {row.name for row in _ROWS}:
        raise ValueError(f"Give the estimator a name that no built-in method has, not {name!r}.")
    row = custom.method_of(name, function)
    METHODS[name] = replace(row, family="Your own", is_own=True, allows_seed=True)


CALLED_ELSEWHERE = {"sobol": "saltelli", "jansen": "saltelli", "hdmr": "pce"}


def method_named(name: str) -> Method:
    if isinstance(name, str) and name not in METHODS and name.lower() in CALLED_ELSEWHERE:
        raise ValueError(
            f"Unknown method {name!r}. Did you mean {CALLED_ELSEWHERE[name.lower()]!r}?"
        )
    return METHODS[one_of("method", name, METHODS)]


def split_options(
    method: Method, options: Mapping[str, Any]
) -> tuple[dict[str, Any], dict[str, Any]]:
    """Those for the plan, and those for the estimator. Any other is an error."""
    for name in (name for name in options if name not in method.options):
        if name in ("seed", "random_state"):
            advice = " The seed is called rng."
        elif owners := [row.name for row in METHODS.values() if name in row.options]:
            advice = f" It is an option of {quoted(owners, 5)}."
        else:
            advice = suggestion(name, method.options)
        raise ValueError(
            f"Method {method.name!r} has no option {name!r}.{advice} "
            f"Its options are: {', '.join(method.options) or 'none'}."
        )
    return method.split_options(options)


def all_measures() -> dict[str, Measure]:
    return {measure.name: measure for method in METHODS.values() for measure in method.measures}


def measure_named(name: str) -> Measure:
    return all_measures().get(name) or Measure(name)


def leading(quantities: Sequence[str]) -> str:
    """The order or measure to rank the inputs by: a share of variance, if there is one."""
    for order in "total", "first":
        if order in quantities:
            return order
    measures = [
        measure
        for method in METHODS.values()
        for measure in sorted(method.measures, key=lambda each: not each.meaning)
        if not measure.of_chance
    ]
    measures.sort(key=lambda each: not each.is_share)
    return next((each.name for each in measures if each.name in quantities), quantities[0])


def list_methods() -> "pd.DataFrame":
    """List every method.

    Returns
    -------
    DataFrame
        Each method's source, its cost in model runs, its orders or measures, and its options.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> gsa.list_methods().set_index("method").loc["ia", ["runs", "orders"]].tolist()
    ['2n(d+1)', 'first, total']
    """
    import pandas as pd

    rows = [
        (m.name, m.source, m.cost, *map(", ".join, (m.orders, m.options, m.measure_names)))
        for m in METHODS.values()
    ]
    return pd.DataFrame(rows, columns=["method", "source", "runs", "orders", "options", "measures"])

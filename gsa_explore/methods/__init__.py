"""The table of methods. A new estimator is one function and one row here."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from gsa_explore.core import suitability
from gsa_explore.core.errors import one_of
from gsa_explore.core.method import Method
from gsa_explore.methods.assisted import chaos, control_variate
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

if TYPE_CHECKING:
    import pandas as pd

PICK_FREEZE, REPLICATED = "Pick-freeze", "Replicated designs"
SPECTRAL, FITTED = "Spectral", "Given data and surrogates"

_ROWS = [
    Method(
        "saltelli",
        "Saltelli et al. 2010 with Jansen's total, centred (Sobol' and Myshetskaya 2007)",
        "n(d+2); n(2d+2) with second_order=True",
        ("first", "total"),
        saltelli_plan,
        Formula(pick_freeze.saltelli),
        allows_seed=True,
        title="Saltelli",
        family=PICK_FREEZE,
    ),
    Method(
        "sobol-saltelli",
        "Azzini et al. Eqs. 4-5, not centred",
        "n(d+2)",
        ("first", "total"),
        plan_with("A", "B", "AB"),
        Formula(pick_freeze.sobol_saltelli),
        shift_invariant=False,
        allows_seed=True,
        title="Sobol-Saltelli, uncentred",
        family=PICK_FREEZE,
    ),
    Method(
        "saltelli-pooled",
        "The algorithm note, Eqs. 4-5, not centred",
        "2n(d+1)",
        ("first", "total"),
        plan_with("A", "B", "AB", "BA"),
        Formula(pick_freeze.saltelli_pooled),
        shift_invariant=False,
        allows_seed=True,
        title="Pooled, uncentred",
        family=PICK_FREEZE,
    ),
    Method(
        "ia",
        "Azzini et al. Eqs. 7-8; its numerators also Lamboni 2020",
        "2n(d+1)",
        ("first", "total"),
        plan_with("A", "B", "AB", "BA"),
        Formula(pick_freeze.ia),
        allows_seed=True,
        title="Innovative algorithm",
        family=PICK_FREEZE,
    ),
    Method(
        "janon",
        "Monod, Naud and Makowski 2006; Janon et al. 2014",
        "n(d+1)",
        ("first",),
        plan_with("B", "AB"),
        Formula(pick_freeze.janon),
        allows_seed=True,
        title="Janon's correlation",
        family=PICK_FREEZE,
    ),
    Method(
        "sal02",
        "Gilquin et al. Eqs. 5-8",
        "n(d+2)",
        ("first", "total"),
        plan_with("A", "B", "AB"),
        Formula(pick_freeze.sal02),
        allows_seed=True,
        title="Saltelli 2002",
        family=PICK_FREEZE,
    ),
    Method(
        "rlhs",
        "Two replicated Latin hypercubes",
        "2n",
        ("first",),
        replicated_design.rlhs_plan,
        replicated.prepare_rlhs,
        allows_seed=True,
        title="Replicated hypercubes",
        family=REPLICATED,
    ),
    Method(
        "tis15",
        "Tissot and Prieur 2015: rlhs, and two replicated orthogonal arrays",
        "2n+2q²",
        ("first", "second"),
        replicated_design.tis15_plan,
        replicated.prepare_tis15,
        title="Hypercubes and arrays",
        family=REPLICATED,
    ),
    Method(
        "rep18a",
        "Gilquin et al. section 3.2",
        "2q²",
        ("first", "second"),
        partial(replicated_design.array_plan, False),
        replicated.prepare_rep18a,
        title="Orthogonal arrays",
        family=REPLICATED,
    ),
    Method(
        "rep18b",
        "Gilquin et al. section 3.3",
        "q²(d+2)",
        ("first", "second", "total"),
        partial(replicated_design.array_plan, True),
        replicated.prepare_rep18b,
        title="Arrays with totals",
        family=REPLICATED,
    ),
    Method(
        "fast",
        "Cukier et al., as in Tissot and Prieur section 2",
        "n",
        ("first",),
        search_curves.fast_plan,
        spectral.prepare_fast,
        title="FAST search curve",
        family=SPECTRAL,
    ),
    Method(
        "efast",
        "Saltelli, Tarantola and Chan 1999",
        "nd",
        ("first", "total"),
        search_curves.efast_plan,
        spectral.prepare_efast,
        title="Extended FAST",
        family=SPECTRAL,
    ),
    Method(
        "rbd",
        "Random balance design, Tissot and Prieur section 3",
        "n",
        ("first",),
        search_curves.rbd_plan,
        spectral.prepare_rbd,
        given_data=True,
        title="Random balance design",
        family=SPECTRAL,
    ),
    Method(
        "rbd-fast",
        "Tissot and Prieur sections 4-5",
        "n × configurations",
        ("first", "second"),
        search_curves.rbd_fast_plan,
        spectral.prepare_rbd_fast,
        title="RBD-FAST, with pairs",
        family=SPECTRAL,
    ),
    Method(
        "martinez",
        "Martinez 2011: Pearson's correlation",
        "n(d+2)",
        ("first", "total"),
        plan_with("A", "B", "AB"),
        Formula(pick_freeze.martinez),
        allows_seed=True,
        title="Martinez's correlation",
        family=PICK_FREEZE,
    ),
    Method(
        "owen",
        "Owen 2013, for small indices",
        "2n(d+1)",
        ("first", "total"),
        plan_with("A", "B", "AC", "BA"),
        Formula(pick_freeze.owen),
        allows_seed=True,
        title="Owen, for small indices",
        family=PICK_FREEZE,
    ),
    Method(
        "rank",
        "Chatterjee's ranks, for runs already made",
        "n",
        ("first",),
        sample_plan,
        prepare_rank,
        given_data=True,
        title="Neighbours by rank",
        family=FITTED,
    ),
    Method(
        "pce",
        "Sparse polynomial chaos",
        "n",
        ("first", "second", "total"),
        chaos.plan,
        chaos.prepare,
        given_data=True,
        is_slow=True,
        title="Polynomial chaos",
        family=FITTED,
    ),
    Method(
        "control-variate",
        "saltelli, corrected by a cross-fitted surrogate",
        "n(d+2)",
        ("first", "total"),
        saltelli_plan,
        control_variate.prepare,
        is_slow=True,
        allows_seed=True,
        title="Control variate",
        family=FITTED,
    ),
    Method(
        "auto",
        "A sparse chaos, or pick-freeze with a control variate, as the runs suggest",
        "The budget, or less with precision=",
        ("first", "total"),
        auto_design.plan,
        auto.prepare,
        is_slow=True,
        allows_seed=True,
        title="Automatic",
        family="Automatic",
    ),
    *other_measures.ROWS,
    *dependent.ROWS,
]

METHODS = suitability.METHODS
METHODS.update({method.name: method for method in _ROWS})


def sobol_methods() -> dict[str, Method]:
    """Those that give Sobol' indices, for menus that go on to draw or rank them."""
    return {name: method for name, method in METHODS.items() if method.orders}


def register_estimator(name: str, function: Callable[..., Any]) -> None:
    """Make a pick-freeze formula of your own a method, for as long as this Python runs.

    Its parameters name the outputs that it needs: `a` and `b`, each `(n,)`, and `ab` and `ba`,
    each `(d, n)`. It returns the first-order indices, or the tuple `(first, total)`.
    """
    if not isinstance(name, str) or name in {row.name for row in _ROWS}:
        raise ValueError(f"Give the estimator a name that no built-in method has, not {name!r}.")
    METHODS[name] = replace(custom.method_of(name, function), family="Your own", allows_seed=True)


def method_named(name: str) -> Method:
    return METHODS[one_of("method", name, METHODS)]


def list_methods() -> "pd.DataFrame":
    """Every method, with its cost in model runs, its orders or measures, and its options."""
    import pandas as pd

    rows = [
        (m.name, m.source, m.cost, *map(", ".join, (m.orders, m.options, m.measures)))
        for m in METHODS.values()
    ]
    return pd.DataFrame(rows, columns=["method", "source", "runs", "orders", "options", "measures"])

"""This family's rows of the table of methods, and the layouts that studies store."""

from functools import partial

from gsa_explore.core.method import Measure, Method
from gsa_explore.core.plan import Plan
from gsa_explore.methods.dependent.design import PartnerPlan, kucherenko_plan, shapley_plan
from gsa_explore.methods.dependent.estimator import prepare_kucherenko, prepare_shapley

_dependent = partial(
    Method, given_data=True, allows_dependence=True, allows_seed=True, family="Dependent inputs"
)
SHAPLEY = Measure(
    "shapley",
    "Shapley effect",
    meaning="An input's Shapley effect is its fair share of the output's variance, with "
    "interactions and dependence divided among the inputs concerned. The shares add up to 1.",
    is_share=True,
    never_negative=True,
)

ROWS = [
    _dependent(
        "kucherenko",
        "Kucherenko, Tarantola and Annoni 2012, for dependent inputs",
        "2n(d+1)",
        ("first", "total"),
        kucherenko_plan,
        prepare_kucherenko,
        title="Kucherenko",
        look=("#882255", "s"),
    ),
    _dependent(
        "shapley",
        "Shapley effects: Owen 2014; Song, Nelson and Staum 2016; Goda 2021",
        "n × 2^d; n(d+1) over orderings",
        (),
        shapley_plan,
        prepare_shapley,
        measures=(SHAPLEY,),
        title="Shapley effects",
        look=("#999933", "^"),
    ),
]
LAYOUTS: dict[str, tuple[type[Plan], tuple[str, ...]]] = {
    "partners": (PartnerPlan, ("partners", "sampler")),
}

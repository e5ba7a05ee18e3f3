"""This family's rows of the table of methods, and the layouts that studies store."""

from gsa_explore.core.method import Method, Plan
from gsa_explore.methods.dependent.design import PartnerPlan, kucherenko_plan, shapley_plan
from gsa_explore.methods.dependent.estimator import prepare_kucherenko, prepare_shapley

FAMILY = "Dependent inputs"

ROWS = [
    Method(
        "kucherenko",
        "Kucherenko, Tarantola and Annoni 2012, for dependent inputs",
        "2n(d+1)",
        ("first", "total"),
        kucherenko_plan,
        prepare_kucherenko,
        given_data=True,
        allows_dependence=True,
        allows_seed=True,
        title="Kucherenko",
        family=FAMILY,
    ),
    Method(
        "shapley",
        "Shapley effects: Owen 2014; Song, Nelson and Staum 2016; Goda 2021",
        "n × 2^d; n(d+1) over orderings",
        (),
        shapley_plan,
        prepare_shapley,
        given_data=True,
        measures=("shapley",),
        allows_dependence=True,
        allows_seed=True,
        title="Shapley effects",
        family=FAMILY,
    ),
]
LAYOUTS: dict[str, tuple[type[Plan], tuple[str, ...]]] = {
    "partners": (PartnerPlan, ("partners", "sampler")),
}

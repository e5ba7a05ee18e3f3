"""This family's rows of the table of methods, and the layouts that studies store."""

from functools import partial

from gsa_explore.core.method import Memory, Method, Picture
from gsa_explore.core.plan import Plan
from gsa_explore.methods.other_measures import (
    delta,
    dgsm,
    hsic,
    morris,
    pawn,
    regional,
    regression,
    sample,
)

_screening = partial(Method, cost="n(d+1)", orders=(), family="Screening")
# These compare one input with the output, or fit all at once, so inputs may be dependent.
_of_sample = partial(
    Method,
    cost="n",
    orders=(),
    plan=sample.plan,
    given_data=True,
    allows_dependence=True,
    family="Beyond variance",
)

ROWS: list[Method] = [
    _screening(
        "morris",
        "Morris 1991; Campolongo et al. 2007",
        plan=morris.plan,
        prepare=morris.prepare,
        measures=morris.Morris.measures,
        title="Morris's elementary effects",
        look=("#E377C2", "P"),
        memory=Memory(9, 0, 1.7),
        picture=Picture("Each input's mean absolute effect against their spread", "morris_plane"),
    ),
    _screening(
        "dgsm",
        "Sobol' and Kucherenko 2009",
        plan=dgsm.plan,
        prepare=dgsm.prepare,
        measures=dgsm.Derivatives.measures,
        title="Mean squared derivatives",
        look=("#17BECF", "X"),
        memory=Memory(9, 0, 1.6),
    ),
    _of_sample(
        "regression",
        "Least squares, on values and on ranks",
        prepare=regression.prepare,
        measures=regression.Regression.measures,
        title="Straight-line fit",
        look=("#009E73", "p"),
        memory=Memory(6, 3, 1.7),
    ),
    _of_sample(
        "delta",
        "Borgonovo 2007, cross-fitted on ranks",
        prepare=delta.prepare,
        measures=delta.Delta.measures,
        title="Borgonovo's delta",
        look=("#D55E00", "h"),
        memory=Memory(8, 3, 2),
        picture=Picture(
            "The output's density in slices of an input", "conditional", (("density", True),)
        ),
    ),
    _of_sample(
        "pawn",
        "Pianosi and Wagener 2018",
        prepare=pawn.prepare,
        measures=pawn.Pawn.measures,
        title="PAWN",
        look=("#CC79A7", "d"),
        memory=Memory(12, 3, 1),
        picture=Picture("The output's distribution in slices of an input", "conditional"),
    ),
    _of_sample(
        "hsic",
        "Gretton et al. 2005; Da Veiga 2015",
        prepare=hsic.prepare,
        measures=hsic.Hsic.measures,
        title="Kernel dependence (HSIC)",
        look=("#0072B2", "*"),
        memory=Memory(30, 3, 1),
    ),
    _of_sample(
        "regional",
        "Spear and Hornberger 1980",
        prepare=regional.prepare,
        measures=regional.Regional.measures,
        title="Regional analysis",
        look=("#E69F00", "D"),
        memory=Memory(6, 3, 1),
        picture=Picture("The runs that have the outcome", "outcome"),
    ),
]
LAYOUTS: dict[str, tuple[type[Plan], tuple[str, ...]]] = {
    "morris": (morris.MorrisPlan, ("radial", "levels")),
    "derivatives": (dgsm.DerivativePlan, ("radial", "sampler", "step")),
}

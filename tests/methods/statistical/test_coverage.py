import pytest
from helpers import ISHIGAMI, case

import gsa_explore as gsa
from gsa_explore.methods import METHODS

PICK_FREEZE = [name for name, row in METHODS.items() if row.family == "Pick-freeze"]


@pytest.mark.parametrize(
    ("method", "kind"),
    [
        case(method, kind, is_repeat=kind == "bootstrap" and method not in ("saltelli", "ia"))
        for method in PICK_FREEZE
        for kind in ("asymptotic", "bootstrap")
    ],
)
def test_95_percent_intervals_cover_92_to_98_percent(method, kind):
    # Over 1,500 repeats a coverage has a standard error of 0.0056: the limits are 5 of those away.
    options = {"second_order": True} if "second_order" in METHODS[method].options else {}
    comparison = gsa.compare(
        ISHIGAMI,
        [(method, {"n": 1024, "sampler": "random", **options})],
        budgets=[8192],
        repeats=1500,
        kind=kind,
        resamples=300,
        rng=0,
    )
    assert comparison.summary().coverage.between(0.92, 0.98).all()


def test_on_sobol_points_rows_overstate_the_error_and_replicates_do_not():
    def claimed_over_real(**options):
        comparison = gsa.compare(ISHIGAMI, ["saltelli"], budgets=[41_000], rng=0, **options)
        trial = comparison.trials[0]
        width = (trial.high["first"] - trial.low["first"]).mean()
        return width / (2 * 1.96 * trial.estimates["first"].std(axis=0).mean())

    assert claimed_over_real() > 3
    # Student's t with 7 degrees of freedom is on average 1.16 times as wide; the noise is 7%.
    assert claimed_over_real(replicates=8) == pytest.approx(1.16, rel=0.28)

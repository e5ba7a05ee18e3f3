import numpy as np
import pytest
from helpers import assert_centred, experiment
from matplotlib.colors import rgb_to_hsv, to_rgb

import gsa_explore as gsa
from gsa_explore.papers import tissot_bias


def errors(comparison, label, order="first"):
    return (comparison.trial(label).estimates[order] - comparison.exact_values(order))[:, 0]


def test_rbd_is_biased_as_predicted_and_the_correction_removes_it():
    # Over 1,000 repeats a mean has a standard error under 0.001: the limits are 4 of those away.
    (study,) = experiment("tissot-fig3", repeats=1000).results
    raw = errors(study, "raw")
    assert ((raw.mean(axis=0) > 0.03) & (raw.mean(axis=0) < 0.045)).all()
    assert_centred(raw, tissot_bias.predicted_bias(501, study.exact.first_order))
    assert_centred(errors(study, "corrected"), 0)


def test_total_quadratic_error():
    table = gsa.papers.figure("tissot-fig5").table.set_index(["method", "runs"]).mean_error
    found = [table[label, n] for n in (501, 2001) for label in ("raw", "corrected")]
    # One study's error varies by 35%, so two means over 150 differ by 4%.
    np.testing.assert_allclose(found, [0.116, 0.055, 0.034, 0.022], rtol=0.16)


def test_rbd_fast_means_are_within_0_003():
    (study,) = experiment("tissot-fig6").results
    assert (study.repeats, study.trials[0].n) == (150, 4001)
    for order, raw_bias in ("first", 0.004), ("second", 0.027):
        assert abs(errors(study, "corrected", order).mean(axis=0)).max() < 0.003
        assert errors(study, "raw", order).mean() == pytest.approx(raw_bias, abs=0.001)


@pytest.mark.parametrize("number", range(3, 10))
def test_raw_and_corrected_differ_in_hue_and_also_in_shape_and_fill(number):
    ax = gsa.papers.figure(f"tissot-fig{number}").figure.axes[0]
    raw, corrected = (
        next(line for line in ax.lines if line.get_label() == kind) for kind in tissot_bias.KINDS
    )
    hues = [rgb_to_hsv(to_rgb(line.get_color()))[0] for line in (raw, corrected)]
    assert 0.25 < abs(hues[0] - hues[1]) < 0.75
    assert raw.get_marker() != corrected.get_marker()
    raw_grey, corrected_grey = (
        boxes.get_facecolor()[0, :3] @ [0.3, 0.59, 0.11] for boxes in ax.collections
    )
    assert raw_grey - corrected_grey > 0.15

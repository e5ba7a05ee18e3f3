import numpy as np
import pytest
from helpers import CUBE, FALSE_ALARM
from scipy import stats

import gsa_explore as gsa
from gsa_explore.core.samplers import SAMPLERS


def draw(name, n, d, seed=0):
    return SAMPLERS[name].draw(n, d, np.random.default_rng(seed))


@pytest.mark.parametrize("name", SAMPLERS)
def test_every_point_is_uniform_and_inside_the_cube(name):
    points = np.array([draw(name, 8, 2, seed) for seed in range(300)])
    assert ((points > 0) & (points < 1)).all()
    tests = stats.kstest(points.reshape(300, 16), "uniform")
    assert tests.pvalue.min() > FALSE_ALARM / 16


@pytest.mark.parametrize("name", sorted(set(SAMPLERS) - {"random"}))
def test_one_point_in_each_slice(name):
    cells = np.sort((draw(name, 64, 5) * 64).astype(int), axis=0)
    assert (cells == np.arange(64)[:, None]).all()


@pytest.mark.parametrize("name", ["sobol", "sobol-owen"])
def test_scrambling_keeps_one_point_in_every_dyadic_box(name):
    x, y = draw(name, 256, 2).T
    for k in range(9):
        assert (
            len(set(zip((x * 2**k).astype(int), (y * 2 ** (8 - k)).astype(int), strict=True)))
            == 256
        )


def test_owens_scrambling_is_nested_where_scipys_is_linear():
    def digits_cancel(name):
        return np.bitwise_xor.reduce((draw(name, 4, 20) * 2**20).astype(int), axis=0) == 0

    assert digits_cancel("sobol").all()
    assert not digits_cancel("sobol-owen").any()


def test_sobol_is_scipys_sequence_with_a_and_b_side_by_side():
    points = draw("sobol", 2**15, 6)
    peer = stats.qmc.Sobol(6, rng=np.random.default_rng(0)).random(2**15)
    np.testing.assert_allclose(points, peer, atol=2**-30, rtol=0)
    design = gsa.sample(CUBE, n=64, rng=0)
    x = design.split(design.x)
    np.testing.assert_array_equal(np.hstack([x["A"], x["B"]]), design.plan.probabilities)


@pytest.mark.parametrize("name", [name for name in SAMPLERS if SAMPLERS[name].extendable])
def test_more_rows_keep_the_first(name):
    np.testing.assert_array_equal(draw(name, 128, 4)[:32], draw(name, 32, 4))


def test_sobol_sizes():
    assert gsa.sample(CUBE, budget=5000).n == 512
    with pytest.warns(gsa.GsaWarning, match="n=512 or n=1024") as caught:
        assert gsa.sample(CUBE, n=1000).x.shape == (5000, 3)
    assert caught[0].filename == __file__

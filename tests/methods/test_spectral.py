import itertools
import re

import numpy as np
import pytest
from helpers import CUBE, ISHIGAMI, assert_centred, linear
from hypothesis import given
from hypothesis import strategies as st
from SALib.analyze import fast as salib_fast
from SALib.analyze import rbd_fast as salib_rbd
from SALib.sample import fast_sampler

import gsa_explore as gsa
from gsa_explore.methods.spectral import frequencies as search
from gsa_explore.methods.spectral.bias_correction import corrected
from gsa_explore.methods.spectral.configurations import configurations

G = gsa.models.g_function()
SPECTRAL = ["fast", "efast", "rbd", "rbd-fast"]


def for_salib(model):
    bounds = [[each.low, each.high] for each in model.problem.inputs.values()]
    return {"num_vars": len(bounds), "names": list(model.problem.names), "bounds": bounds}


@pytest.mark.parametrize("p", range(2, 31))
def test_configurations_cover_every_pair_within_equation_47(p):
    splits = configurations(p)
    assert len(splits) == (
        1 if p <= 3 else 3 if p <= 5 else 1 + next(q for q in (3, 5, 7) if q * q >= p)
    )
    assert all(sorted(itertools.chain(*groups)) == list(range(p)) for groups in splits)
    covered = {pair for groups in splits for g in groups for pair in itertools.combinations(g, 2)}
    assert covered == set(itertools.combinations(range(p), 2))


@given(st.integers(1, 4), st.integers(0, 2**32))
def test_equation_44_solves_the_system_of_equation_41(size, seed):
    sets = [s for k in range(1, size + 1) for s in itertools.combinations(range(size), k)]
    raw, fractions = np.random.default_rng(seed).random((2, len(sets))) / (len(sets) + 1)
    solved = np.linalg.solve(np.eye(len(sets)) - fractions[:, None], raw - fractions)
    found = corrected(
        dict(zip(sets, raw, strict=True)), dict(zip(sets, fractions, strict=True)), size
    )
    np.testing.assert_allclose(list(found.values()), solved, atol=1e-12)


@pytest.mark.parametrize("delta", [1, 2, 3])
def test_rbd_fast_is_equations_31_to_46(delta):
    n, limit = 2001, 4
    design = gsa.sample(G.problem, "rbd-fast", n=n, pair_harmonics=limit, delta=delta, rng=0)
    y, plan = G(design.x), design.plan
    group, k = next((g, k) for k, g in enumerate(plan.configurations[1]) if len(g) == 3)
    signal = y[n : 2 * n][np.argsort(plan.places(1)[0, k])]
    shares = abs(np.fft.fft(signal) / n) ** 2 / signal.var()
    raw, count = {}, {}
    for h in itertools.product(range(-10, 11), repeat=3):
        members = tuple(np.flatnonzero(h))
        if len(members) == 1 or (members and sum(map(abs, h)) <= limit):
            raw[members] = raw.get(members, 0) + shares[h @ plan.omega[1, list(group)] % n]
            count[members] = count.get(members, 0) + 1
    kept = [members for members in raw if len(members) <= delta]
    noise = (1 - sum(raw[m] for m in kept)) / (1 - sum(count[m] for m in kept) / n)
    assert count[0, 2] == 2 * limit * (limit - 1)
    estimate = gsa.estimate(design, y).second_order[group[0], group[2]]
    assert estimate == pytest.approx(raw[0, 2] - count[0, 2] / n * noise, abs=1e-12)


def relations(omega, most, n=None):
    """How many integer combinations with coefficients adding up to `most` or less vanish."""
    grid = np.array(list(itertools.product(range(-most, most + 1), repeat=len(omega))))
    sums = grid[abs(grid).sum(axis=1) <= most] @ omega
    return int(np.sum((sums % n if n else sums) == 0)) - 1


@pytest.mark.parametrize(
    ("d", "order", "n"), [(3, 4, 301), (4, 4, 2001), (4, 6, 9001), (5, 2, 5001)]
)
def test_fast_frequencies_are_free_of_interference_and_within_nyquist(d, order, n):
    design = gsa.sample(gsa.models.bratley(d).problem, "fast", n=n, interference_order=order)
    omega = design.sizes["frequencies"]
    assert relations(omega, order + 1) == 0
    assert n > 2 * 10 * max(omega)


@given(st.lists(st.integers(1, 40), min_size=2, max_size=3), st.integers(1, 5))
def test_the_interference_check_agrees_with_brute_force(omega, order):
    assert search.free_of_interference(np.array(omega), order) == (relations(omega, order + 1) == 0)


def test_searched_frequencies_are_repeatable_and_stay_distinct_when_folded():
    omega = gsa.sample(G.problem, "rbd-fast", n=4001).sizes["frequencies"]
    search.distinct_when_folded.cache_clear()
    assert gsa.sample(G.problem, "rbd-fast", n=4001).sizes["frequencies"] == omega
    used = [k * w for w in omega for k in range(1, 11)] + [
        k * v + m * w
        for v, w in itertools.combinations(omega, 2)
        for k in range(1, 9)
        for m in range(k - 9, 10 - k)
        if m
    ]
    assert len({min(f % 4001, -f % 4001) for f in used} - {0}) == 246
    assert relations(omega, 5, 4001) == 0


def test_where_no_frequencies_work_the_error_gives_an_n_that_does():
    problem = gsa.models.bratley(16).problem
    with pytest.raises(gsa.SizeError) as caught:
        gsa.sample(problem, "rbd-fast", n=2001)
    n = int(re.search(r"\(n = (\d+)\)", str(caught.value))[1])
    assert gsa.sample(problem, "rbd-fast", n=n).runs == 6 * n


def test_fast_second_order():
    result = gsa.analyze(
        ISHIGAMI, method="fast", n=60_001, second_order=True, pair_harmonics=15, rng=0
    )
    # The pair's terms fade as the fourth power, so those beyond 15 hold under 1% of it.
    np.testing.assert_allclose(result.listed("second"), ISHIGAMI.exact.listed("second"), atol=0.005)


def test_rbd_points_are_equation_18():
    x = gsa.sample(CUBE, "rbd", n=15, rng=0).x
    curve = np.arcsin(np.sin(2 * np.pi * np.arange(15) / 15)) / np.pi + 0.5
    np.testing.assert_allclose(np.sort(x.T), [np.sort(curve)] * 3)


@pytest.mark.parametrize("harmonics", [4, 10, 40])
def test_rbd_equals_salib_on_the_same_runs(harmonics):
    design = gsa.sample(G.problem, "rbd", n=501, rng=0)
    y = G(design.x)
    peer = salib_rbd.analyze(for_salib(G), np.array(design.x), y, M=harmonics, num_resamples=2)
    np.testing.assert_allclose(
        gsa.estimate(design, y, harmonics=harmonics).first_order, peer["S1"], atol=1e-10
    )


@pytest.mark.filterwarnings("ignore:FAST confidence")
def test_efast_equals_salib_on_the_same_runs_and_agrees_on_its_own():
    def peer(model, y):
        indices = salib_fast.analyze(for_salib(model), y, num_resamples=2)
        return np.array([indices["S1"], indices["ST"]])

    def ours(model, seed):
        design = gsa.sample(model.problem, "efast", n=1001, rng=seed)
        result = gsa.estimate(design, model(design.x))
        return np.array([result.first_order, result.total_order]), model(design.x)

    indices, y = ours(G, 0)
    np.testing.assert_allclose(indices, peer(G, y), atol=1e-10)
    samples = [fast_sampler.sample(for_salib(ISHIGAMI), 1001, seed=k + 1) for k in range(30)]
    assert_centred(
        [ours(ISHIGAMI, k)[0] - peer(ISHIGAMI, ISHIGAMI(x)) for k, x in enumerate(samples)], 0
    )


@pytest.mark.parametrize("method", SPECTRAL)
def test_sizes_and_intervals_that_cannot_be(method):
    with pytest.raises(gsa.SizeError, match="Use 3999 or 4001"):
        gsa.sample(CUBE, method, n=4000)
    with pytest.raises(gsa.SizeError, match=r"works is \d"):
        gsa.sample(CUBE, method, n=3)
    design = gsa.sample(CUBE, method, n=2001, rng=0)
    with pytest.raises(gsa.SizeError, match=r"harmonics=\d"):
        gsa.estimate(design, linear(design.x), harmonics=1000)
    result = gsa.estimate(design, linear(design.x))
    for kind in ["bootstrap"] if method == "rbd" else ["bootstrap", "asymptotic", None]:
        with pytest.raises(ValueError, match=r"search curve.*replicates="):
            result.interval(kind=kind)
    assert (
        result.to_frame().low.isna().all() == ("No interval" in repr(result)) == (method != "rbd")
    )
    assert "harmonics" in gsa.analyze(linear, CUBE, method, n=2001, replicates=2).interval().note


def test_doubtful_frequencies_warn():
    with pytest.warns(gsa.GsaWarning, match="interfere"):
        gsa.sample(CUBE, "fast", n=1001, harmonics=4, frequencies=[5, 7, 12])
    with pytest.warns(gsa.GsaWarning, match="need n = 217"):
        gsa.sample(CUBE, "fast", n=101, harmonics=4, frequencies=[11, 21, 27])
    with pytest.warns(gsa.GsaWarning, match="interfere"):
        gsa.sample(G.problem, "rbd-fast", n=4001, frequencies=[11, 21, 27])
    with pytest.warns(gsa.GsaWarning, match="From n = 449"):
        gsa.analyze(G, method="efast", n=129, rng=0)


def test_the_spectrum_plot_marks_the_raw_index_and_the_floor(ax):
    design = gsa.sample(G.problem, "rbd", n=501, rng=0)
    raw = gsa.estimate(design, G(design.x), correct_bias=False).first_order[3]
    _, marked, floor = gsa.plots.spectrum(design, G(design.x), "x4", ax=ax).lines
    assert marked.get_ydata().sum() == pytest.approx(raw)
    assert floor.get_ydata()[0] == pytest.approx((1 - raw) / 240)
    with pytest.raises(ValueError, match="spectral method"):
        gsa.plots.reordered(gsa.sample(CUBE, n=8), np.arange(40), ax=ax)

import itertools

import numpy as np
import pytest
from scipy import integrate, linalg, sparse

import gsa_explore as gsa
from gsa_explore.models import nuclear_waste as constants

MODEL = gsa.models.level_e()
SETS = {
    "A": [100, 0.01, 1e-5, 0.1, 100, 1, 3, 0.1, 50, 1, 3, 3e5],
    "B": [550, 0.003, 3e-6, 0.01, 300, 3, 16.5, 0.03, 125, 3, 16.5, 1e6],
    "C": [1000, 0.001, 1e-6, 0.001, 500, 5, 30, 0.01, 200, 5, 30, 1e7],
    "D": [300, 0.005, 5e-6, 0.05, 450, 2, 5, 0.08, 180, 4, 10, 2e5],
}
# From a separate implementation of the same equations; 0 stands for less than 1e-12.
DOSES = {
    "20K": (1.14373e-07, 0, 0, 3.86497e-07),
    "30K": (2.42696e-06, 0, 0, 1.40439e-06),
    "50K": (1.50051e-05, 6.82493e-10, 0, 5.92278e-10),
    "100K": (2.03135e-05, 7.23366e-08, 0, 0),
    "200K": (1.44952e-05, 3.72981e-10, 0, 0),
    "400K": (4.03445e-05, 0, 0, 2.15232e-09),
    "700K": (1.73062e-05, 0, 0, 9.70234e-07),
    "1M": (2.12381e-06, 0, 0, 1.09626e-06),
    "2M": (3.65487e-10, 0, 1.73767e-10, 1.18728e-06),
    "3M": (0, 0, 1.74241e-10, 1.34592e-06),
    "6M": (0, 0, 0, 2.33693e-06),
    "9M": (0, 0, 0, 1.21326e-07),
}


def test_reference_doses():
    doses = MODEL(list(SETS.values()))[:, [MODEL.outputs.index(time) for time in DOSES]].T
    expected = np.array(list(DOSES.values()))
    np.testing.assert_allclose(doses[expected > 0], expected[expected > 0], rtol=1e-5)
    assert (doses[expected == 0] < 1e-12).all()
    assert "reconstruction" in repr(MODEL)


OTHER_CONSTANTS = {
    "inventory": (200, 500, 300, 0),
    "dose_factor": (28, 9e3, 1e4, 1e6),
    "retention": (50, 20, 50),
    "dispersion": (5, 10),
    "water_drunk": 2,
}


def by_finite_differences(
    inputs,
    cells_per_dispersion,
    inventory=constants.INVENTORY,
    dose_factor=constants.DOSE_FACTOR,
    retention=constants.RETENTION,
    dispersion=constants.DISPERSION,
    water_drunk=constants.WATER_DRUNK,
):
    """The transport equations on a grid, stepped through time: no transform is involved."""
    start, k_iodine, k_chain, *layers, stream = inputs
    decay = -np.diag(constants.DECAY) + np.diag([0, *constants.DECAY[1:3]], -1)
    leach = np.diag([k_iodine, k_chain, k_chain, k_chain])
    rows = [[decay - leach, None, None], [None] * 3, [None] * 3]
    outflow = leach
    for k, (v, length, r_iodine, r_chain) in enumerate([layers[:4], layers[4:]]):
        d = dispersion[k]
        outlet = round(length / d * cells_per_dispersion)
        # The rock goes on beyond the outlet, far enough for its end not to be felt.
        h, cells = length / outlet, outlet + 14 * cells_per_dispersion
        back, ahead = v * d / h**2 + v / (2 * h), v * d / h**2 - v / (2 * h)
        flow = sparse.diags([back, -back - ahead, ahead], [-1, 0, 1], (cells, cells))
        r = np.array([r_iodine, *r_chain * np.array(retention)])
        rows[k + 1][k + 1] = sparse.kron(np.diag(1 / r), flow) + sparse.kron(
            decay * r / r[:, None], sparse.eye(cells)
        )
        rows[k + 1][k] = sparse.kron(np.diag(back / r), sparse.eye(cells, 1)) @ sparse.csr_array(
            outflow
        )
        outflow = sparse.kron(np.eye(4), sparse.eye(1, cells, outlet - 1)).tocsr()
    system = sparse.bmat(rows, format="csc")
    state = np.zeros(system.shape[0])
    state[:4] = linalg.expm(decay * start) @ inventory
    solution = integrate.solve_ivp(
        lambda _, y: system @ y,
        (start, MODEL.times[-1]),
        state,
        "BDF",
        MODEL.times,
        jac=system,
        rtol=1e-7,
        atol=1e-13,
    )
    flux = outflow @ solution.y[-outflow.shape[1] :]
    return water_drunk / stream * (dose_factor @ flux)


# SciPy's BDF subtracts a row of np.empty in its first step, and never uses the result.
@pytest.mark.filterwarnings("ignore:invalid value:RuntimeWarning:scipy.integrate._ivp.bdf")
@pytest.mark.parametrize(
    ("name", "changed"), [*((name, {}) for name in SETS), ("D", OTHER_CONSTANTS)]
)
def test_against_a_solution_in_the_time_domain(name, changed):
    coarse, fine = (by_finite_differences(SETS[name], cells, **changed) for cells in (4, 8))
    extrapolated, doses = fine + (fine - coarse) / 3, gsa.models.level_e(**changed)(SETS[name])
    assert abs(extrapolated - doses).max() < 1e-4 * doses.max()


@pytest.mark.parametrize(
    ("at_the_limits", "changed"),
    [
        (False, {}),
        (True, {}),
        (True, {"dispersion": constants.LEAST_DISPERSION}),
        (True, {"dispersion": (5, 50), "retention": (1, 1, 1)}),
        (False, {"dispersion": (40, 20), "retention": (400, 40, 400)}),
    ],
)
def test_another_contour_gives_the_same_doses_in_every_corner(monkeypatch, at_the_limits, changed):
    model = gsa.models.level_e(**changed)
    corners = MODEL.problem.transform(list(itertools.product([0, 1], repeat=12)))
    if at_the_limits:
        corners[:, [0, 4, 8]] = 2000, 600, 300
    doses = model(corners)
    for name, value in {"NODES": 400, "TILT": 0.3, "REACH": 11, "SCALE": 3e-7}.items():
        monkeypatch.setattr(constants, name, value)
    errors = abs(model(corners) - doses).max(axis=1) / doses.max(axis=1)
    assert 0 < errors.max() < 1e-10


def test_a_run_does_not_depend_on_the_runs_beside_it():
    x = MODEL.problem.transform(np.random.default_rng(0).random((100, 12)))
    np.testing.assert_array_equal(MODEL(x), [MODEL(run) for run in x])


@pytest.mark.parametrize(("column", "value"), [(3, 0), (4, 5000), (0, 1e5)])
def test_inputs_beyond_the_solved_range_are_refused(column, value):
    with pytest.raises(ValueError, match="outside the range"):
        MODEL(np.where(np.arange(12) == column, value, SETS["B"]))


@pytest.mark.parametrize(
    "changed",
    [
        {"inventory": (1, 2, 3)},
        {"dose_factor": (1, 1, -1, 1)},
        {"retention": 100},
        {"dispersion": (10, 0.1)},
        {"dispersion": "wide"},
        {"inventory": (1, 1, 1, np.inf)},
        {"water_drunk": 0},
    ],
    ids=str,
)
def test_impossible_constants_are_refused_by_name(changed):
    with pytest.raises(ValueError, match=f"{next(iter(changed))} must be"):
        gsa.models.level_e(**changed)

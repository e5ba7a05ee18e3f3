import os
import sys
from pathlib import Path

# Before NumPy loads: test workers already fill the cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# nbval's kernel must be this Python, even when its environment is not activated.
os.environ["PATH"] = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])

import pytest
from hypothesis import settings

settings.register_profile("quick", max_examples=25, deadline=None, derandomize=True, database=None)
settings.load_profile("quick")


@pytest.fixture(autouse=True)
def _forget_registered_estimators():
    yield
    methods = getattr(sys.modules.get("gsa_explore.methods"), "METHODS", {})
    for name in [name for name, row in methods.items() if row and row.is_own]:
        del methods[name]


@pytest.fixture
def make():
    """Makes explorers by name, and closes them afterwards."""
    from gsa_explore import explorers

    made = []
    yield lambda name, /, **settings: made.append(getattr(explorers, name)(**settings)) or made[-1]
    for explorer in made:
        explorer.close()


@pytest.fixture(
    params=[range(10), pytest.param(range(10, 70), marks=pytest.mark.exhaustive)],
    ids=["10 seeds", "60 more"],
)
def seeds(request):
    """For a lesson's claims: see `helpers.assert_nearly_always`."""
    return request.param


@pytest.fixture
def ax():
    from gsa_explore.plots import canvas

    return canvas.new_figure()[1][0]

"""Edits to a model that must show without a run."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from gsa_explore.running.fingerprint import fingerprint

SETTINGS = {
    "beside a function": lambda k: (k, np.mean),
    "a set": lambda k: {"a", "b", k},
    "a Series": lambda k: pd.Series({"a": 1, "b": k}),
    "a DataFrame": lambda k: pd.DataFrame({"a": ["x", "y"], "b": [1, k]}),
    "a namespace": lambda k: SimpleNamespace(rate=k),
    "a function in a dict": lambda k: {"shape": lambda x: k * x},
    "late in a dict with a function": lambda k: {"f": np.mean, **dict.fromkeys(range(300)), "k": k},
    "a function late in a list": lambda k: [*range(300), lambda x: k * x],
    "a long list": lambda k: [*range(500), k],
    "inside a long array": lambda k: {"table": np.r_[np.zeros(2000), k, np.zeros(2000)]},
}


@pytest.mark.parametrize("setting", SETTINGS.values(), ids=SETTINGS)
def test_a_changed_setting_shows_wherever_it_is_held(setting):
    def with_default(k):
        return fingerprint(lambda x, held=setting(k): held)  # noqa: B008

    def with_global(k):
        return fingerprint(eval("lambda x: held", {"held": setting(k)}))

    for parts in with_default, with_global:
        assert parts(0.1) == parts(0.1) != parts(0.9)


def test_a_function_named_model_does_not_hide_its_wrapper():
    first, second = (
        fingerprint(eval(f"lambda x: model(x) + {k}", {"model": lambda x: x})) for k in (1, 2)
    )
    assert first["model()"] != second["model()"]


def test_a_list_that_holds_itself_is_read_once():
    loop = [1]
    loop.append(loop)
    assert len(fingerprint(lambda x: loop)) < 10

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import gsa_explore as gsa

pytestmark = pytest.mark.filterwarnings("ignore:The formula does not use")

X = np.array([[2.0, 3.0]])


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("a + lambda * 2", 8),
        ("-a^2", -4),
        ("a^lambda^2", 512),
        ("a ** -1", 0.5),
        ("12 / a / lambda", 2),
        ("1e1 - a - .5", 7.5),
        ("max(a, lambda) × cos(pi)", -3),
        ("where(a < lambda, 1, 5) + (a >= 2) - (a == 3)", 2),
        ("9^9^9^9", np.inf),
        ("+".join(["a"] * 500), 1000),
    ],
    ids=range(10),
)
def test_arithmetic(text, value):
    assert gsa.formula(text, ["a", "lambda"])(X) == pytest.approx([value])


@pytest.mark.parametrize(
    "text",
    [
        "",
        "a b",
        "2a",
        "a.real",
        "a[0]",
        "open(a)",
        "__import__('os')",
        "'a' * 9",
        "sin",
        "min(a)",
        "(a",
        "a < b < 1",
        "a; b",
    ],
)
def test_anything_else_is_refused(text):
    with pytest.raises(ValueError, match="formula"):
        gsa.formula(text, ["a", "b"])


@pytest.mark.parametrize(
    ("text", "message"),
    [("a+" * 600, "limit is 1,000"), ("(" * 99, "40 deep"), ("-" * 999, "40 deep")],
    ids=range(3),
)
def test_limits(text, message):
    with pytest.raises(ValueError, match=message):
        gsa.formula(text, ["a"])


SUMS = st.recursive(
    st.sampled_from(["a", "b", "1.5"]),
    lambda inner: st.builds(
        str.format, st.sampled_from(["{}+{}", "{}-{}", "{}*-{}", "({})*({})"]), inner, inner
    ),
    max_leaves=12,
)


@given(SUMS)
def test_precedence_is_pythons(text):
    assert gsa.formula(text, ["a", "b"])(X) == pytest.approx([eval(text, {"a": 2.0, "b": 3.0})])

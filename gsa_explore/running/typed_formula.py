"""A model typed as arithmetic. It has its own small parser, and never runs as Python."""

import difflib
import functools
import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from gsa_explore.core.notes import ModelWarning, warn
from gsa_explore.support.arrays import Array
from gsa_explore.support.errors import listing, quoted

MOST_CHARACTERS, MOST_DEPTH = 1000, 40
CONSTANTS = {"pi": np.pi, "e": np.e}
OF_ONE = "sin cos tan arcsin arccos arctan sinh cosh tanh exp log log10 sqrt abs floor ceil sign"
FUNCTIONS: dict[str, tuple[int, Callable[..., Any]]] = {
    **{name: (1, getattr(np, name)) for name in OF_ONE.split()},
    "ln": (1, np.log),
    "min": (2, np.minimum),
    "max": (2, np.maximum),
    "where": (3, np.where),
}
# From the loosest binding to the tightest. Signs and powers come after these.
OPERATORS: tuple[dict[str, Any], ...] = (
    {"<": np.less, "<=": np.less_equal, ">": np.greater, ">=": np.greater_equal, "==": np.equal},
    {"+": np.add, "-": np.subtract},
    {"*": np.multiply, "/": np.divide},
)
NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
TOKEN = re.compile(rf"{NUMBER}|\w+|\*\*|[<>=]=|\S")

# A column number, a constant, or a function with the number of values that it takes off the stack.
Step = int | float | tuple[int, Callable[..., Any]]


@dataclass(frozen=True)
class TypedModel:
    text: str
    steps: tuple[Step, ...]

    def __call__(self, x: Array) -> Array:
        stack: list[Any] = []
        with np.errstate(all="ignore"):
            for step in self.steps:
                if isinstance(step, tuple):
                    count, function = step
                    stack[-count:] = [np.asarray(function(*stack[-count:]), dtype=float)]
                else:
                    stack.append(x[..., step] if isinstance(step, int) else step)
        return stack[0] + np.zeros(x.shape[:-1])

    def __repr__(self) -> str:
        return f"formula({self.text!r})"


def formula(text: str, names: Sequence[str]) -> TypedModel:
    """Make a model from typed arithmetic. The text is never run as Python.

    Parameters
    ----------
    text : str
        Such as "a * sin(b)^2".
    names : list of str
        The inputs, in the order of the columns of `x`.

    Returns
    -------
    callable
        A model for `analyze`.

    Examples
    --------
    >>> import numpy as np
    >>> import gsa_explore as gsa
    >>> gsa.formula("a + b^2", ["a", "b"])(np.array([[1.0, 3.0]]))
    array([10.])
    """
    if len(text) > MOST_CHARACTERS:
        raise ValueError(
            f"The formula has {len(text):,} characters; the limit is {MOST_CHARACTERS:,}."
        )
    tokens = TOKEN.findall(_one_form(text).translate(str.maketrans("−–×·", "--**")))
    spelt = [_one_form(name) for name in names]
    if twice := [name for name in spelt if name in tokens and spelt.count(name) > 1]:
        raise ValueError(f"The formula uses {twice[0]!r}, which is the name of several inputs.")
    parser = _Parser(tokens, spelt)
    parser.expression()
    parser.expect("")
    used = {step for step in parser.steps if isinstance(step, int)}
    if unused := [name for k, name in enumerate(spelt) if k not in used]:
        near = [(t, n) for n in unused for t in tokens if t.casefold() == n.casefold()]
        guess = " Did you mean {1!r} where it has {0!r}?".format(*near[0]) if near else ""
        warn(
            f"The formula does not use the input {quoted(unused)}, which so has no effect.{guess}",
            ModelWarning,
        )
    return TypedModel(text, tuple(parser.steps))


def _one_form(text: str) -> str:
    """Accents, and the micro sign, have two codes that look alike. NFKC would make a² into a2."""
    return unicodedata.normalize("NFC", text).replace("\u00b5", "\u03bc")


class _Parser:
    def __init__(self, tokens: list[str], names: list[str]):
        self.tokens, self.names, self.depth = ["", *reversed(tokens)], names, 0
        self.steps: list[Step] = []

    def takes(self, *wanted: str) -> str | None:
        return self.tokens.pop() if self.tokens[-1] in wanted else None

    def expect(self, wanted: str) -> None:
        if self.takes(wanted) is None:
            self.refuse(repr(wanted) if wanted else "an operator, such as + - * / ^,")

    def refuse(self, expected: str) -> None:
        found = repr(self.tokens[-1][:20]) if self.tokens[-1] else "its end"
        raise ValueError(f"The formula is arithmetic only. Expected {expected} but found {found}.")

    def expression(self, level: int = 0) -> None:
        operand = (
            self.signed
            if level + 1 == len(OPERATORS)
            else functools.partial(self.expression, level + 1)
        )
        operand()
        while operator := self.takes(*OPERATORS[level]):
            operand()
            self.steps.append((2, OPERATORS[level][operator]))
            if level == 0:
                break  # a < b < c would not mean what it seems to

    def signed(self) -> None:
        self.depth += 1
        if self.depth > MOST_DEPTH:
            raise ValueError(f"The formula is nested more than {MOST_DEPTH} deep.")
        if sign := self.takes("+", "-"):
            self.signed()
            self.steps.append((1, np.negative if sign == "-" else np.positive))
        else:
            self.value()
            if self.takes("^", "**"):
                self.signed()
                self.steps.append((2, np.power))
        self.depth -= 1

    def value(self) -> None:
        if self.takes("("):
            self.expression()
            return self.expect(")")
        if not re.match(rf"{NUMBER}|\w", self.tokens[-1]):
            self.refuse("a number or a name")
        token = self.tokens.pop()
        if re.fullmatch(NUMBER, token):
            self.steps.append(float(token))
        elif token in FUNCTIONS and self.takes("("):
            for closing in [","] * (FUNCTIONS[token][0] - 1) + [")"]:
                self.expression()
                self.expect(closing)
            self.steps.append(FUNCTIONS[token])
        elif token in self.names or token in CONSTANTS:
            self.steps.append(self.names.index(token) if token in self.names else CONSTANTS[token])
        else:
            known = f"an input ({listing(self.names)}) or a function ({', '.join(FUNCTIONS)})."
            if close := difflib.get_close_matches(token, [*self.names, *FUNCTIONS], 1, 0.8):
                known = f"an input or a function. Did you mean {close[0]!r}?"
            raise ValueError(f"The formula uses {token[:30]!r}, which is not {known}")

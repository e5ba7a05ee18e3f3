"""What the package has to say beside its numbers, as data that reads as a sentence."""

import sys
import warnings
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any

from gsa_explore.support.errors import quoted


class GsaWarning(UserWarning):
    """There is an answer, but read this before trusting it. Filter it, or one of its subclasses.

    Examples
    --------
    >>> import warnings
    >>> import gsa_explore as gsa
    >>> with warnings.catch_warnings(action="ignore", category=gsa.DesignWarning):
    ...     design = gsa.sample(gsa.models.ishigami().problem, n=100)
    """


class DesignWarning(GsaWarning):
    """The points are not as the method needs them: unbalanced, too few, or aliased."""


class ModelWarning(GsaWarning):
    """The model behaved oddly when it was called: it is noisy, or an input never reaches it."""


class OutputWarning(GsaWarning):
    """Some outputs are constant, failed, far out, or seem not to belong to their runs."""


class DataWarning(GsaWarning):
    """Given runs are not independent draws of independent inputs."""


class MethodWarning(GsaWarning):
    """The method suits these outputs badly, as when its fit is poor."""


class FileWarning(GsaWarning):
    """Part of a file was left out, or could have been read in another way."""


class ComparisonWarning(GsaWarning):
    """A method is missing from part of a comparison."""


class Note(str):
    """A sentence that knows what it is about. Decide by its `kind`: the words may change.

    A result's `notes` and `warnings` are made of these.

    Attributes
    ----------
    kind : str
        What was found, such as "constant-output".
    outputs, inputs : tuple of str
        The names of those that it concerns. Empty if it names none.
    category : type
        The subclass of `GsaWarning` that it is issued as, if it is a warning.

    Examples
    --------
    >>> import warnings
    >>> import gsa_explore as gsa
    >>> problem = gsa.Problem({"a": (0, 1), "b": (0, 1)})
    >>> with warnings.catch_warnings(action="ignore", category=gsa.OutputWarning):
    ...     result = gsa.analyze(lambda a, b: {"sum": a + b, "zero": 0 * a}, problem, n=64)
    >>> (note,) = result.warnings
    >>> print(note)
    Output 'zero' is constant, so its indices are undefined (NaN).
    >>> note.kind, note.outputs
    ('constant-output', ('zero',))
    """

    kind: str
    category: type[GsaWarning]
    outputs: tuple[str, ...]
    inputs: tuple[str, ...]
    _template: str
    _values: Mapping[str, Any]

    @classmethod
    def of(
        cls,
        kind: str,
        template: str,
        category: type[GsaWarning] = GsaWarning,
        outputs: Iterable[str] = (),
        inputs: Iterable[str] = (),
        **values: Any,
    ) -> "Note":
        """Fill in the `template`, whose fields are `{outputs}`, `{inputs}` and the `values`."""
        outputs, inputs = tuple(map(str, outputs)), tuple(map(str, inputs))
        note = cls(template.format(outputs=quoted(outputs), inputs=quoted(inputs), **values))
        note.kind, note.category, note.outputs, note.inputs = kind, category, outputs, inputs
        note._template, note._values = template, values
        return note

    @property
    def numbers(self) -> dict[str, Any]:
        """The figures in the sentence, by name and not rounded."""
        return {name: value for name, value in self._values.items() if isinstance(value, Real)}

    def reworded(self, template: str | None = None, **words: str) -> "Note":
        """The same finding in another template, or with other words in some of its fields."""
        facts = self.category, self.outputs, self.inputs
        return Note.of(self.kind, template or self._template, *facts, **{**self._values, **words})


def as_note(kind: str, text: str) -> Note:
    """A sentence with no names or numbers in it needs only a kind. A `Note` keeps its own."""
    return text if isinstance(text, Note) else Note.of(kind if text else "", "{text}", text=text)


def warn(message: str, category: type[GsaWarning] = GsaWarning) -> None:
    """Issue a warning that points at the caller's line. A `Note` brings its own category."""
    level, frame, ours = 1, sys._getframe(), ("gsa_explore.", "contextlib")
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(ours):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, getattr(message, "category", category), stacklevel=level)

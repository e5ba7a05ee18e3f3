"""The library's advice, in the terms of the command at hand."""

import contextlib
import re
import warnings
from collections.abc import Callable, Collection, Iterator
from typing import Any

from gsa_explore.core.notes import Note
from gsa_explore.methods import METHODS
from gsa_explore.running.runner import notes_on_the_call

ADVISED = ("replicates", "on_failure", "failure_code", "method", "sampler", "second_order")


def _as_flag(match: re.Match[str]) -> str:
    value = (match[2] or match[3] or "").removesuffix("True")
    # argparse would take -1e+30 for a flag.
    joint = "=" if value.startswith("-") else " "
    return f"--{match[1].replace('_', '-')}{joint}{value}".strip()


def reworded(
    text: str, has: Collection[str], written: Callable[[re.Match[str]], str] = _as_flag
) -> str:
    """Advice in a command's terms: `replicates=8` becomes `--replicates 8`.

    `has` names the keywords that are flags here. A sentence that advises another is left out.
    """
    if isinstance(text, Note):
        text = text.reworded(next_stage="gsa-explore extend STUDY --outputs FILE")
    keyword = re.compile(rf"\b({'|'.join(ADVISED)})=(?:'([^']*)'|(-?\w+(?:[.+-]+\w+)*))?")
    if not keyword.search(text):
        return text  # the readers' advice already names flags
    sentences = re.findall(r".*?(?:\. +|$)\n?", text, re.MULTILINE)
    kept = [s for s in sentences if all(found[1] in has for found in keyword.finditer(s))]
    return keyword.sub(written, "".join(kept)).rstrip(" ")


def for_compare(text: str) -> str:
    """There, an option follows its method: `sampler='lhs'` becomes `METHOD:sampler=lhs`."""
    options = {"n", "replicates", *(name for row in METHODS.values() for name in row.options)}
    # A method's label, in quotes, shows its options as they were typed.
    option = re.compile(rf"'[\w-]+ \(.*?\)'|\b({'|'.join(options)})=(?:'([^']*)'|(\w*))")
    text = reworded(text, {"method", *options}, lambda found: found[0])
    text = re.sub(r"\bmethod='([^']*)'", r"--methods \1", text)
    return option.sub(lambda m: f"METHOD:{m[1]}={m[2] or m[3] or 'N'}" if m[1] else m[0], text)


def rewording(has: Collection[str]) -> Any:
    return rewording_by(lambda text: reworded(text, has))


@contextlib.contextmanager
def rewording_by(reword: Callable[[str], str]) -> Iterator[None]:
    """For the warnings and errors inside. A model's own error, which has notes, is left alone."""
    show = warnings.showwarning
    warnings.showwarning = lambda text, *more, **named: show(reword(str(text)), *more, **named)
    try:
        yield
    except ValueError as error:
        if notes_on_the_call(error):
            raise
        raise ValueError(reword(str(error))) from error
    finally:
        warnings.showwarning = show

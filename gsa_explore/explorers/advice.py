"""The library advises programmers. A panel keeps the cause, and advises in its own terms."""

import re
from collections.abc import Mapping

import ipywidgets as widgets

from gsa_explore.methods import METHODS

SENTENCE_END = re.compile(r"(?<=[.?]) (?=[A-Z'\d])")
BASE_SIZE = re.compile(r" \(n = [\d,]+\)")
KEYWORDS = "on_failure", "failure_code", "vectorized", "replicates", "precision", "method", "n"
# What to do on a page, in place of an option. It may be nothing.
REMEDIES = {
    "--encoding": "If names look wrong, save the file as UTF-8, and upload it again.",
    "--decimal": "Save the file as .xlsx, and upload that.",
    "--sheet": "Save the right sheet as a file of its own, and upload that.",
    "--output": "If it is an output, give it another name in the file.",
    "--input": "If it is no input, untick it.",
    "design.x": "If runs.csv was made at other settings, upload its setup.json first.",
    "gsa.Seed": "If it is noisy, give it an input with the distribution 'seed'.",
}


def for_the_panel(message: str, controls: Mapping[str, widgets.Widget], failed: str = "") -> str:
    """Sentences that name an argument, a flag or a function are replaced, or else left out.

    `failed` says what to do about failed runs. A method is named only if the panel offers it.
    """
    options = {option for method in METHODS.values() for option in method.options}
    keywords = "|".join([*KEYWORDS, *options])
    code = re.compile(rf"--[a-z][\w-]+|(?:gsa|design)\.\w+|\b\w+\(\)|\b({keywords})=")
    methods = _methods_offered(controls)
    kept = []
    for k, sentence in enumerate(SENTENCE_END.split(BASE_SIZE.sub("", message))):
        sentence = re.sub(r"method=(?='[\w-]+')", "", sentence)
        named = [name for name in re.findall(r"'([\w-]+)'", sentence) if name in METHODS]
        found = code.search(sentence)
        if k == 0:
            kept.append(sentence)  # the cause, which may quote what the reader typed
        elif found and found[1] in controls:
            kept.append(f"Try another setting of “{controls[found[1]].description}”.")
        elif found:
            kept.append(failed if found[1] == "on_failure" else REMEDIES.get(found[0], ""))
        elif set(named) <= methods.keys():
            for name in named:
                sentence = sentence.replace(f"'{name}'", f"the method “{methods[name]}”")
            kept.append(sentence)
    return " ".join(filter(None, dict.fromkeys(kept)))


def _methods_offered(controls: Mapping[str, widgets.Widget]) -> dict[str, str]:
    """The label of each, by its name."""
    menus = [controls[name] for name in ("method", "methods") if name in controls]
    options = [each for menu in menus for each in menu.options]
    return {each[1]: each[0] for each in options if isinstance(each, tuple)} | {
        each: each for each in options if isinstance(each, str)
    }

"""Write docs/api.md from the docstrings, and the list of explorers that editors read."""

import functools
import inspect
import re
from pathlib import Path

import gsa_explore as gsa

ROOT = Path(__file__).resolve().parent.parent
OPENING = """# API

Everything is reached from `import gsa_explore as gsa`, and `help()` shows the same text.
Below, d is the number of inputs (or of groups, for indices) and m the number of outputs. Runs are
counted from 0.

[Your own model](own-model.md) lists the forms that a model may take, [Methods](methods.md) each
method's options, and [Warnings and errors](warnings.md) what bad input gets."""
CHAPTERS = {
    "Describe the inputs": "Problem Categorical Seed",
    "Run and estimate": "analyze sample estimate next_stage estimate_from_data Design list_methods",
    "Read a result": "Result Indices Interval Note Surrogate load_result",
    "Decide": "value_of_information InformationValue",
    "Compare methods": "compare Comparison compare_suite Standings read_race CustomMethod "
    "register_estimator",
    "Files and studies": "formula Program read_inputs read_outputs read_data write_table "
    "write_report Study estimate_from_salib",
    "Errors and warnings": "SizeError OutputError GsaWarning DesignWarning ModelWarning "
    "OutputWarning DataWarning MethodWarning FileWarning ComparisonWarning",
}
MODULES = {
    "Benchmarks": gsa.models,
    "Peers": gsa.peers,
    "Plots": gsa.plots,
    "The papers' figures": gsa.papers,
    "Exercises": gsa.exercises,
    "Explorers": gsa.explorers,
}
# Other rooms of the package use these, but they are not promised to users.
INTERNAL = {
    "Surrogate": "described fits is_single mean rules sd",
    "Standings": "cells",
    "Categorical": "icdf",
    "Seed": "icdf",
    "Design": "budget definition grown_to plan rows with_first_runs",
    "Result": "by_replicate checked_outputs estimator interval_advice on_runs plan "
    "stored_runs why_no_convergence",
    "Note": "of reworded",
    "Program": "check_inputs made_of",
    "Setting": "allows checked choices given in_class is_ours shown",
    "Feedback": "is_about_form",
}
OF_AN_EXPLORER = "settings", "png", "set", "reset", "close"  # the rest is for subclasses
HEADING = re.compile(r"\n\n(\w+)\n-+\n")


def public():
    """Every function and class, by the name that users type."""
    found = {f"gsa.{name}": getattr(gsa, name) for name in gsa.__all__}
    for module in MODULES.values():
        prefix = module.__name__.replace("gsa_explore", "gsa")
        found |= {f"{prefix}.{name}": getattr(module, name) for name in module.__all__}
    return {name: each for name, each in found.items() if callable(each)}


def members(cls):
    """Its public methods and properties, less those of a base class that has its own entry."""
    if issubclass(cls, gsa.explorers.Explorer):
        names = OF_AN_EXPLORER if cls is gsa.explorers.Explorer else ()
        return {name: getattr(cls, name) for name in names}
    found, kinds = {}, (property, functools.cached_property, classmethod)
    for base in cls.__mro__:
        if not base.__module__.startswith("gsa_") or (base is not cls and base is gsa.Indices):
            continue
        for name, each in vars(base).items():
            is_internal = name[0] == "_" or name in INTERNAL.get(cls.__name__, "").split()
            if not is_internal and (inspect.isfunction(each) or isinstance(each, kinds)):
                found[name] = getattr(cls, name)
    return found


def sections(each):
    """A docstring's parts by their headings. Its opening is under ''."""
    parts = HEADING.split(inspect.cleandoc(each.__doc__ or ""))
    return dict(zip(["", *parts[1::2]], parts[::2], strict=True))


def items(section):
    """(names, type, meaning) for each entry of Parameters, Attributes or Returns."""
    for entry in re.split(r"\n(?=\S)", section) if section else []:
        head, _, meaning = entry.partition("\n")
        names, _, kind = head.partition(" : ")
        yield names, kind, " ".join(meaning.split())


def signature(name, each):
    own = inspect.signature(each)
    parameters = [
        p.replace(annotation=p.empty, default=p.default if len(repr(p.default)) < 30 else ...)
        if p.default is not p.empty
        else p.replace(annotation=p.empty)
        for p in own.parameters.values()
        if p.name != "self"
    ]
    return f"{name}{inspect.Signature(parameters)}".replace("Ellipsis", "...")


def entry(name, each, level):
    parts = sections(each)
    blocks = [f"{'#' * level} `{name}`"]
    if "Parameters" in parts or not inspect.isclass(each):
        blocks.append(f"`{signature(name.rpartition('.')[2], each)}`")
    blocks.append(parts[""])
    for heading in "Parameters", "Attributes":
        lines = [
            f"- `{names}`{f' ({kind})' if kind else ''}: {meaning}"
            for names, kind, meaning in items(parts.get(heading))
        ]
        if heading == "Attributes" and inspect.isclass(each):
            properties = {k: v for k, v in members(each).items() if not callable(v)}
            lines += [f"- `{key}`: {inspect.getdoc(value)}" for key, value in properties.items()]
        if lines:
            blocks.append("\n".join(["It has:\n", *lines] if heading == "Attributes" else lines))
    blocks += [f"Returns `{kind}`. {text}".strip() for kind, _, text in items(parts.get("Returns"))]
    if "References" in parts:
        blocks += [f"See: {text}" for text in parts["References"].split("\n\n")]
    if "Examples" in parts:
        words, _, code = parts["Examples"].rpartition("\n\n")
        code = code.replace(">>> import gsa_explore as gsa\n", "")
        blocks += [words, f"```pycon\n{code}\n```"]
    if inspect.isclass(each):
        methods = {k: v for k, v in members(each).items() if callable(v)}
        blocks += [entry(f"{each.__name__}.{k}", v, level + 1) for k, v in methods.items()]
    return "\n\n".join(filter(None, blocks))


def explorers_by_lesson():
    """One line each: `help()` has the ranges of their controls."""
    lines = []
    for name in gsa.explorers.__all__:
        if (cls := getattr(gsa.explorers, name)).__module__.endswith(("base", "paper_experiment")):
            continue
        lesson = re.search(r"lesson_0?(\d+b?)|$", cls.__module__)[1]
        keywords = ", ".join(names for names, _, _ in items(sections(cls)["Parameters"]))
        where = f" ({lesson})" if lesson else ""
        lines.append((cls.__module__, f"- `{name}({keywords})`{where}: {sections(cls)['']}"))
    listed = "\n".join(line for _, line in sorted(lines))
    return (
        f"### The lessons' explorers\n\nWith their controls, and the lesson they suit.\n\n{listed}"
    )


def reference():
    blocks, named = [OPENING], public()
    for title, names in CHAPTERS.items():
        blocks += [f"## {title}", *(entry(f"gsa.{n}", named[f"gsa.{n}"], 3) for n in names.split())]
    for title, module in MODULES.items():
        prefix = module.__name__.replace("gsa_explore", "gsa")
        names = ("Explorer", "PaperExperiment") if module is gsa.explorers else module.__all__
        blocks += [f"## {title}", inspect.getdoc(module)]
        for name in names:
            if f"{prefix}.{name}" in named:
                blocks.append(entry(f"{prefix}.{name}", getattr(module, name), 3))
    return "\n\n".join([*blocks, explorers_by_lesson()]) + "\n"


def explorers_stub():
    homes = sorted(
        (getattr(gsa.explorers, name).__module__, name) for name in gsa.explorers.__all__
    )
    lines = [f"from .{home.rpartition('.')[2]} import {name} as {name}\n" for home, name in homes]
    return "".join(["# For editors. tools/write_api_docs.py writes this file.\n", *lines])


def pages():
    return {
        ROOT / "docs" / "api.md": reference(),
        ROOT / "gsa_explore" / "explorers" / "__init__.pyi": explorers_stub(),
    }


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, encoding="utf-8")

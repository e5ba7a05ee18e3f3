"""Bring docs/figures.md and docs/figure-settings.md up to date with the figures themselves.

Usage: python tools/write_figure_docs.py

In figures.md, each figure's first line, its claim and its finding are rewritten. The rest stays.
"""

import re
from pathlib import Path

from gsa_explore.course.editions import figure_in, lessons
from gsa_explore.papers.experiment import EXPERIMENTS

DOCS = Path(__file__).resolve().parent.parent / "docs"
ENTRY = re.compile(r"(?m)^\*\*`([\w-]+)`\*\*.*\n\n(?:- (?:Claim|Finding): .*\n)*")
SETTINGS_OPENING = """\
# Settings of the figures

What `gsa.papers.figure(name, **settings)` and `--set` take.
[Figures](figures.md) says how to use them. A value marked * is ours, since the paper gives none.
`tools/write_figure_docs.py` writes this page."""


def with_findings(page: str) -> str:
    homes = {figure_in(c): name for name, notebook in lessons().items() for c in notebook.cells}

    def entry(found: re.Match) -> str:
        name = found[1]
        experiment = EXPERIMENTS[name]("paper")
        experiment.progress = False
        link = f"../notebooks/{homes[name]}#cell-id={name}"
        opening = f"[Open it live, in lesson {int(homes[name][:2])}]({link})"
        claim = f"- Claim: {experiment.claim}\n" if experiment.claim else ""
        return (
            f"**`{name}`** {experiment.caption()} {opening}.\n\n"
            f"{claim}- Finding: {experiment.finding}\n"
        )

    return ENTRY.sub(entry, page)


def settings_page() -> str:
    sharing: dict[tuple, list[str]] = {}
    for name, kind in EXPERIMENTS.items():
        sharing.setdefault(kind.settings, []).append(f"`{name}`")
    blocks = [SETTINGS_OPENING]
    for settings, names in sharing.items():
        rows = ["| Setting | Printed | Class scale | Range | Meaning |", "| --- " * 5 + "|"]
        for each in settings:
            printed = each.shown(each.printed) + (" *" if each.is_ours else "")
            in_class = each.shown(each.in_class) if each.in_class else ""
            cells = f"`{each.name}`", printed, in_class, each.range, each.help.replace("|", r"\|")
            rows.append(f"| {' | '.join(cells)} |")
        blocks += [f"## {', '.join(names)}", "\n".join(rows)]
    return "\n\n".join(blocks) + "\n"


def pages() -> dict[Path, str]:
    figures = DOCS / "figures.md"
    return {
        figures: with_findings(figures.read_text(encoding="utf-8")),
        DOCS / "figure-settings.md": settings_page(),
    }


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, encoding="utf-8")

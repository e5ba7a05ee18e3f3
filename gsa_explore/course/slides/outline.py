"""What of a lesson goes on its slides: its terms, formulas, steps, pictures and questions.

Nothing is written for the slides alone. The prose that is left out becomes the speaker's notes.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from gsa_explore.course.editions import for_a_page, for_students, is_tagged

LINES, LINE_LENGTH, LINES_OF_CODE = 16, 80, 24  # that fit under a slide's title
FOLD = re.compile(r"(?s)<details><summary>(.*?)</summary>(.*?)</details>")
# A paragraph, or a whole fold or listing.
BLOCK = re.compile(r"(?s)<details>.*?</details>|```.*?```|\S.*?(?=\n\n|\Z)")
LIST_ITEM = re.compile(r"(?m)^(?=- |\d+\. )")
QUESTIONS = "**Predict.**", "**Try it.**"
LEFT_OUT = "Exercises", "With pencil and paper", "References", "Optional"


@dataclass
class Slide:
    title: str
    steps: list[str] = field(default_factory=list)  # Markdown, shown one after another
    notes: list[str] = field(default_factory=list)
    is_closed: bool = False


class Outline:
    """`pictures` gives a cell's as Markdown, and `answer` its picture as its question asks."""

    def __init__(
        self, notebook: Any, pictures: Callable[[Any], list[str]], answer: Callable[[Any], str]
    ):
        opening, *cells = for_students(for_a_page(notebook)).cells
        heading, question, *rest = _blocks(opening.source)
        self._section = heading.removeprefix("# ")
        aims = [block for block in rest if block.startswith("- ")]
        self.slides = [Slide("", [f"{heading}\n\n{question}", *aims], rest, is_closed=True)]
        self._notes: list[str] = []
        self._last_picture = self._question = self._answer = ""
        for cell in cells:
            if cell.cell_type == "markdown" and not is_tagged(cell, "hint"):
                self._prose(_blocks(cell.source))
            elif cell.cell_type == "code" and not self._section.startswith(LEFT_OUT):
                self._code(cell.source, pictures(cell))
                self._answer = answer(cell)
        for slide in self.slides[1:]:
            _fill(slide)

    def _prose(self, blocks: list[str]) -> None:
        for before, block, after in zip(["", *blocks], blocks, [*blocks[1:], ""], strict=False):
            if block.startswith("#"):
                self._close()
                self._section = block.lstrip("# ")
            elif self._section.startswith(LEFT_OUT):
                continue
            elif fold := FOLD.fullmatch(block):
                self._fold(re.sub("</?b>", "", fold[1]), _blocks(fold[2]))
            elif block.startswith(QUESTIONS):
                self._question = block
            else:
                self._notes.append(block)
                self._show(_essence(block, before, after), self._section)

    def _fold(self, title: str, blocks: list[str]) -> None:
        if title.startswith("Read this"):
            self._ask()
            self._close()
            shown = [f"{blocks[0]}\n\n{self._answer}"] if self._answer else blocks[:2]
            self.slides.append(Slide("The answer", shown, blocks[len(shown) :], is_closed=True))
        elif title.startswith("Theorem"):
            self._close()
            proofs = (k for k, each in enumerate(blocks) if re.match(r"\*\w+\.\*", each))
            proof = next(proofs, len(blocks))
            self._show(blocks[:proof], title)
            self._close()
            self._show(blocks[proof:], title)
            self._close()

    def _code(self, source: str, pictures: list[str]) -> None:
        if functions := re.findall(r"(?ms)^def .*?(?=^\S|\Z)", source):
            longest = max(functions, key=len).strip()
            if 5 <= len(longest.splitlines()) <= LINES_OF_CODE:
                self._alone(f"```python\n{longest}\n```")
        for picture in pictures:
            self._last_picture = picture
            if self._question:
                self._ask()
            else:
                self._alone(self._last_picture)

    def _ask(self) -> None:
        """A question that is waiting, with the picture that it is about."""
        if self._question:
            self._alone(f"{self._question}\n\n{self._last_picture}")
        self._question = ""

    def _alone(self, step: str) -> None:
        self.slides[-1].is_closed = True
        self.slides.append(Slide(self._section, [step], self._notes, is_closed=True))
        self._notes = []

    def _show(self, steps: list[str], title: str) -> None:
        for k, step in enumerate(steps):
            last = self.slides[-1]
            is_full = sum(map(_lines, [*last.steps, step])) > LINES
            if last.is_closed or (is_full and not step.startswith("$$")):
                self.slides.append(Slide(title))
            elif is_full and len(last.steps) > 1:  # a formula takes the words that lead to it
                self.slides.append(Slide(title, [last.steps.pop()]))
            self.slides[-1].steps.append(step)
            if k == 0:
                self.slides[-1].notes += self._notes
                self._notes = []

    def _close(self) -> None:
        self.slides[-1].notes += self._notes
        self.slides[-1].is_closed, self._notes = True, []


def _fill(slide: Slide) -> None:
    """Where there is room, a sentence gets its whole paragraph back."""
    for k, step in enumerate(slide.steps):
        start = step.split(". ")[0]
        whole = next((note for note in slide.notes if start in note), step)
        if not LIST_ITEM.match(step) and sum(map(_lines, [*slide.steps, whole])) < LINES * 0.7:
            slide.steps[k] = whole


def _blocks(text: str) -> list[str]:
    unlinked = re.sub(r"\[([^]]+)\]\([\w./#-]+\)", r"\1", text)
    return [block.strip() for block in BLOCK.findall(unlinked)]


def _essence(block: str, before: str, after: str) -> list[str]:
    if block.startswith(("$$", "|")):
        return [block] if _lines(block) <= LINES + 4 else []
    if LIST_ITEM.match(block):
        return [item.strip() for item in LIST_ITEM.split(block) if item]
    if block.startswith("```"):
        return []
    sentences = re.split(r"(?:(?<=[.?])|(?<=[.?]\*\*)) (?=[A-Z(`$*])", block)
    leads_on = after.startswith(("$$", "|")) or LIST_ITEM.match(after)
    kept = [
        sentence
        for k, sentence in enumerate(sentences)
        if "**" in sentence
        # A term is often named just after it has been described, as in "This is the ...".
        or (k + 1 < len(sentences) and _names_what_came_before(sentences[k + 1]))
        or (leads_on and k >= len(sentences) - 3)
        or (before.startswith("$$") and k == 0)
    ]
    return [" ".join(kept)] if kept else []


def _names_what_came_before(sentence: str) -> bool:
    return "**" in sentence and bool(re.match(r"(This|That|These|It|They|Such|We call) ", sentence))


def _lines(step: str) -> float:
    if step.startswith("$$"):
        return 3 if "frac" in step or "sum" in step else 2
    shown = re.sub(r"\\[a-zA-Z]+|[${}*`_^]", "", step)
    return 0.5 + sum(1 + len(line) // LINE_LENGTH for line in shown.splitlines() if line)

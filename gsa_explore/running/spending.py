"""What a result says about the runs that it cost."""

from gsa_explore.core.design import Design
from gsa_explore.core.notes import GsaWarning, Note
from gsa_explore.running.failures import Failure
from gsa_explore.running.probing import NotFinite
from gsa_explore.running.stages import is_staged
from gsa_explore.support.errors import counted

MUCH_LESS = 2 / 3
UNSPENT = (
    "This design takes only {runs:,} of the budget of {budget:,} runs: its next size would not fit."
)
EXTRA = "Checking the model took {more}."
FAILED = "{count} raised an error, crashed or took too long. Run {run}: {message}"


def unspent(design: Design) -> list[Note]:
    if design.budget is None or is_staged(design) or design.runs > MUCH_LESS * design.budget:
        return []
    return [Note.of("unspent-budget", UNSPENT, runs=design.runs, budget=design.budget)]


def on_extra_runs(count: int) -> list[Note]:
    more = counted(count, "extra run")
    return [Note.of("extra-runs", EXTRA, more=more, runs=count)] if count else []


def on_failures(failures: dict[int, str]) -> list[Note]:
    """Their cause, where it is more than a NaN."""
    plain = Failure.of(NotFinite()).message  # a journal keeps only the message
    raised = {run: text for run, text in failures.items() if text != plain}
    if not raised:
        return []
    (run, message), count = min(raised.items()), counted(len(raised), "run")
    facts = {"count": count, "runs": len(raised), "run": run, "message": message}
    return [Note.of("failed-runs", FAILED, GsaWarning, (), (), **facts)]

"""nbgrader's table of marks, with one row for each student however their name was capitalised."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from pathlib import Path
from typing import Any

from nbgrader.plugins.export import CsvExportPlugin

from gsa_explore.course.assignments.personal import normalised
from gsa_explore.files.writing import write_csv
from gsa_explore.support.paths import replacing

FROM_ROSTER = "last_name", "first_name", "email"
MARKS = "raw_score", "late_submission_penalty", "score"
COLUMNS = "assignment", "duedate", "timestamp", "student_id", *FROM_ROSTER, *MARKS, "max_score"


class OneRowEach(CsvExportPlugin):
    """With nbgrader's own columns. Its writer is not used, since it quotes no comma in a name."""

    def export(self, gradebook: Any) -> None:
        with replacing(Path(self.to or "grades.csv")) as stream:
            write_csv(stream, [COLUMNS, *self._rows(gradebook)])

    def _rows(self, gradebook: Any) -> Iterator[Sequence[Any]]:
        asked = {normalised(str(each)) for each in self.student}
        spellings: dict[str, list[Any]] = {}
        for student in gradebook.students:
            if not asked or normalised(student.id) in asked:
                spellings.setdefault(normalised(student.id), []).append(student)
        for task in gradebook.assignments:
            if self.assignment and task.name not in map(str, self.assignment):
                continue
            for name, alike in spellings.items():
                time, marks = None, (0.0, 0.0, 0.0)
                if work := self._latest(task, alike):
                    time, penalty = work.timestamp, work.late_submission_penalty
                    marks = work.score, penalty, max(0.0, work.score - penalty)
                roster = [max(getattr(each, key) or "" for each in alike) for key in FROM_ROSTER]
                yield task.name, task.duedate, time, name, *roster, *marks, task.max_score

    def _latest(self, task: Any, students: list[Any]) -> Any:
        """Of the marked work: by the time of submission or, if saved by hand, that of its files."""

        def saved(student: Any) -> float:
            files = Path("submitted", student.id, task.name).glob("*.ipynb")
            return max((path.stat().st_mtime for path in files), default=0)

        marked = {work.student: work for work in task.submissions if work.student in students}
        if not marked:
            return None
        latest = max(marked, key=lambda each: (marked[each].timestamp or datetime.min, saved(each)))
        if len(folders := [each.id for each in students if each in marked or saved(each)]) > 1:
            self.log.warning(
                "%s was handed in as %s. The latest that is marked counts: %s.",
                task.name,
                " and as ".join(folders),
                latest.id,
            )
        return marked[latest]

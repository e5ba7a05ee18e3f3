"""nbgrader's table of marks, with one row for each student however their name was capitalised."""

import csv
from pathlib import Path
from typing import Any

from nbgrader.plugins.export import CsvExportPlugin

from gsa_explore.course.assignments.personal import normalised
from gsa_explore.files.writing import as_text


class OneRowEach(CsvExportPlugin):
    def export(self, gradebook: Any) -> None:
        super().export(gradebook)
        path = Path(self.to or "grades.csv")
        with path.open(newline="") as stream:
            reader = csv.DictReader(stream)
            rows = list(reader)
        alike: dict[tuple[str, str], list[dict[str, str]]] = {}
        for row in rows:
            alike.setdefault((row["assignment"], normalised(row["student_id"])), []).append(row)
        with path.open("w", newline="") as stream:
            writer = csv.DictWriter(stream, reader.fieldnames or (), lineterminator="\n")
            writer.writeheader()
            for (_, student), own in alike.items():
                writer.writerow(self._latest(own) | {"student_id": as_text(student)})

    def _latest(self, rows: list[dict[str, str]]) -> dict[str, str]:
        """By the time of submission; or, for work that was saved by hand, that of its files."""

        def saved(row: dict[str, str]) -> float:
            files = Path("submitted", row["student_id"], row["assignment"]).glob("*.ipynb")
            return max((path.stat().st_mtime for path in files), default=0)

        latest = max(rows, key=lambda row: (row["timestamp"], saved(row)))
        if len(folders := [row["student_id"] for row in rows if saved(row)]) > 1:
            self.log.warning(
                "%s was handed in as %s. The latest counts: %s.",
                latest["assignment"],
                " and as ".join(folders),
                latest["student_id"],
            )
        return latest

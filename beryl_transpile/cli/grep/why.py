"""`--why`: a report that prints, in place of what matches, where the other subjects fail."""

from __future__ import annotations

from beryl_transpile.grep.job import Findings, Job
from beryl_transpile.grep.output.formats import Plain, shown_name
from beryl_transpile.grep.output.misses import Misses
from beryl_transpile.grep.output.progress import Progress
from beryl_transpile.grep.output.report import FileState, Report
from beryl_transpile.pipeline import Analysed
from beryl_transpile.review.questions.why import MissGroups


class WhyReport(Report):
    def __init__(self, job: Job, plain: Plain, progress: Progress, misses: Misses, analysed: Analysed) -> None:
        super().__init__(job._replace(format=None), None, plain, progress, misses, guarded=False)
        self._groups = MissGroups(analysed, ("entry", "entries") if job.entries else ("line", "lines"))

    def _write_rows(self, file: FileState, found: Findings) -> None:
        name = shown_name(file.name) if self.plain.with_names else ""
        for line, subject in found.rejects:
            self._groups.add(subject, name, file.lines + line)

    def end(self) -> None:
        self._write(self._groups.text())
        super().end()

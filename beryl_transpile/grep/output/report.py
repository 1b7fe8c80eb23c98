"""Writes findings, summaries and messages, and knows the exit code."""

from __future__ import annotations

import errno
import os
import re
import sys
from typing import IO, Literal

from beryl_runtime.text.controls import spell_controls
from beryl_runtime.text.reading import BAD_BYTES, EncodingError
from beryl_transpile.grep.inputs import status_of
from beryl_transpile.grep.job import Findings, Job
from beryl_transpile.grep.output.context import ContextWriter
from beryl_transpile.grep.output.formats import Plain, shown_name
from beryl_transpile.grep.output.misses import Misses
from beryl_transpile.grep.output.progress import Progress

# What is printed for a file in place of its rows: its count, its name if it has a match or if it has none, or nothing.
Summary = Literal["count", "with", "without", "quiet"]
# What could steer a terminal, as a character or as a bare byte of a file's name. Colours, which logs have too, cannot.
_CONTROL = re.compile(r"(?!\x1b\[[0-9;]*[mK])[\0-\x08\x0e-\x1f\x7f-\x9f\udc80-\udc9f]")


class FileState:
    """`is_done`: whatever else is found in it is dropped. `size` is 0 unless it is a regular file."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.lines = self.selected = self.size = 0
        self.is_open = self.is_done = self.has_warning = False


class Report:
    """`is_settled`: nothing more can change the output or the exit code. `guarded`: no binary data is printed.

    `has_failure`: some file could not be read to its end.
    """

    def __init__(
        self, job: Job, summary: Summary | None, plain: Plain, progress: Progress, misses: Misses, *, guarded: bool
    ) -> None:
        self.job, self.summary, self.plain, self.guarded = job, summary, plain, guarded
        self._context = ContextWriter(job.context, plain, is_shown=job.view == "line") if job.context else None
        self.progress, self.misses = progress, misses
        self.has_match = self.has_error = self.has_failure = self.is_settled = False
        self._output_file = status_of(sys.stdout)
        self._write(job.format.header if job.format else "")

    @property
    def exit_code(self) -> int:
        return 2 if self.has_error and not self.is_settled else 0 if self.has_match else 1

    def refuse_own_output(self, stream: IO[bytes]) -> None:
        if self._output_file and (status := status_of(stream)) and os.path.samestat(status, self._output_file):
            raise OSError(errno.EINVAL, "input file is also the output")

    def outcome(self, file: FileState, position: int, found: Findings | OSError) -> None:
        if isinstance(found, OSError):
            self.failure(file, found)
        elif not file.is_done:
            self._findings(file, found)
            self.progress.advance(shown_name(file.name), position)

    def _findings(self, file: FileState, found: Findings) -> None:
        limit = self.job.limit
        is_last = limit is not None and len(found.stops) >= limit - file.selected
        if limit is not None and is_last:
            found.keep_first(limit - file.selected)
        is_binary = self.guarded and self.job.format is self.plain and _drop_binary(found)
        self._write_rows(file, found)
        self.misses.add(found)
        # Bad bytes are noted first, and must stand where they would if the file were cut elsewhere.
        for line, kind, text in sorted(found.notes, key=lambda note: note[0] or sys.maxsize):
            if kind == "output":
                self._pass_on(text)
            elif kind == "bad bytes":
                self.warning(file, BAD_BYTES.format(file.name, text))
            else:
                self._error(f"{shown_name(file.name)}{f':{file.lines + line}' if line else ''}: {text}")
        file.lines += found.lines
        file.selected += found.selected
        if is_binary:
            self._say(f"{shown_name(file.name)}: binary file matches; -a prints it")
        file.is_done = is_binary or (is_last and not (self._context and self._context.still_owed))
        self.has_match |= found.selected > 0
        self.is_settled = self.has_match and self.summary == "quiet"

    def _write_rows(self, file: FileState, found: Findings) -> None:
        if found.rewritten:
            self._write(found.rewritten.decode(errors="surrogateescape"))  # which standard output turns back
        elif self._context:
            self._write("".join(self._context.text(file.name, file.lines, found)))
        elif self.job.format and found.rows:
            self._write(self.job.format.framed(file.name, file.lines, found.rows))

    def warning(self, file: FileState, message: str) -> None:
        if not (file.is_done or file.has_warning):
            file.has_warning = True
            self._say(f"warning: {message}")

    def failure(self, file: FileState, error: OSError | EncodingError) -> None:
        if not file.is_done:
            file.is_done = self.has_failure = True
            self._error(f"{shown_name(file.name)}: {error.strerror}" if isinstance(error, OSError) else str(error))

    def end_of(self, file: FileState) -> None:
        self.progress.end_file(file.size)
        if self._context:
            self._context.start_file()
        if file.is_open and self.summary == "count":
            self._write(f"{self.plain.prefix(file.name)}{file.selected}\n")
        elif file.is_open and self.summary == ("with" if file.selected else "without"):
            self._write(self.plain.file_name(file.name))

    def end(self) -> None:
        self._write(self.job.format.ending() if self.job.format else "")
        if self.misses.is_told:
            self._to_standard_error(f"{self.misses}\n")

    def _error(self, message: str) -> None:
        self.has_error = True
        self._say(message)

    def _write(self, text: str) -> None:
        if self.progress.is_shown and sys.stdout.isatty():
            self.progress.clear()
        sys.stdout.write(_CONTROL.sub(self._spelt_out, text) if self.guarded else text)
        sys.stdout.flush()

    def _spelt_out(self, control: re.Match[str]) -> str:
        return control[0] if self.plain.null and control[0] == "\0" else f"\\x{ord(control[0]) & 0xFF:02x}"

    def _say(self, message: str) -> None:
        self._to_standard_error(f"beryl-grep: {spell_controls(message)}\n")

    def _pass_on(self, written: str) -> None:
        """What a script wrote is data, which a pipe or a file gets as it is."""
        self._to_standard_error(spell_controls(written, keep="\t\n") if sys.stderr.isatty() else written)

    def _to_standard_error(self, text: str) -> None:
        self.progress.clear()
        sys.stderr.write(text)


def _drop_binary(found: Findings) -> bool:
    """Forgets all from the first row with a NUL on, and says whether there is one."""
    line = next((line for line, body in found.rows if "\0" in body), None)
    if line is not None:
        found.keep_until(line - 1)
        found.nearby = [subject for subject in found.nearby if subject[0] < line]
    return line is not None

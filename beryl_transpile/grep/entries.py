"""Entries: subjects of several lines, each of which opens with a line that a second program matches."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from time import monotonic
from typing import TYPE_CHECKING, NamedTuple

from beryl_runtime.errors import MatchError
from beryl_runtime.records.subjects import LONGEST_ENTRY
from beryl_transpile.grep.chunks import Chunk, Chunks
from beryl_transpile.grep.lines import without_colour

if TYPE_CHECKING:
    from beryl_transpile.matcher import Matcher


class Entries(NamedTuple):
    """`longest` counts characters. A line on which `opening` fails to run opens no entry.

    With `at_start`, its match must start the line. `timeout` is how long a silent stream may hold its last entry back.
    """

    opening: Matcher
    longest: int = LONGEST_ENTRY
    at_start: bool = False
    timeout: float | None = None
    strips_colour: bool = False

    def recut(self, chunks: Chunks) -> Chunks:
        """Chunks that hold whole entries. Only an entry that is too long is cut, so that memory stays bounded."""
        held: list[bytes] = []
        coming, length, failure, arrived = None, 0, None, 0.0
        try:
            for chunk in chunks:
                if chunk is None:
                    if coming and held and self.timeout is not None and monotonic() - arrived >= self.timeout:
                        yield coming._replace(content=b"".join(held))
                        coming, held, length = None, [], 0
                    yield None
                    continue
                coming, codec = coming or chunk._replace(lead=b""), chunk.codec
                if held:
                    held.append(chunk.lead)
                else:
                    coming = coming._replace(lead=coming.lead + chunk.lead)
                lines = codec.split(chunk.read())
                backwards = reversed(range(len(lines)))
                last = next((at for at in backwards if self._opens(codec.line_text(lines[at]))), None)
                if last is not None:
                    yield coming._replace(content=b"".join([*held, *lines[:last]]))
                    coming, held, length, lines = Chunk(b"", codec), [], 0, lines[last:]
                held += lines
                length += len(codec.text_of(b"".join(lines)))
                if coming.continues or length > self.longest + 1:
                    yield coming._replace(content=b"".join(held))
                    coming, held = Chunk(b"", codec, continues=True), []
                arrived = monotonic()
        except OSError as error:
            failure = error
        if coming:
            yield coming._replace(content=b"".join(held))
        if failure:
            raise failure

    def among(self, lines: Sequence[str], on_error: Callable[[int, str], None]) -> Iterator[tuple[int, str, bool]]:
        """Each with the number of its first line, and whether that line opens one: the first in a chunk may not."""
        starts = []
        for index, line in enumerate(lines):
            try:
                if self._is_start(line):
                    starts.append(index)
            except MatchError as error:
                on_error(index + 1, f"--entry-start: {error}")
        for start, end in pairwise([0, *starts, len(lines)]):
            if start < end:
                yield start + 1, "\n".join(lines[start:end]), bool(starts) and start >= starts[0]

    def _is_start(self, line: str) -> bool:
        found = self.opening.match(line)
        return bool(found) and not (self.at_start and found.start())

    def _opens(self, line: str) -> bool:
        try:
            return self._is_start(without_colour(line) if self.strips_colour else line)
        except MatchError:
            return False

"""Entries: subjects of several lines, each of which opens with a line that a second program matches."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

from beryl_runtime.errors import MatchError
from beryl_transpile.grep.chunks import Chunk, Chunks

if TYPE_CHECKING:
    from beryl_transpile.matcher import Matcher

LONGEST_ENTRY = 10_000_000


class Entries(NamedTuple):
    """`longest` counts characters. A line on which `opening` fails to run opens no entry."""

    opening: Matcher
    longest: int = LONGEST_ENTRY

    def recut(self, chunks: Chunks) -> Chunks:
        """Chunks that hold whole entries. Only an entry that is too long is cut, so that memory stays bounded."""
        held: list[bytes] = []
        coming, length, failure = None, 0, None
        try:
            for chunk in chunks:
                if chunk is None:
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
                if self.opening.match(line):
                    starts.append(index)
            except MatchError as error:
                on_error(index + 1, f"--entry-start: {error}")
        for start, end in pairwise([0, *starts, len(lines)]):
            if start < end:
                yield start + 1, "\n".join(lines[start:end]), bool(starts) and start >= starts[0]

    def _opens(self, line: str) -> bool:
        try:
            return bool(self.opening.match(line))
        except MatchError:
            return False

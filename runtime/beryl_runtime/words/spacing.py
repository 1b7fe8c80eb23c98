"""In a dictionary's subject, any run of white space counts as one space."""

from __future__ import annotations

import re
from array import array
from bisect import bisect_right

from beryl_runtime.words.rows import WHITE_SPACE_RUN


class SingleSpaced:
    """`text` has one space for each run. The two arrays say where each longer run ends, as written and in `text`."""

    def __init__(self, written: str) -> None:
        self.text = WHITE_SPACE_RUN.sub(" ", written)
        self._written_ends, self._ends, dropped = array("q", [0]), array("q", [0]), 0
        for run in re.finditer(r"[^\S\x1c-\x1f]{2,}", written) if len(self.text) < len(written) else ():
            dropped += len(run[0]) - 1
            self._written_ends.append(run.end())
            self._ends.append(run.end() - dropped)

    def place_of(self, written: int) -> int:
        """A place inside a run is the run's end."""
        index = bisect_right(self._written_ends, written)
        place = self._ends[index - 1] + written - self._written_ends[index - 1]
        return min(place, self._ends[index]) if index < len(self._ends) else place

    def as_written(self, place: int) -> int:
        index = bisect_right(self._ends, place) - 1
        return self._written_ends[index] + place - self._ends[index]

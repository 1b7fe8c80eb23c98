"""Whether `beryl-grep` uses Hyperscan. The size of the input decides, never a clock."""

from __future__ import annotations

from collections.abc import Iterable
from importlib.util import find_spec
from itertools import accumulate, islice

from beryl_transpile.grep.inputs import stored_size

# What repays loading it, and compiling each rule for it.
_LARGE_INPUT = 4_000_000
_BYTES_FOR_A_RULE = 10_000
_MOST_FILES_MEASURED = 5_000


def backend_for(asked: str, files: Iterable[str | OSError], rules: int) -> str:
    """A pipe has no size, and an archive counts as it is stored."""
    if asked != "auto":
        return asked
    totals = accumulate(stored_size(it) or 0 for it in islice(files, _MOST_FILES_MEASURED) if isinstance(it, str))
    is_large = any(total >= _LARGE_INPUT + rules * _BYTES_FOR_A_RULE for total in totals)
    return "native" if is_large and find_spec("hyperscan") else "auto"

"""A dictionary as one text: a line for each row, and a tab between its cells. The first row names the columns.

In a cell, a backslash, a tab and a line feed are escaped as in Python. Linked modules and pickles hold their
dictionaries in this form, so it must not change.
"""

from __future__ import annotations

import re
from collections.abc import Iterable

# Unicode's White_Space, which is `\s` without four control characters.
WHITE_SPACE_RUN = re.compile(r"[^\S\x1c-\x1f]+")


def packed_row(cells: Iterable[str]) -> str:
    return "\t".join([cell.replace("\\", r"\\").replace("\t", r"\t").replace("\n", r"\n") for cell in cells])


def cells_of_row(row: str) -> list[str]:
    cells = row.split("\t")
    if "\\" not in row:
        return cells
    return [re.sub(r"\\(.)", lambda found: {"t": "\t", "n": "\n"}.get(found[1], found[1]), cell) for cell in cells]


def with_single_spaces(text: str) -> str:
    """The only white space that is printable is the space, so most entries need no regex."""
    return text if text.isprintable() and "  " not in text else WHITE_SPACE_RUN.sub(" ", text)

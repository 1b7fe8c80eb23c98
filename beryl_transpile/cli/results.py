"""What a view of `beryl-transpile` gives back, and the exit statuses."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from beryl_transpile.diagnostics import Diagnostic

SUCCESS, PROGRAM_ERROR, TROUBLE, NO_EXACT_PATTERN = range(4)
# Those of `--diff`.
DIFFERENT, UNDECIDED = 1, 3


class UsageError(Exception):
    """The command cannot do what it was asked, through no fault of the program."""


@dataclass(frozen=True)
class ViewResult:
    """`text` is the result and `remark` is for standard error. With `--json`, `record` stands for both."""

    text: str | None = None
    record: dict[str, Any] = field(default_factory=dict)
    status: int = SUCCESS
    remark: str = ""
    diagnostics: list[Diagnostic] = field(default_factory=list)

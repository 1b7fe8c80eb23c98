"""What `beryl-grep` says before it searches."""

from __future__ import annotations

import sys

from beryl_runtime.text.controls import spell_controls


class UnsuitedProgram(Exception):
    """The options ask for what this program does not have."""


def say(message: str) -> None:
    print(f"beryl-grep: {spell_controls(message)}", file=sys.stderr)

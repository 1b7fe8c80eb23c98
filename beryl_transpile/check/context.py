"""What the parts of the checker share while they work on one program."""

from __future__ import annotations

from dataclasses import dataclass, field

from beryl_transpile.check.definitions import Definitions
from beryl_transpile.check.files import Files
from beryl_transpile.check.model import Name, Program
from beryl_transpile.diagnostics import Span
from beryl_transpile.syntax.report import Report


@dataclass
class Context:
    report: Report
    files: Files
    definitions: Definitions
    program: Program = field(default_factory=Program)
    rule_names: dict[Name, Span] = field(default_factory=dict)
    # For each rule that a formula or a test names, where it is declared.
    rule_uses: dict[Span, Span] = field(default_factory=dict)
    # The definition that each PRECEDED BY, FOLLOWED BY or NEAR names.
    neighbour_uses: dict[Span, Name] = field(default_factory=dict)

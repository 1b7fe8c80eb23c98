"""Which captures an instruction can give."""

from __future__ import annotations

from typing import Any, cast

from beryl_transpile.check import model
from beryl_transpile.check.operands.commands import Commands
from beryl_transpile.syntax import tree
from beryl_transpile.syntax.report import Report, quote

_GIVEN_ONLY_BY = {"_": "a count, which only ER, EV and REPEAT", "$": "truth values, which only EN"}


def check_captures(
    instruction: tree.Instruction, operand: model.Operand, commands: Commands, report: Report
) -> tuple[model.Capture, ...]:
    counters = [holder.counter for holder in (instruction.pattern, *instruction.commands) if hasattr(holder, "counter")]
    gives = {"_": instruction.type in ("ER", "EV") or "REPEAT" in commands, "$": instruction.type == "EN"}
    captures = []
    for span in (*filter(None, counters), *instruction.captures):
        sigil = span.text[0]
        if gives.get(sigil, True):
            captures.append(model.Capture(cast(Any, sigil), span.text[1:]))
        else:
            message = f"{quote(span.text)} captures {_GIVEN_ONLY_BY[sigil]} can give"
            report.add("E223", span, message, rf"`%name` captures the text; to match this word, write `\{sigil}`")
    return tuple(captures)

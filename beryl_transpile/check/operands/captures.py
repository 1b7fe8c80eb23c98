"""Which captures an instruction can give."""

from __future__ import annotations

from typing import Any, cast

from beryl_runtime.text.equivalence import Equivalence
from beryl_transpile.check import model
from beryl_transpile.check.operands.commands import Commands
from beryl_transpile.syntax import tree
from beryl_transpile.syntax.report import Report, quote

_GIVEN_ONLY_BY = {
    "_": "a count, which only ER, EV, REPEAT and FUZZY",
    "$": "truth values or a listed symbol, which only EN, a plain list and a dictionary",
}


def check_captures(
    instruction: tree.Instruction, operand: model.Operand, commands: Commands, report: Report
) -> tuple[model.Capture, ...]:
    counters = [holder.counter for holder in (instruction.pattern, *instruction.commands) if hasattr(holder, "counter")]
    listed = operand if isinstance(operand, model.Ensemble) and operand.words else None
    gives = {
        "_": instruction.type in ("ER", "EV") or "REPEAT" in commands or "FUZZY" in commands,
        "$": instruction.type == "EN" or listed is not None or ("FROM" in commands and "REPEAT" not in commands),
    }
    captures = []
    for span in (*filter(None, counters), *instruction.captures):
        sigil = span.text[0]
        if sigil == "$" and listed and not listed.edits and listed.equivalence == Equivalence():
            sigil = "%"  # The text is the symbol as it is listed.
        if gives.get(sigil, True):
            captures.append(model.Capture(cast(Any, sigil), span.text[1:]))
        else:
            message = f"{quote(span.text)} captures {_GIVEN_ONLY_BY[sigil]} can give"
            report.add("E223", span, message, rf"`%name` captures the text; to match this word, write `\{sigil}`")
    return tuple(captures)

"""An ES with FROM."""

from __future__ import annotations

from beryl_transpile.check import model, values
from beryl_transpile.check.context import Context
from beryl_transpile.check.operands.alphabets import check_equivalence, joined_path
from beryl_transpile.check.operands.commands import Commands
from beryl_transpile.check.operands.fuzziness import with_fuzziness
from beryl_transpile.check.operands.leaves import unknown
from beryl_transpile.syntax import tree
from beryl_transpile.syntax.report import quote


def check_dictionary(instruction: tree.Instruction, commands: Commands, context: Context) -> model.Operand:
    report, pattern, named = context.report, instruction.pattern, joined_path(commands["FROM"].arguments)
    assert isinstance(pattern, tree.Bracket)
    if pattern.span.text != "*":
        message = f"the pattern of a dictionary is `*`, not {quote(pattern.span.text)}"
        report.add("E218", pattern.span, message, "write `: *`; the entries come from the file")
    if "FUZZY" in commands and "WORDS" not in commands:
        help = "add `WORDS`" if not any(each.repeat for each in instruction.commands) else "repeat it with an ER"
        report.add("E242", commands["FUZZY"].span, "FUZZY on a dictionary needs WORDS on each entry", help)
    if (read := context.files.dictionary(named)) is None:
        return unknown(pattern.span)
    dictionary = model.Dictionary(*read, check_equivalence(commands, context))
    for capture in (each for each in instruction.captures if each.text[1:] in dictionary.columns):
        message = f"{quote(capture.text)} has the name of a column of {quote(values.verbatim(named))}"
        report.add("E241", capture, message, "each column but the first sets a variable; rename the capture")
    return with_fuzziness(dictionary, dictionary.entries(), commands, context) if "FUZZY" in commands else dictionary

"""The counts of REPEAT and AT LEAST."""

from __future__ import annotations

from beryl_transpile.check import values
from beryl_transpile.check.model import Amount, Between, OneOf, Variable
from beryl_transpile.diagnostics import Span
from beryl_transpile.syntax.report import Report
from beryl_transpile.syntax.tree import Repeat


def check_repeat(repeat: Repeat, report: Report) -> Between | OneOf | None:
    """`None` is a negation."""
    amounts = [_count(span, report) for span in repeat.amounts]
    least, most = amounts[0], amounts[-1]
    if repeat.sign == "(":
        return OneOf(tuple(amounts))
    if repeat.sign == "+":
        return Between(least, None)
    if repeat.sign == "-":
        if most == 0:
            report.add("E221", repeat.span, "`0-` is not a count", "write `0` to negate, or `0+` for any number")
        elif most == 1:
            help = "for an optional part, write `REPEAT 0 1`; for a negation, `REPEAT 0`"
            report.add("W202", repeat.span, "`REPEAT 1-` is a negation: it means fewer than one", help)
            return None
        return Between(0, most)
    if isinstance(least, int) and isinstance(most, int) and least > most:
        report.add(
            "E221", repeat.span, f"the counts are reversed: {least} is more than {most}", f"write `{most} {least}`"
        )
        return Between(most, least)
    return None if amounts == [0] else Between(least, most)


def is_negation(repeat: Repeat) -> bool:
    digits = [span.text.lstrip("0") for span in repeat.amounts]
    return (digits, repeat.sign) in (([""], ""), (["1"], "-"))


def check_at_least(span: Span | None, members: int, report: Report) -> int:
    count = None if span is None else values.number(span, report)
    if span and count and count > members:
        report.add("W211", span, f"AT LEAST {count} of {members} can never hold", f"ask for at most {members}")
    return 1 if count is None else count


def _count(span: Span, report: Report) -> Amount:
    """After an error, a variable stands in: nothing follows from its value."""
    amount = values.amount(span, report)
    if isinstance(amount, int) and amount < 0:
        report.add("E207", span, "a count cannot be negative", "for at most N write `N-`, and for M to N write `M N`")
        amount = None
    return Variable("", span) if amount is None else amount

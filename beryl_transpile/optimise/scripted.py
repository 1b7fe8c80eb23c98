"""Recognises a program whose one script runs last, so that a regex can find what the script is to decide on."""

from __future__ import annotations

from dataclasses import dataclass, replace

from beryl_transpile.diagnostics import Span
from beryl_transpile.fuse.whole_regex import searching_form
from beryl_transpile.plan import nodes as plan
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.follow import UNKNOWN, is_settled
from beryl_transpile.rx.guards import NoRegex
from beryl_transpile.rx.measures import bare, kinds_in


@dataclass(frozen=True, eq=False)
class FinalScript:
    """`rest` is the program without the script, and may have others."""

    script: Span
    rest: plan.Node

    @property
    def has_one_solution_per_start(self) -> bool:
        """Then the next solution is the first of a search from the next character. Errs towards False."""
        try:
            pattern = searching_form(self.rest, running=True)
        except NoRegex:
            return False
        return not kinds_in(pattern) & {rx.Distance, rx.Keep} and is_settled(bare(pattern), UNKNOWN)


def final_script(node: plan.Node) -> FinalScript | None:
    """The script after which nothing is matched, tested or captured."""
    match node:
        case plan.Instruction(source=source) if source and source.script:
            return FinalScript(source.script, replace(node, source=replace(source, script=None)))
        case plan.Instruction(source=source) if source and source.captures:
            return None
        case plan.Instruction() | plan.Search(once=False) | plan.Chain():
            *others, last = plan.children(node)
            inner = final_script(last)
            return inner and FinalScript(inner.script, plan.with_children(node, [*others, inner.rest]))
    return None

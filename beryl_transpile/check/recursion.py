"""Finds left recursion: a definition that can reach itself before anything is consumed.

A variable and an embedded regex are taken to consume something, so a sound program is never refused.
"""

from __future__ import annotations

from collections import defaultdict

from beryl_transpile.check import model
from beryl_transpile.check.graphs import order_and_cycles
from beryl_transpile.check.widths import Widths, children, embeds, fewest, instructions_in
from beryl_transpile.diagnostics import Span
from beryl_transpile.syntax.report import Report, quote


def check_recursion(definitions: dict[model.Name, model.Item], widths: Widths, report: Report) -> None:
    users: defaultdict[model.Name, list[model.Name]] = defaultdict(list)
    for name, body in definitions.items():
        for used, _ in embeds(body):
            users[used].append(name)

    can_be_empty: set[model.Name] = set()
    leading: dict[model.Name, list[tuple[model.Name, Span]]] = {}
    stale = dict.fromkeys(widths.order)
    while stale:
        # In this order, only recursion makes a definition stale again.
        name = next(iter(stale))
        del stale[name]
        start = _Start(can_be_empty, widths)
        if start.passes(definitions[name]) and name not in can_be_empty:
            can_be_empty.add(name)
            stale.update(dict.fromkeys(users[name]))
        leading[name] = start.embeds

    for cycle in order_and_cycles({name: leading[name] for name in definitions})[1]:
        help = "consume something before this EM, or say the repetition with an ER"
        report.add("E232", cycle.span, f"left recursion: {cycle.route} can repeat without consuming anything", help)


def check_neighbour_uses(
    uses: dict[Span, model.Name], definitions: dict[model.Name, model.Item], report: Report
) -> None:
    """A definition that serves as context is matched apart from the program, and so has no script and no recursion."""
    graph = {name: list(embeds(body)) for name, body in definitions.items()} if uses else {}
    faults: dict[model.Name, str] = {}
    # Each comes after those that it uses, unless they recurse.
    for name in order_and_cycles(graph)[0]:
        has_script = any(instruction.script for instruction in instructions_in(definitions[name]))
        inherited = (faults.get(used, "recursion") for used, _ in graph[name])
        faults[name] = "a script" if has_script else next(filter(None, inherited), "")
    for span, name in uses.items():
        if faults[name]:
            message = f"{quote(span.text)} cannot be context, as it has {faults[name]}"
            report.add("E243", span, message, "name a definition without scripts and recursion")


class _Start:
    """Collects the EMs that can run at the place where an item starts."""

    def __init__(self, can_be_empty: set[model.Name], widths: Widths) -> None:
        self._can_be_empty, self._widths = can_be_empty, widths
        self.embeds: list[tuple[model.Name, Span]] = []

    def passes(self, item: model.Item) -> bool:
        """Whether the item can succeed and leave the origin where it was."""
        if isinstance(item, model.Instruction):
            return self._instruction_passes(item)
        if item.relation == "chain":
            return all(map(self.passes, item.members))
        needed = {"or": 1, "unordered": len(item.members), "as_many": item.at_least}[item.relation]
        return sum(map(self.passes, item.members)) >= needed

    def _instruction_passes(self, instruction: model.Instruction) -> bool:
        operand, window = instruction.operand, instruction.window
        skips = any(amount and (not isinstance(amount, int) or amount > 0) for amount in (window.offset, window.anchor))
        inner = [] if skips else [self.passes(child) for child in children(instruction)]
        match operand:
            case model.Empty():
                return True
            case model.Encore(counts):
                return counts is None or fewest(counts, variable=1) == 0
            case model.Embedded() | model.Phrase(model.Variable()):
                return False
            case model.Enquiry() | model.Template() | model.Items():
                return any(inner)
            case model.Embed(name) if not skips:
                self.embeds.append((name, instruction.span))
                return name in self._can_be_empty
        return not skips and self._widths.of(instruction).least == 0

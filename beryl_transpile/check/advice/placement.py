"""Warnings about what a valid program does, given where each item stands."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import pairwise

from beryl_transpile.check import model
from beryl_transpile.check.advice.neighbours import Neighbours
from beryl_transpile.check.advice.unreachable import Unreachable
from beryl_transpile.check.definitions import is_standard
from beryl_transpile.check.widths import Widths, children, fewest
from beryl_transpile.diagnostics import Diagnostic
from beryl_transpile.syntax.report import Report


@dataclass(frozen=True)
class _Place:
    """Where an item stands.

    `tight` is `None` at the top of a rule, which is loose in a scan and tight as a token. `final` says that nothing
    asks for a second solution. `room` is the most characters that an enclosing window leaves.
    """

    tight: bool | None
    final: bool = False
    room: int | None = None


def advise(program: model.Program, widths: Widths) -> list[Diagnostic]:
    report = Report()
    adviser = _Adviser(program, widths, report)
    for body in program.definitions.values():
        adviser.visit(body, _Place(tight=True))
    for rule in program.rules:
        if not isinstance(rule.body, model.Formula):
            adviser.visit(rule.body, _Place(tight=None))
    if program.main:
        adviser.visit(program.main, _Place(tight=False, final=True))
    return report.diagnostics


def _takes_anything(instruction: model.Instruction) -> bool:
    is_balanced = instruction.operand == model.Everything("balanced")
    return instruction.type == "EV" and not is_balanced and not instruction.window.releases_pin


class _Adviser:
    def __init__(self, program: model.Program, widths: Widths, report: Report) -> None:
        self._widths, self._report = widths, report
        self._unreachable = Unreachable(report)
        self._neighbours = Neighbours(program.definitions, report)

    def visit(self, item: model.Item, place: _Place) -> None:
        if isinstance(item, model.Group):
            self._group(item, place)
        else:
            self._instruction(item, place)

    def _group(self, group: model.Group, place: _Place) -> None:
        if group.relation == "or":
            self._unreachable.alternatives(group, final=place.final, tight=bool(place.tight))
        elif group.relation == "unordered":
            self._missing_ampersands(group)
        elif group.relation == "chain" and not is_standard(group.span):
            self._neighbours.check(group)
        for member in group.members:
            if group.relation == "or":
                self.visit(member, place)
            elif group.relation == "chain":
                self.visit(member, replace(place, tight=True, final=place.final and member is group.members[-1]))
            else:
                self.visit(member, replace(place, tight=False, final=group.relation == "as_many"))

    def _missing_ampersands(self, group: model.Group) -> None:
        """On its own an EV matches at once, at the origin, wherever the member before it has matched."""
        for before, member in pairwise(group.members):
            while isinstance(member, model.Group) and member.relation == "chain":
                member = member.members[0]
            if isinstance(member, model.Instruction) and _takes_anything(member) and self._widths.of(before).most:
                message = "no `&` joins this EV to what stands before it, so it starts where the text does"
                help = "put `&` before it; if the start of the text is meant, add `ANCHOR 0`"
                self._report.add("W217", member.span, message, help)

    def _instruction(self, instruction: model.Instruction, place: _Place) -> None:
        operand = instruction.operand
        tight = True if instruction.window.anchor is not None else place.tight
        inner = _Place(tight, place.final and not instruction.script, self._room(instruction, place.room))
        if isinstance(operand, model.Ensemble):
            once = inner.final or (tight is False and not instruction.script)
            self._unreachable.symbols(instruction, operand, one_for_each_start=once)
        elif isinstance(operand, model.Enquiry):
            self._unreachable.branches(operand)
        elif isinstance(operand, model.Encore):
            self._encore(instruction, operand, loose=tight is False)
            inner = _Place(tight=True, room=inner.room)
        elif isinstance(operand, model.Template):
            inner = replace(inner, tight=True)
        elif isinstance(operand, model.Items):
            inner = replace(inner, tight=True, final=True)
        for child in children(instruction):
            self.visit(child, inner)

    def _room(self, instruction: model.Instruction, outer: int | None) -> int | None:
        """The most characters in the instruction's window, with a warning if they are too few."""
        window, operand = instruction.window, instruction.operand
        if window == model.Window() or isinstance(operand, model.Empty):
            return outer
        bounds = [amount for amount in (window.range, window.retreat) if isinstance(amount, int)]
        if outer is not None:
            bounds.append(outer - sum(amount for amount in (window.offset, window.fence) if isinstance(amount, int)))
        room = usable = min(bounds, default=None)
        if isinstance(window.anchor, int) and window.anchor < 0:
            usable = min([*bounds, -window.anchor])
        elif isinstance(window.anchor, int) and room is not None and window.retreat is None:
            usable = room - window.anchor
        needed = self._widths.of(instruction).least
        if usable is None or usable >= needed or (isinstance(operand, model.Encore) and operand.counts is None):
            return room
        message = f"this can never match: it needs a window of length {needed}, and has at most {usable}"
        if usable < 0:
            message = "this can never match: it starts outside its window"
        self._report.add("W204", instruction.span, message, "widen the window: RANGE and RETREAT give its length")
        return None

    def _encore(self, instruction: model.Instruction, encore: model.Encore, *, loose: bool) -> None:
        counts, widest = encore.counts, self._widths.of(encore.body).most
        if widest == 0 and (counts is None or fewest(counts, variable=0) > 0):
            outcome = "negation always succeeds" if counts is None else "ER can never match"
            message = f"this {outcome}: its body matches only the empty string, which is no repetition"
            help = "make the body consume something, or test the context in an EN, with `NOT FOLLOWED BY text;`"
            self._report.add("W205", instruction.span, message, help)
        repeats = counts is not None and not (isinstance(counts, model.Between) and counts.most in (0, 1))
        if widest == 1 and repeats and loose and encore.scattered is None:
            message = "outside a chain this ER is scattered: it collects single characters, with any gaps between"
            help = "for an unbroken run, write `ER {CONTIGUOUS;}`; if gaps are meant, `ER {SCATTERED;}`"
            self._report.add("W206", instruction.span, message, help)

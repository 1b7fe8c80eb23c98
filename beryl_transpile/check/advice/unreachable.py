"""Alternatives that no subject can reach. Where that is in doubt, nothing is said."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence

from beryl_transpile.check import model
from beryl_transpile.diagnostics import Span
from beryl_transpile.syntax.report import Report, quote

_REORDER = "put the longer one first"


class Unreachable:
    def __init__(self, report: Report) -> None:
        self._report = report
        self._shapes: dict[Hashable, int] = {}
        self._shape_of: dict[model.Item, int] = {}

    def alternatives(self, group: model.Group, *, final: bool, tight: bool) -> None:
        """Unless the OR is `final`, backtracking can reach whatever differs from the alternatives before it."""
        members = group.members
        first_of_shape: dict[int, model.Item] = {}
        prefixes = dict(_hidden_phrases(members)) if final else {}
        certain: model.Item | None = None
        for member in members:
            if (twin := first_of_shape.setdefault(self._shape(member), member)) is not member:
                self._warn(member.span, "alternative", f"it repeats the one on line {twin.span.line}", "remove it")
            elif certain:
                reason = f"the one on line {certain.span.line} cannot fail"
                self._warn(member.span, "alternative", reason, "put the one that cannot fail last")
            elif member in prefixes:
                self._warn(member.span, "alternative", f"{quote(prefixes[member])} always matches first", _REORDER)
            elif final and _matches_at_origin(member, tight):
                certain = member

    def symbols(self, instruction: model.Instruction, ensemble: model.Ensemble, *, one_for_each_start: bool) -> None:
        """Reports the first only: a long word list may hide thousands."""
        element = ensemble.element
        if ensemble.excepted or not isinstance(element, model.Elements) or element.relation != "any":
            return
        texts = [symbol.text for symbol in element.elements if isinstance(symbol, model.Symbol)]
        takes_first = one_for_each_start and not instruction.minds_context
        by_prefix = takes_first and not ensemble.edits and ensemble.equivalence.is_one_to_one
        for index, earlier in sorted(_after_a_prefix(texts)):
            if earlier == texts[index]:
                self._warn(instruction.span, f"second {quote(earlier)}", "it repeats the first", "remove it")
                return
            if by_prefix:
                self._warn(
                    instruction.span,
                    f"symbol {quote(texts[index])}",
                    f"{quote(earlier)} always matches first",
                    _REORDER,
                )
                return

    def branches(self, enquiry: model.Enquiry) -> None:
        for branch, following in zip(enquiry.branches, enquiry.branches[1:], strict=False):
            if branch.condition is not None and _truth(branch.condition):
                self._warn(following.span, "branch", "the condition before it always holds", "remove it, or move it up")
                return

    def _warn(self, span: Span, what: str, reason: str, help: str) -> None:
        self._report.add("W209", span, f"this {what} can never be reached: {reason}", help)

    def _shape(self, item: model.Item) -> int:
        """Equal for items that differ only in their references. One with a script equals no other."""
        if item not in self._shape_of:
            shape: Hashable = item
            if isinstance(item, model.Group):
                shape = (item.relation, item.at_least, *[self._shape(member) for member in item.members])
            elif not item.script:
                operand: Hashable = item.operand
                if isinstance(operand, model.Encore):
                    operand = (*{**vars(operand), "body": self._shape(operand.body)}.values(),)
                shape = (operand, item.window, item.captures, item.words, item.neighbours)
            self._shape_of[item] = self._shapes.setdefault(shape, len(self._shapes))
        return self._shape_of[item]


def _after_a_prefix(texts: Sequence[str]) -> Iterator[tuple[int, str]]:
    """The index of each text that starts with an earlier one, and that one. Sorted, a text follows its prefixes."""
    prefixes: list[int] = []
    for index in sorted(range(len(texts)), key=texts.__getitem__):
        while prefixes and not texts[index].startswith(texts[prefixes[-1]]):
            prefixes.pop()
        if prefixes and prefixes[-1] < index:
            yield index, texts[prefixes[-1]]
        else:
            prefixes.append(index)


def _hidden_phrases(members: Sequence[model.Item]) -> Iterator[tuple[model.Item, str]]:
    """Each literal that starts with an earlier literal which is compared alike and in the same window."""
    alike: dict[Hashable, list[tuple[model.Item, str]]] = {}
    for member in members:
        match member:
            case model.Instruction(operand=model.Phrase(str(text), equivalence, 0), script=None):
                if equivalence.is_one_to_one and not member.minds_context:
                    alike.setdefault((equivalence, member.window), []).append((member, text))
    for phrases in alike.values():
        for index, prefix in _after_a_prefix([text for _, text in phrases]):
            yield phrases[index][0], prefix


def _matches_at_origin(item: model.Item, tight: bool) -> bool:
    """Whether the item succeeds on every subject, and no other alternative can start before it."""
    if isinstance(item, model.Group) or item.script or item.window != model.Window() or item.minds_context:
        return False
    match item.operand:
        case model.Encore(model.Between(least=0), scattered=scattered):
            return tight if scattered is None else not scattered
        case model.Everything(extent):
            return extent != "balanced"
    return isinstance(item.operand, model.Empty)


def _truth(condition: model.Condition) -> bool | None:
    """The condition's value, if it is the same on every subject."""
    if isinstance(condition, model.Noted):
        return _truth(condition.condition)
    if not isinstance(condition, model.Logic):
        return condition if isinstance(condition, bool) else None
    truths = [_truth(operand) for operand in condition.operands]
    if condition.operator == "not":
        return None if truths[0] is None else not truths[0]
    deciding = condition.operator == "or"
    return deciding if deciding in truths else None if None in truths else not deciding

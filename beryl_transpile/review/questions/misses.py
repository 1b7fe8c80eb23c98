"""Why a text does not match, in a phrase, and which rule came nearest to it."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import takewhile
from operator import eq

from beryl_transpile.caching import kept_on_node
from beryl_transpile.check import model
from beryl_transpile.check.widths import children
from beryl_transpile.diagnostics import columns
from beryl_transpile.review.folding import folded_trial
from beryl_transpile.review.trials import TraceStep, Trial
from beryl_transpile.review.wording import capture_texts, instruction_label, quoted, shortened, visible

_NEAR = 4
_MOST_NAMED = 3
_LONGEST_LABEL = 50
_BEFORE, _AFTER = 70, 40
_REMARKS = {
    "rejected": ", whose script rejects it",
    "stranded": ", which matches, but not where or as often as it must",
}


@dataclass(frozen=True)
class Miss:
    """`place` is a phrase such as `at "]: " after {pid}`.

    The part that fails is wanted at `start`, if any one place is to blame, and holds as far as `end`. `nearness` grows
    with the characters of the text that are as the rule wants them.
    """

    text: str
    rule: model.Name | None
    place: str
    start: int | None = None
    end: int = 0
    nearness: int = 0
    remark: str = ""

    @property
    def is_near(self) -> bool:
        return self.nearness >= _NEAR

    def carets(self, lead: str) -> str:
        """To stand under the text, which is shown as `lead` as far as the start. The last is under the fault."""
        count = 0 if self.start is None else columns(visible(self.text[self.start : self.end])) + 1
        return " " * columns(lead) + "^" * count

    def marked(self, indent: str) -> list[str]:
        """The text round the place, and under it the carets or the remark."""
        if self.start is None:
            return [indent + shortened(line, _BEFORE + _AFTER) for line in (self.text, self.remark) if line]
        before, after = self.text[: self.start], self.text[self.start :]
        lead = indent + visible(before if len(before) <= _BEFORE else f"…{before[-_BEFORE:]}")
        shown = max(self.end - self.start + _AFTER, _BEFORE + _AFTER - len(before))
        return [lead + visible(after[:shown]) + "…" * (len(after) > shown), self.carets(lead)]


def miss_of(trial: Trial, name: model.Name | None, body: model.Item) -> Miss:
    """For a trial of this body that has a `failure`."""
    trial = folded_trial(trial)
    assert trial.failure is not None
    text, position, outcomes = trial.text, trial.failure.position, trial.failure.outcomes
    passed, open_run = _passed(trial.steps)
    verdict = next(iter(outcomes.values()), "absent")
    failing = list(outcomes)[-1:] if verdict == "stranded" else map(_first_part, outcomes)
    blamed = [open_run] if open_run else list(dict.fromkeys(failing))
    previous = passed[-1] if passed and passed[-1].instruction not in blamed else None
    # How far a search got somewhere in the text, before anything had matched, says little about where it should have.
    is_sought = verdict == "absent" or (verdict == "inside" and not passed)
    start = end = position if passed or not is_sought else 0
    if len(blamed) == 1 and (literal := _literal(blamed[0])) and verdict in ("absent", "mismatch"):
        # A field without a kind has run past every place where the text after it nearly stands.
        first = previous.span[0] if previous and previous.span and _is_wildcard(previous.instruction) else start
        start, end = _most_of(literal, text, first, len(text) if is_sought else start) or (start, end)
    labels = list(dict.fromkeys(map(_label, blamed)))
    place = f"at {' or '.join([*labels[:_MOST_NAMED], *['others'] * (len(labels) > _MOST_NAMED)]) or 'the start'}"
    minds_context = any(each.minds_context for each in blamed)
    if verdict == "stranded" and minds_context:
        place += ", whose context is not met"
    elif verdict in _REMARKS or is_sought:
        place += _REMARKS.get(verdict, ", which is not found" + " in its context" * minds_context)
    elif previous:
        place += f" after {_name(previous.instruction)}"
    nearness = sum(map(_weight, passed)) + end - start + words_found(body, text)
    return Miss(text, name, place, start, end, nearness)


def words_found(body: model.Item, text: str) -> int:
    """How much of the rule's literal text stands anywhere in the text, in any case."""
    folded = text.casefold()
    return sum(len(word) for word in _words(body) if word in folded)


@kept_on_node
def _words(item: model.Item) -> frozenset[str]:
    own = re.findall(r"\w+|\S", _literal(item).casefold()) if isinstance(item, model.Instruction) else ()
    return frozenset(own).union(*map(_words, children(item)))


def _passed(steps: Sequence[TraceStep]) -> tuple[list[TraceStep], model.Instruction | None]:
    """The parts that matched. A repetition of one instruction is one part, and is the second result if it is open."""
    passed: list[TraceStep] = []
    while steps and steps[-1].span is None:
        passed += (part for step in steps[:-1] for part in _parts(step))
        operand = steps[-1].instruction.operand
        if isinstance(operand, model.Encore) and not any(children(operand.body)):
            return passed, steps[-1].instruction
        steps = steps[-1].inner
    return [*passed, *(part for step in steps for part in _parts(step))], None


def _parts(step: TraceStep) -> Iterator[TraceStep]:
    return iter(step.inner if isinstance(step.instruction.operand, model.Template) and step.inner else [step])


def _first_part(instruction: model.Instruction) -> model.Instruction:
    """A template that fails at once does so at its first text or field."""
    item = instruction.operand.body if isinstance(instruction.operand, model.Template) else instruction
    while isinstance(item, model.Group) and item.relation == "chain":
        item = item.members[0]
    return item if isinstance(item, model.Instruction) and not instruction.script else instruction


def _literal(instruction: model.Instruction) -> str:
    operand = instruction.operand
    return (
        operand.text if isinstance(operand, model.Phrase | model.TemplateText) and isinstance(operand.text, str) else ""
    )


def _is_wildcard(instruction: model.Instruction) -> bool:
    operand = instruction.operand
    return isinstance(operand, model.Everything) or (
        isinstance(operand, model.Field) and operand.kind in ("bare", "rest")
    )


def _weight(step: TraceStep) -> int:
    length, operand = step.span[1] - step.span[0] if step.span else 0, step.instruction.operand
    if _literal(step.instruction) or (isinstance(operand, model.Ensemble) and operand.words):
        return length
    return 0 if _is_wildcard(step.instruction) else min(length, 3)


def _label(instruction: model.Instruction) -> str:
    if literal := _literal(instruction):
        return f"'{quoted(literal)[1:-1]}'" if '"' in literal else quoted(literal)
    match instruction.operand:
        case model.Ensemble(model.Echelon(name), excepted=False) if len(name) > 1:
            return f"!{name}"  # which may be one that `-x` added, and so is not in the source
    label = shortened(instruction_label(instruction), _LONGEST_LABEL)
    return label if label.startswith("{") else f"`{label}`"


def _name(instruction: model.Instruction) -> str:
    """An instruction that is no part of a template goes by its capture, if it has one."""
    captures = capture_texts(instruction) if instruction.type != "ET" else ()
    return visible(captures[0]) if captures else _label(instruction)


def _most_of(literal: str, text: str, first: int, last: int) -> tuple[int, int] | None:
    """The span of the longest beginning of the literal that starts from `first` to `last`, if that is any evidence."""
    starts = (first + found.start() for found in re.finditer(re.escape(literal[0]), text[first : last + 1]))
    spans = ((at, at + sum(takewhile(bool, map(eq, literal, text[at : at + len(literal)])))) for at in starts)
    best = max(spans, key=lambda span: span[1] - span[0], default=None)
    return best if best and (first == last or 3 * (best[1] - best[0]) >= min(len(literal), 9)) else None

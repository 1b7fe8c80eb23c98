"""An explanation as rows of safe text, which the terminal view and the page each lay out in their own way."""

from __future__ import annotations

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Literal, NamedTuple

from beryl_transpile.check import model
from beryl_transpile.diagnostics import Span
from beryl_transpile.review.explanation import Section
from beryl_transpile.review.optimisations import Optimisation
from beryl_transpile.review.outline import OutlineNode
from beryl_transpile.review.trials import TraceStep, Trial
from beryl_transpile.review.wording import counted, instruction_label, quoted, shortened, visible

_LONGEST_REGEX = 400
_LONGEST_SHARE = 60
_LONGEST_VALUE = 200
_MOST_STEPS_IN_A_LOOP = 8
_MOST_STEP_ROWS = 2_000
_DEEPEST_STEP = 40
_MOST_OUTCOMES = 5
_CONTEXT = 40
_OUTCOMES = {
    "mismatch": "does not match at position {:,}",
    "absent": "is not found from position {:,} on",
    "rejected": "matches up to position {:,}, but its script rejects that",
    "inside": "does not match: its definition gets as far as position {:,}",
    "stranded": "matches up to position {:,}, but then members overlap, or a count or a window is not met",
}

Style = Literal["plain", "regex", "combinator", "reason", "gain", "good", "bad", "faint"]


class Fact(NamedTuple):
    name: str
    value: str
    style: Style = "plain"


@dataclass(frozen=True)
class Row:
    """`guide` is the tree's lines before the label, and `guide_below` those before each of the facts."""

    span: Span
    guide: str
    guide_below: str
    label: str
    tag: str = ""
    aside: str = ""
    facts: list[Fact] = field(default_factory=list)
    is_group: bool = False

    @property
    def depth(self) -> int:
        return len(self.guide) // len("├─ ")


class Excerpt(NamedTuple):
    """A test text round its match, or round the place where matching stopped. `marked` is `None` for neither."""

    before: str
    marked: str | None
    after: str


def section_facts(section: Section) -> list[Fact]:
    facts = [Fact("runs as", section.runs_as)]
    if section.formula is not None:
        facts.append(Fact("formula", shortened(section.formula, _LONGEST_REGEX)))
    return [*facts, *_regex_facts(section), *_reason(section.reason), *_gains(section.optimisations)]


def _regex_facts(subject: Section | OutlineNode) -> list[Fact]:
    if subject.regex is None or subject.engine is None:
        return []
    return [Fact("regex", shortened(subject.regex, _LONGEST_REGEX), "regex"), Fact("engine", subject.engine)]


def _reason(reason: str | None) -> list[Fact]:
    return [Fact("not a regex", visible(reason), "reason")] if reason else []


def _gains(chosen: Sequence[Optimisation]) -> list[Fact]:
    details: dict[str, list[str]] = {}
    for each in chosen:
        details.setdefault(each.name, []).append(each.detail)
    texts = (f"{name}: {'; '.join(listed)}" for name, listed in details.items())
    return [Fact("optimised", shortened(text, _LONGEST_REGEX), "gain") for text in texts]


def _branch_guides(guide: str, count: int) -> list[tuple[str, str]]:
    return [(guide + "├─ ", guide + "│  ")] * (count - 1) + [(guide + "└─ ", guide + "   ")] * (count > 0)


def part_rows(part: OutlineNode, guide: str = "", indent: str = "") -> Iterator[Row]:
    facts = [Fact("runs as", ", ".join(part.combinators), "combinator")] if part.combinators else []
    # A reason is given once, at the part that causes it.
    is_inherited = part.reason and any(part.reason == inner.reason for child in part.children for inner in child.walk())
    facts += [*_regex_facts(part), *_reason(None if is_inherited else part.reason), *_gains(part.optimisations)]
    share = shortened(part.regex, _LONGEST_SHARE) if part.regex and not part.engine and part.instruction else ""
    below = indent + ("│  " if part.children else "   ")
    yield Row(part.span, guide, below, part.label, part.repetition or "", share, facts, part.instruction is None)
    for child, guides in zip(part.children, _branch_guides(indent, len(part.children)), strict=True):
        yield from part_rows(child, *guides)


def verdict(trial: Trial) -> Fact:
    name = "test" if trial.rule is None else f"test of rule {visible(str(trial.rule))}"
    if trial.is_formula:
        return Fact(name, "holds", "good") if trial.match else Fact(name, "does not hold", "bad")
    if trial.match is not None:
        return Fact(name, "matches at {:,}–{:,}".format(*trial.match["span"]), "good")
    return Fact(name, "stopped by an error" if trial.error else "no match" + ", but nearest" * trial.is_nearest, "bad")


def other_rules(trial: Trial) -> list[Fact]:
    return [Fact("also", line, "faint") for line in trial.others]


def excerpt(trial: Trial) -> Excerpt:
    if trial.is_formula or not (trial.match or trial.failure):
        return Excerpt(shortened(trial.text, 3 * _CONTEXT), None, "")
    position = trial.failure.position if trial.failure else 0
    start, end = trial.match["span"] if trial.match else (position, position)
    before, after = trial.text[:start], trial.text[end:]
    return Excerpt(
        visible(before if len(before) <= _CONTEXT else f"…{before[-_CONTEXT:]}"),
        shortened(trial.text[start:end], 3 * _CONTEXT),
        visible(after if len(after) <= _CONTEXT else f"{after[:_CONTEXT]}…"),
    )


def trial_facts(trial: Trial) -> list[Fact]:
    if trial.error is not None:
        return [Fact(type(trial.error).__name__, shortened(str(trial.error), _LONGEST_REGEX), "bad")]
    if trial.failure is not None:
        position, outcomes = trial.failure.position, list(trial.failure.outcomes.items())
        facts = [
            Fact("furthest", f"{_located(instruction, trial)} {_OUTCOMES[outcome].format(position)}", "bad")
            for instruction, outcome in outcomes[:_MOST_OUTCOMES]
        ]
        others = len(outcomes) - _MOST_OUTCOMES
        return facts + [Fact("furthest", f"and {counted(others, 'other instruction')}", "bad")] * (others > 0)
    variables = trial.match["variables"].items() if trial.match else ()
    return [
        *(Fact("variable", f"{visible(name)} = {_value(value)}") for name, value in variables),
        *([Fact("output", _value(trial.output))] if trial.output else []),
    ]


def _located(instruction: model.Instruction, trial: Trial) -> str:
    """One in an included file comes after the user's own instruction that leads there."""
    path, steps = [], trial.steps
    while steps and steps[-1].span is None:
        path.append(steps[-1].instruction)
        steps = steps[-1].inner
    own = [each for each in path if each.span.source is path[0].span.source]
    if not own or own[-1].span.source is instruction.span.source:
        return _named(instruction)
    return f"{_named(own[-1])}: inside it, {_named(instruction, f' of {visible(instruction.span.source.name)}')}"


def _named(instruction: model.Instruction, file: str = "") -> str:
    line = f"line {instruction.span.line}{file}"
    if instruction.reference == model.NO_REFERENCE:
        return f"`{shortened(instruction_label(instruction), _LONGEST_SHARE)}` ({line})"
    return f"instruction {visible(str(instruction.reference))} ({instruction.type}, {line})"


def _value(value: object) -> str:
    return shortened(json.dumps(value, ensure_ascii=False), _LONGEST_VALUE)


def step_rows(trial: Trial) -> list[Row]:
    """What matched, and then the instructions at which matching stopped."""
    rows: list[Row] = []
    outcomes = trial.failure.outcomes.items() if trial.failure else ()
    stopped = [TraceStep(each, None, []) for each, outcome in outcomes if outcome != "stranded"][:_MOST_OUTCOMES]

    def add(steps: list[TraceStep], indent: str, depth: int, *, is_open: bool, is_loop: bool) -> None:
        is_innermost = is_open and not (steps and steps[-1].span is None)
        steps = steps + stopped * is_innermost
        ends = _MOST_STEPS_IN_A_LOOP // 2
        skipped = len(steps) - 2 * ends if is_loop and len(steps) > _MOST_STEPS_IN_A_LOOP + 1 else 0
        shown = [*steps[: ends + 1], *steps[-ends:]] if skipped else steps
        guides = _branch_guides(indent, len(shown)) if depth else [("", "")] * len(shown)
        for index, (step, (guide, below)) in enumerate(zip(shown, guides, strict=True)):
            span = step.instruction.span
            if skipped and index == ends:
                rows.append(Row(span, guide, below, f"… {skipped:,} more"))
            elif depth > _DEEPEST_STEP or len(rows) > _MOST_STEP_ROWS:
                rows.append(Row(span, guides[-1][0], below, "… (--json has every step)"))
                return
            else:
                has_failed = step.span is None and not step.inner
                aside = "{:,}–{:,}  {}".format(*step.span, quoted(trial.text[slice(*step.span)])) if step.span else ""
                rows.append(Row(span, guide, below, instruction_label(step.instruction), "fails" * has_failed, aside))
                if step.inner and not _is_run_of_characters(step):
                    is_encore = isinstance(step.instruction.operand, model.Encore)
                    add(step.inner, below, depth + 1, is_open=step.span is None, is_loop=is_encore)

    add(trial.steps, "", 0, is_open=True, is_loop=False)
    return rows


def _is_run_of_characters(step: TraceStep) -> bool:
    """A row for each would only spell out the run's text."""
    if step.span is None or not isinstance(step.instruction.operand, model.Encore):
        return False
    first = step.inner[0].instruction
    spans = [inner.span if inner.instruction is first and not inner.inner else None for inner in step.inner]
    return len(spans) == step.span[1] - step.span[0] and spans == list(pairwise(range(step.span[0], step.span[1] + 1)))

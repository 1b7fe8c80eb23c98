"""An explanation as JSON data. Unlike the views for people, it shortens no pattern and leaves out no step."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from beryl_transpile.check import model
from beryl_transpile.diagnostics import Span
from beryl_transpile.limits import deep_recursion
from beryl_transpile.review.explanation import Explanation, Section
from beryl_transpile.review.outline import OutlineNode
from beryl_transpile.review.trials import Trial

Record = dict[str, Any]


@deep_recursion()
def explanation_record(explanation: Explanation) -> Record:
    return {
        "file": explanation.source.name,
        "sections": list(map(_section, explanation.sections)),
        "tests": list(map(_trial, explanation.trials)),
    }


def place_record(span: Span) -> Record:
    return {"file": span.source.name, "line": span.line, "column": span.column}


def _instruction(instruction: model.Instruction) -> Record:
    reference = None if instruction.reference == model.NO_REFERENCE else instruction.reference
    return {"reference": reference, "type": instruction.type, **place_record(instruction.span)}


def _how_it_runs(subject: Section | OutlineNode) -> Record:
    chosen = list(map(asdict, subject.optimisations))
    return {"regex": subject.regex, "engine": subject.engine, "reason": subject.reason, "optimisations": chosen}


def _section(section: Section) -> Record:
    return {
        "kind": section.kind,
        "name": section.name,
        **place_record(section.span),
        "runs_as": section.runs_as,
        **_how_it_runs(section),
        "formula": section.formula,
        "tree": section.root and _part(section.root),
    }


def _part(part: OutlineNode) -> Record:
    group = {"reference": None, "type": None, **place_record(part.span)}
    return {
        "label": part.label,
        **(_instruction(part.instruction) if part.instruction else group),
        "repetition": part.repetition,
        "combinators": part.combinators,
        **_how_it_runs(part),
        "children": list(map(_part, part.children)),
    }


def _trial(trial: Trial) -> Record:
    failure, error = trial.failure, trial.error
    outcomes = failure.outcomes.items() if failure else ()
    stopped = [{**_instruction(instruction), "outcome": outcome} for instruction, outcome in outcomes]
    return {
        "text": trial.text,
        "rule": trial.rule,
        **(trial.match or {"status": False, "span": None, "results": {}, "variables": {}}),
        "output": trial.output,
        "steps": list(_steps(trial)),
        "furthest": failure and {"position": failure.position, "instructions": stopped},
        "nearest": trial.is_nearest,
        "error": error and {"type": type(error).__name__, "message": error.message, "line": error.line},
    }


def _steps(trial: Trial) -> Iterator[Record]:
    pending = [(step, 0) for step in reversed(trial.steps)]
    while pending:
        step, depth = pending.pop()
        text = step.span and trial.text[slice(*step.span)]
        yield {**_instruction(step.instruction), "depth": depth, "span": step.span, "text": text}
        pending += ((inner, depth + 1) for inner in reversed(step.inner))

"""An explanation in which each standard definition is one line: the instruction that uses it."""

from __future__ import annotations

from dataclasses import replace

from beryl_transpile.check.definitions import is_standard
from beryl_transpile.limits import deep_recursion
from beryl_transpile.review.explanation import Explanation
from beryl_transpile.review.outline import OutlineNode
from beryl_transpile.review.trials import Failure, TraceStep, Trial


@deep_recursion()
def folded(explanation: Explanation) -> Explanation:
    sections = [
        replace(section, root=section.root and _folded_part(section.root))
        for section in explanation.sections
        if not is_standard(section.span)
    ]
    return replace(explanation, sections=sections, trials=list(map(folded_trial, explanation.trials)))


def _folded_part(part: OutlineNode) -> OutlineNode:
    return replace(part, children=[_folded_part(child) for child in part.children if not is_standard(child.span)])


def folded_trial(trial: Trial) -> Trial:
    """Without recursion: a recursive definition nests as deep as its subject does."""
    steps: list[TraceStep] = []
    pending = [(trial.steps, steps)]
    while pending:
        originals, copies = pending.pop()
        for step in originals:
            if not is_standard(step.instruction.span):
                copies.append(replace(step, inner=[]))
                pending.append((step.inner, copies[-1].inner))
    failure = trial.failure
    if failure and any(is_standard(instruction.span) for instruction in failure.outcomes):
        # The innermost instruction that is still open is the one that uses the library.
        siblings = steps
        while siblings[-1].inner and siblings[-1].inner[-1].span is None:
            siblings = siblings[-1].inner
        own = {each: outcome for each, outcome in failure.outcomes.items() if not is_standard(each.span)}
        failure = Failure(failure.position, {siblings.pop().instruction: "inside", **own})
    return replace(trial, steps=steps, failure=failure)

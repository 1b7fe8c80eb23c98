"""The trials of a text on many rules, with the matches first and then the rule that came nearest."""

from __future__ import annotations

from dataclasses import replace
from itertools import groupby

from beryl_transpile.check import model
from beryl_transpile.check.widths import embeds
from beryl_transpile.limits import deep_recursion
from beryl_transpile.review.explanation import Explanation, Section
from beryl_transpile.review.questions.misses import Miss, miss_of
from beryl_transpile.review.trials import Trial
from beryl_transpile.review.wording import counted, visible

# With more rules than this, only those that match and the nearest are shown in full.
_MOST_IN_FULL = 3
_RUNNERS_UP = 3


@deep_recursion()
def ranked(explanation: Explanation, *, shorten: bool) -> Explanation:
    """Without `shorten`, the nearest is only marked."""
    bodies = {each.name: each.body for each in explanation.sections if each.kind != "definition"}
    trials: list[Trial] = []
    for _, group in groupby(explanation.trials, lambda trial: trial.text):
        of_text = list(group)
        misses = {
            trial.rule: miss_of(trial, trial.rule, body)
            for trial in of_text
            if trial.failure and trial.rule is not None and isinstance(body := bodies[trial.rule], model.Item)
        }
        order = sorted(misses.values(), key=lambda miss: -miss.nearness)
        if len(bodies) > 1 and order and order[0].is_near:
            of_text = [replace(trial, is_nearest=trial.rule == order[0].rule) for trial in of_text]
        trials += _shortened(of_text, order) if shorten else of_text
    return replace(explanation, trials=trials)


def _shortened(trials: list[Trial], order: list[Miss]) -> list[Trial]:
    ranks = {miss.rule: rank for rank, miss in enumerate(order, 1)}
    trials = sorted(
        trials, key=lambda trial: ranks.get(trial.rule, len(trials) * (trial.is_formula and not trial.match))
    )
    if len({trial.rule for trial in trials}) <= _MOST_IN_FULL:
        return trials
    kept = [trial for trial in trials if trial.match or trial.error or trial.rule is None]
    if not any(trial.match and not trial.is_formula for trial in kept):
        kept += [trial for trial in trials if ranks.get(trial.rule) == 1]
    kept = kept or trials[:1]
    shown = {trial.rule for trial in kept}
    near = [miss for miss in order if miss.rule not in shown and miss.is_near][:_RUNNERS_UP]
    notes = [f"rule {visible(str(miss.rule))} fails {miss.place}" for miss in near]
    if others := len({trial.rule for trial in trials} - shown) - len(near):
        notes.append(f"no match for {counted(others, 'other rule')}; --rule NAME shows any one")
    return [*kept[:-1], replace(kept[-1], others=tuple(notes))]


def with_tried_rules(explanation: Explanation) -> Explanation:
    """Of many rules, only those that have a trial are explained."""
    rules = {each.name for each in explanation.sections if each.kind != "definition"}
    if not explanation.trials or len(rules) <= _MOST_IN_FULL:
        return explanation
    return _with_only(explanation, {trial.rule for trial in explanation.trials})


def with_one_rule(explanation: Explanation, name: model.Name) -> Explanation:
    trials = [trial for trial in explanation.trials if trial.rule == name]
    return replace(_with_only(explanation, {name}), trials=trials)


def _with_only(explanation: Explanation, names: set[model.Name | None]) -> Explanation:
    definitions = {each.name: each for each in explanation.sections if each.kind == "definition"}
    kept: list[Section] = [each for each in explanation.sections if each.kind != "definition" and each.name in names]
    for section in kept:
        used = dict(embeds(section.body)) if isinstance(section.body, model.Item) else ()
        kept += [definitions.pop(name) for name in used if name in definitions]
    return replace(explanation, sections=kept)

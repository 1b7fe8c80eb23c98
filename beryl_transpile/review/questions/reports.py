"""The answers as text for a terminal, and as JSON data."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from beryl_transpile.check import model
from beryl_transpile.diagnostics import columns
from beryl_transpile.limits import deep_recursion
from beryl_transpile.review.questions.differences import Difference, changed_fields
from beryl_transpile.review.questions.examples import Examples
from beryl_transpile.review.questions.nearest import Misses
from beryl_transpile.review.questions.overlaps import Overlap
from beryl_transpile.review.questions.parts import Outcome, PartName, Parts
from beryl_transpile.review.wording import counted, visible

_INDENT = " " * len("  only old  ")


def _text(lines: Iterable[str]) -> str:
    return "".join(f"{line}\n" for line in lines)


def _in_quotes(text: str) -> str:
    return f'"{visible(text)}"'


@deep_recursion()
def difference_text(difference: Difference, old: Parts, new: Parts, *, of_one_rule: bool = False) -> str:
    """Rules that are written alike are only counted."""
    has_main = old.analysed.program.main is not None or new.analysed.program.main is not None
    lines = list(_compared(None, difference, old, new)) if has_main and not of_one_rule else []
    for name, rule in difference.rules.items():
        lines += _compared(name, rule, old, new) if rule.tried else ()
    for names, parts, verb in (
        (difference.removed, old, "removed"),
        (difference.added, new, "added"),
        (difference.hidden, new, "now HIDDEN"),
        (difference.revealed, new, "no longer HIDDEN"),
    ):
        lines += (f"{parts.title(name)}: {verb}" for name in names)
    for first, second, text in difference.reordered:
        lines.append(f"{new.title(first)}: now before {new.title(second)}, and both match {_in_quotes(text)}")
    if unchanged := sum(not rule.tried for rule in difference.rules.values()):
        lines.append(f"{counted(unchanged, 'rule' if new.rules else 'definition')} unchanged")
    return _text(lines)


def _compared(name: PartName, difference: Difference, old: Parts, new: Parts) -> Iterator[str]:
    only_old, only_new, changed = difference.only_old, difference.only_new, difference.changed
    obstacles, among = " and ".join(difference.obstacles), f"among {counted(difference.tried, 'example')}"
    if not difference.tried:
        verdict = "unchanged"
    elif only_old is None and only_new is None:
        verdict = "matches the same texts" if not obstacles else "undecided" if changed is None else "differs"
    elif obstacles or None not in (only_old, only_new):
        verdict = "differs"
    else:
        verdict = "matches fewer texts" if only_new is None else "matches more texts"
    yield f"{new.title(name)}: {verdict}"
    for label, text, refusing, other in (("old", only_old, new, "new"), ("new", only_new, old, "old")):
        if text is not None:
            yield f"  only {label}  {_in_quotes(text)}"
            if isinstance(refusing.body(name), model.Item):
                miss = Misses(refusing).of(name, text)
                yield f"{_INDENT} {miss.carets(visible(text[: miss.start or 0]))} the {other} one fails {miss.place}"
    if changed is not None:
        yield f"  changed   {_in_quotes(changed)}"
        yield from (
            _INDENT + line for line in _changes(changed, old.outcome(name, changed), new.outcome(name, changed))
        )
    if obstacles:
        found = "there may be other differences" if changed or only_old or only_new else "none differs"
        yield f"  because of {obstacles}, texts were sought {among}; {found}"
    elif difference.tried and changed is None:
        yield f"  no span or field differs {among}"


def _changes(text: str, was: Outcome, now: Outcome) -> Iterator[str]:
    def told(outcome: Outcome) -> str:
        if outcome.error or outcome.span is None:
            return f"an error ({visible(outcome.error)})" if outcome.error else "none"
        return "{} at {:,}–{:,}".format(_in_quotes(text[slice(*outcome.span)]), *outcome.span)

    def value(outcome: Outcome, name: str) -> str:
        found = outcome.variables.get(name)
        return "not set" if found is None else visible(json.dumps(found, ensure_ascii=False))

    if was.span != now.span or was.error or now.error:
        yield f"the match was {told(was)}, and is {told(now)}"
    for name in changed_fields(was, now) if not (was.error or now.error) else ():
        yield f"{visible(name)} was {value(was, name)}, and is {value(now, name)}"


def difference_record(difference: Difference) -> dict[str, Any]:
    def of_part(part: Difference) -> dict[str, Any]:
        return {key: getattr(part, key) for key in ("only_old", "only_new", "changed", "decided", "obstacles", "tried")}

    return {
        **of_part(difference),
        "rules": [{"name": name, **of_part(rule)} for name, rule in difference.rules.items()],
        **{key: getattr(difference, key) for key in ("added", "removed", "hidden", "revealed")},
        "reordered": [{"rules": pair, "text": text} for *pair, text in difference.reordered],
    }


def shown_example(text: str) -> str:
    """In quotes where its ends would not show."""
    return visible(text) if text and text == text.strip(" ") else _in_quotes(text)


def examples_text(listed: Sequence[Examples]) -> str:
    return "\n".join(_text(_examples(each)) for each in listed)


def _examples(examples: Examples) -> Iterator[str]:
    yield f"{examples.title} matches" if examples.matches else f"{examples.title}: no text that it matches was found"
    yield from (f"  {shown_example(text)}" for text in examples.matches)
    if examples.near_misses:
        yield "but not"
    for miss in examples.near_misses:
        shown = shown_example(miss.text)
        lead = " " * (shown != visible(miss.text)) + visible(miss.text[: miss.start or 0])
        yield from (f"  {shown}", f"  {' ' if miss.start is None else miss.carets(lead)} fails {miss.place}")


def examples_record(listed: Sequence[Examples]) -> list[dict[str, Any]]:
    return [
        {
            "rule": each.name,
            "matches": each.matches,
            "near_misses": [{"text": it.text, "position": it.start, "fails": it.place} for it in each.near_misses],
        }
        for each in listed
    ]


def overlaps_text(overlaps: Sequence[Overlap]) -> str:
    pairs = [visible(f"{each.first} and {each.second}") for each in overlaps]
    width = max(map(columns, pairs), default=0)
    lines = (
        f"{pair}{' ' * (width - columns(pair))}  "
        + (f"undecided, because of {each.obstacle}" if each.text is None else _in_quotes(each.text))
        for pair, each in zip(pairs, overlaps, strict=True)
    )
    return _text(lines) or "no two rules match the same text\n"


def overlaps_record(overlaps: Sequence[Overlap]) -> list[dict[str, Any]]:
    return [{"rules": [it.first, it.second], "text": it.text, "obstacle": it.obstacle or None} for it in overlaps]

"""The module that `--dfa` writes."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from beryl_transpile.diagnostics import Source
from beryl_transpile.emit.templates import template
from beryl_transpile.limits import deep_recursion
from beryl_transpile.optimise.table.build import NO_RULE, table_of
from beryl_transpile.plan import nodes as plan

_WIDTH = 116


@deep_recursion()
def table_text(lowered: plan.Lowered, source: Source) -> str:
    """Raises `CompileError`."""
    table = table_of(lowered, source)
    open_states = [state for state, row in enumerate(table.after.following) if set(row) != {state}]
    starts = sorted((low, number) for number, members in enumerate(table.classes) for low, _ in members.ranges)
    verdicts = [None if index == NO_RULE else table.rules[index].name for index in table.after.labels]
    return template("table.py.jinja").render(
        name=ascii(source.path.name) if source.path else "a program",
        hidden=_packed(rule.name for rule in table.rules if rule.hidden),
        range_starts=_packed(low for low, _ in starts),
        range_classes=_packed(number for _, number in starts),
        start=table.before.labels[0],
        following=_rows(table.token.following),
        rules=_packed(verdicts if open_states else (verdicts[label] for label in table.token.labels)),
        reach=table.reach,
        before=_rows(table.before.following),
        entries=_packed(table.before.labels),
        looks_ahead=bool(open_states),
        questions=_packed(table.token.labels),
        after=_rows(table.after.following),
        open_states=_packed(open_states),
    )


def _packed(values: Iterable[object]) -> str:
    return "[" + _filled(map(ascii, values), "\n    ") + "\n]"


def _rows(rows: Sequence[tuple[int, ...]]) -> str:
    """A dict for each state, without the entries that lead to state 0."""
    entries = ((f"{column}: {target}" for column, target in enumerate(row) if target) for row in rows)
    return "[" + "".join(f"\n    {{{_filled(row, chr(10) + ' ' * 5).strip()[:-1]}}}," for row in entries) + "\n]"


def _filled(items: Iterable[str], margin: str) -> str:
    lines: list[str] = []
    for item in items:
        if lines and len(margin) + len(lines[-1]) + len(item) < _WIDTH:
            lines[-1] += f" {item},"
        else:
            lines.append(f"{item},")
    return "".join(margin + line for line in lines)

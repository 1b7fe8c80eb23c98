"""An explanation as text."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from beryl_transpile.diagnostics import columns
from beryl_transpile.limits import deep_recursion
from beryl_transpile.review import rows
from beryl_transpile.review.explanation import Explanation, Section
from beryl_transpile.review.rows import Fact, Row
from beryl_transpile.review.trials import Trial
from beryl_transpile.review.wording import visible

_COLOURS = {
    "title": "1",
    "faint": "2",
    "bad": "31",
    "good": "32",
    "gain": "32",
    "reason": "33",
    "combinator": "35",
    "regex": "36",
}
_WIDEST_ALIGNED = 72
_FACT_NAME = len("not a regex")


@deep_recursion()
def explanation_text(explanation: Explanation, *, colour: bool = False) -> str:
    writer = _Writer(colour)
    blocks = [*map(writer.section, explanation.sections), *map(writer.trial, explanation.trials)]
    return "\n".join("".join(f"{line.rstrip()}\n" for line in block) for block in blocks)


class _Writer:
    def __init__(self, colour: bool) -> None:
        self.colour = colour

    def paint(self, text: str, style: str) -> str:
        return f"\x1b[{_COLOURS[style]}m{text}\x1b[0m" if self.colour and style in _COLOURS and text.strip() else text

    def section(self, section: Section) -> Iterator[str]:
        place = f"{visible(section.span.source.name)}:{section.span.line}"
        yield f"{self.paint(section.title, 'title')}  {self.paint(place, 'faint')}"
        yield from (f"  {self.fact(fact)}" for fact in rows.section_facts(section))
        if section.root is not None:
            yield from self.tree(list(rows.part_rows(section.root)), "regex")

    def trial(self, trial: Trial) -> Iterator[str]:
        name, outcome, style = rows.verdict(trial)
        before, marked, after = rows.excerpt(trial)
        yield f"{self.paint(name, 'title')}  {self.paint(outcome, style)}"
        yield f"  {before}{self.paint(marked or '', style)}{after}"
        if marked is not None:
            yield f"  {' ' * columns(before)}{self.paint('^' * max(1, columns(marked)), style)}"
        yield from (f"  {self.fact(fact)}" for fact in rows.trial_facts(trial))
        yield from self.tree(rows.step_rows(trial), "good")
        yield from [""] * bool(trial.others)
        yield from (f"  {self.fact(fact)}" for fact in rows.other_rules(trial))

    def fact(self, fact: Fact) -> str:
        return f"{self.paint(fact.name.ljust(_FACT_NAME), 'faint')}  {self.paint(fact.value, fact.style)}"

    def tree(self, tree: Sequence[Row], aside_style: str) -> Iterator[str]:
        if not tree:
            return
        tags = [f" [{row.tag}]" if row.tag else "" for row in tree]
        widths = [columns(row.guide + row.label + tag) for row, tag in zip(tree, tags, strict=True)]
        aligned = max((width for width in widths if width <= _WIDEST_ALIGNED), default=0)
        gutter = 2 + len(str(max(row.span.line for row in tree)))
        yield ""
        for row, tag, width in zip(tree, tags, widths, strict=True):
            lead = self.paint(f"{row.span.line:>{gutter}}  {row.guide}", "faint")
            painted_tag = self.paint(tag, "bad" if row.tag == "fails" else "combinator")
            yield f"{lead}{row.label}{painted_tag}{' ' * (aligned - width)}  {self.paint(row.aside, aside_style)}"
            below = self.paint(f"{'':{gutter}}  {row.guide_below}", "faint")
            yield from (below + self.fact(fact) for fact in row.facts)

"""The review page: one HTML file with no script and no outside asset. This module needs the `html` extra."""

from __future__ import annotations

from collections.abc import Sequence

from pygments.token import Token, is_token_subtype

from beryl_transpile.check import model
from beryl_transpile.emit.templates import template
from beryl_transpile.limits import deep_recursion
from beryl_transpile.pipeline import Analysed
from beryl_transpile.review import rows
from beryl_transpile.review.diagram import Draughtsman
from beryl_transpile.review.explanation import explain
from beryl_transpile.review.folding import folded
from beryl_transpile.review.lexer import BerylLexer
from beryl_transpile.review.questions.examples import shown_parts, with_near_misses
from beryl_transpile.review.questions.parts import Parts
from beryl_transpile.review.questions.ranking import ranked
from beryl_transpile.review.regex.patterns import Equivalent, pattern_for
from beryl_transpile.review.testing import run_tests
from beryl_transpile.review.wording import visible

_EXAMPLES = 4
_MOST_WITH_EXAMPLES = 50
# The most particular kind of token first.
_STYLES = {
    Token.Comment: "comment",
    Token.Keyword: "keyword",
    Token.Name.Variable: "variable",
    Token.Name.Label: "reference",
    Token.Name.Builtin: "keyword",
    Token.String: "string",
    Token.Number: "number",
}


@deep_recursion()
def page_html(analysed: Analysed, tests: Sequence[str] = (), backend: str = "auto", *, expand: bool = False) -> str:
    """With `expand`, the standard definitions are drawn and explained too."""
    explanation = ranked(explain(analysed, tests, backend), shorten=True)
    parts = Parts(analysed, backend)
    explanation = explanation if expand else folded(explanation)
    sections = explanation.sections
    links = {
        section.name: f"#diagram-{number}"
        for number, section in enumerate(sections)
        if section.kind == "definition" and section.name is not None
    }
    nodes = (part for section in sections if section.root for part in section.root.walk())
    repetitions = {part.instruction: part.repetition for part in nodes if part.instruction and part.repetition}
    draughtsman = Draughtsman(links, repetitions)
    figures = [list(draughtsman.figures(each.body)) if isinstance(each.body, model.Item) else [] for each in sections]
    return template("review.html.jinja").render(
        explanation=explanation,
        figures=figures,
        results=run_tests(analysed, backend),
        examples=with_near_misses(parts, shown_parts(parts)[:_MOST_WITH_EXAMPLES], _EXAMPLES),
        lines=_highlighted(analysed.source.text),
        equivalent=_equivalent(analysed),
        rows=rows,
        visible=visible,
    )


def _equivalent(analysed: Analysed) -> Equivalent:
    """Laid out where it has definitions to name, since written out in place they hide the pattern."""
    plain = pattern_for(analysed)
    named = pattern_for(analysed, layout=True) if plain.pattern and analysed.program.definitions else plain
    return named if "\n(?(DEFINE)" in (named.pattern or "") else plain


def _highlighted(text: str) -> list[list[tuple[str, str]]]:
    """Each line as pieces of text with their styles. Like neighbours are joined, which keeps long word lists light."""
    lines: list[list[tuple[str, list[str]]]] = [[]]
    for _, token, value in BerylLexer().get_tokens_unprocessed(text.rstrip("\n") + "\n"):
        style = next((name for kind, name in _STYLES.items() if is_token_subtype(token, kind)), "")
        for index, piece in enumerate(value.split("\n")):
            if index:
                lines.append([])
            if not lines[-1] or (lines[-1][-1][0] != style and piece.strip()):
                lines[-1].append((style, []))
            lines[-1][-1][1].append("\t".join(map(visible, piece.split("\t"))))
    return [[(style, "".join(pieces)) for style, pieces in line] for line in lines[:-1]]

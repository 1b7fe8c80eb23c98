"""The grammar of a whole file, and the parser's entry."""

from __future__ import annotations

import pyparsing as pp
import regex

from beryl_transpile.diagnostics import Source, Span
from beryl_transpile.limits import MAX_INSTRUCTIONS, MAX_SOURCE_CHARACTERS
from beryl_transpile.syntax import lexical, tree
from beryl_transpile.syntax.elements import Missing, Node, Recovering, Scan, Terminal, keyword, word
from beryl_transpile.syntax.formulas import FORMULA, FORMULA_HELP
from beryl_transpile.syntax.items import DECLARED_BODY, chain_with_tests
from beryl_transpile.syntax.patterns import text
from beryl_transpile.syntax.report import GaveUp, Report, quote
from beryl_transpile.syntax.tests import TEST

_SURROGATE = regex.compile(r"[\ud800-\udfff]")
_NEXT_STATEMENT = regex.compile(rf"(?m);++|^[ \t]*+(?={lexical.DECLARATION_AHEAD})")
_RULE_HELP = "write `RULE name { … }` or `RULE name = formula;`"


def _after_declaration(scan: Scan, start: int, error: int) -> int:
    found = _NEXT_STATEMENT.search(scan, error)
    return found.end() if found else len(scan)


def _stray_closer(scan: Scan, span: Span) -> tree.Broken:
    # After an error, the opening bracket may be in the text that was skipped.
    if scan.stuck_at is None:
        scan.report.add(
            "E101", span, f"this {quote(span.text)} closes nothing", "remove it, or add its opening bracket"
        )
    return tree.Broken(span)


def _declares(*phrases: str) -> Terminal:
    return keyword(*phrases, before=r"(?!\s*+:)")


def _rule(span: Span, kind: Span, name: Span, body: tree.Item | tree.Term) -> tree.Rule:
    return tree.Rule(span, kind.text.upper() != "RULE", name, body)


_name = word(lexical.NAME) | Missing("a name", "a name is an identifier, such as `address`, or a number")
_include_help = 'write `INCLUDE ~"file.beryl";` or `INCLUDE STANDARD;`'
_include = Node(
    _declares("INCLUDE")
    + (text(r"[^;\n]++") | Missing("a file", _include_help))
    + (Terminal(";") | Missing("`;`", _include_help)),
    lambda span, _, target: tree.Include(span, target),
)
_definition = Node(
    _declares("DEFINE")
    + _name
    + Recovering(DECLARED_BODY | Missing("`{`", "write `DEFINE name { … }`"), _after_declaration),
    lambda span, _, name, body: tree.Definition(span, name, body),
)
_formula = Terminal("=") + FORMULA + (Terminal(";") | Missing("AND, OR or `;`", FORMULA_HELP))
_rule_body = Recovering(DECLARED_BODY | _formula | Missing("`{` or `=`", _RULE_HELP), _after_declaration)
_declaration = pp.MatchFirst(
    [
        TEST,
        _include,
        _definition,
        Node(_declares("RULE", "HIDDEN RULE") + _name + _rule_body, _rule),
        Terminal(rf"{lexical.DECLARATION_AHEAD}") + Missing("`RULE`", "only a rule can be HIDDEN"),
    ]
)
_chain = chain_with_tests(Recovering(TEST, _after_declaration))
_statement = _chain | Recovering(_declaration, _after_declaration) | Terminal(r"(?s).", _stray_closer)
_PROGRAM = pp.ZeroOrMore(_statement).parse_with_tabs()
_PROGRAM.streamline()


def parse(source: Source, report: Report, part: Span | None = None) -> tree.Program:
    """The tree of all or `part`, `Broken` where errors were skipped. Needs `deep_recursion`; may raise `GaveUp`."""
    _refuse_unusable(source, report)
    scan = Scan(source.text if part is None else " " * part.start + part.text)
    scan.source, scan.report = source, report
    declarations: list[tree.Declaration] = []
    members: list[tree.Item] = []
    has_instructions = False
    tests: list[tree.Test] = []
    parsed = _PROGRAM.parse_string(scan)
    for statement in (each for part in parsed for each in (part if isinstance(part, tuple) else [part])):
        if isinstance(statement, tree.Test):
            tests.append(statement)
            continue
        if not isinstance(statement, tree.Declaration):
            members.append(statement)
            has_instructions |= not isinstance(statement, tree.Broken)
            continue
        if has_instructions and scan.stuck_at is None:
            message = "INCLUDE, DEFINE and RULE come before the program's own instructions"
            report.add("E112", scan.next_word(statement.span.start), message, "move this above the first instruction")
        declarations.append(statement)
    main = tree.Group(scan.span(members[0].span.start, members[-1].span.end), "{", tuple(members)) if members else None
    return tree.Program(tuple(declarations), main, tuple(tests))


def _refuse_unusable(source: Source, report: Report) -> None:
    # An excerpt stands in, so that showing the error does not index every line.
    start = Span(Source(source.text[:200], source.path), 0, 0)
    if len(source.text) > MAX_SOURCE_CHARACTERS:
        message = f"the program is longer than the limit of {MAX_SOURCE_CHARACTERS:,} characters"
        report.add("E121", start, message, "check that this is the program, and not the text to search")
        raise GaveUp
    if source.text.count(";;") > MAX_INSTRUCTIONS:
        message = f"the program has more than the limit of {MAX_INSTRUCTIONS:,} instructions"
        report.add("E121", start, message, "list alternative words in one ES, or split the program")
        raise GaveUp
    if found := _SURROGATE.search(source.text):
        help = "the text was decoded with the wrong encoding; save it as UTF-8"
        report.add("E114", Span(source, *found.span()), f"{quote(found[0])} is a lone surrogate, not a character", help)

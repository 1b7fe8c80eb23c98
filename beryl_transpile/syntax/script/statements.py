"""The grammar of script statements, in the manual's style and Evil Script's alike."""

from __future__ import annotations

from typing import Any

import pyparsing as pp

from beryl_transpile.diagnostics import Span, did_you_mean
from beryl_transpile.syntax.script import tree
from beryl_transpile.syntax.script.end_if import AheadOfEndedIf, OutsideEndedIf, words_of_ended_ifs
from beryl_transpile.syntax.script.expressions import (
    NAME,
    RESERVED_WORDS,
    anonymous_function,
    build_expression,
    expression,
    name,
    namespace_name,
    operator_tail,
    optional_expression,
    separated,
    suffixed,
)
from beryl_transpile.syntax.script.tokens import (
    MAX_NESTING,
    Built,
    ByNextToken,
    Enclosed,
    Lexeme,
    Nested,
    Place,
    Required,
    ScriptText,
    Token,
    covering,
    either,
    forward,
    keyword,
    mark,
    nested_too_deeply,
    parse_whole,
    script_error,
)

# One level of nesting in the text can be several in the tree, as in `(a or b and -c[0] > 1)`.
_MAX_TREE_DEPTH = 4 * MAX_NESTING
_FOREIGN_WORDS = {
    **dict.fromkeys(("var", "let", "local", "const"), "write `local x = 1`, `const x = 1`, or just `x = 1`"),
    **dict.fromkeys(("elif", "elseif", "elsif"), "write `else if`"),
    **dict.fromkeys(("import", "using"), "scripts load no code; the host can pass `functions=`"),
    **dict.fromkeys(("end", "endif"), "a block ends with `end if`, `end for`, `end while` or `end function`"),
    "def": "write `fn name(a, b) { … }`",
    "yield": "scripts have no coroutines",
}


def parse_script(span: Span) -> tree.Script:
    """Parse the text between an instruction's `||` bars. Raises CompileError."""
    return _parsed(span, _script)


def parse_condition(span: Span) -> tree.Script:
    """One expression, as a script that rejects unless it is true. Raises CompileError."""
    return _parsed(span, _lone_condition)


def _unless_true(place: Place, test: tree.Expression) -> tree.Block:
    span = test.span
    accept = tree.If(span, (tree.Branch(span, test, tree.Block(span, (tree.Return(span, None),))),))
    return tree.Block(span, (accept, tree.Jump(span, "reject")))


def _parsed(span: Span, grammar: pp.ParserElement) -> tree.Script:
    text = ScriptText(span)
    text.words_of_ended_ifs = words_of_ended_ifs(text)
    try:
        script = tree.Script(span, parse_whole(grammar, text))
    except RecursionError:
        raise nested_too_deeply(span) from None
    level: list[tree.Node] = [script]
    for _ in range(_MAX_TREE_DEPTH):
        level = [child for node in level for child in node.children()]
        if not level:
            return script
    raise nested_too_deeply(level[0].span)


def _block(place: Place, *parts: object) -> tree.Block:
    return tree.Block(place.span, tuple(part for part in parts if isinstance(part, tree.Statement)))


def _simple_statement(place: Place, target: tree.Expression, *assigned: Any) -> tree.Statement:
    if not assigned:
        if isinstance(target, tree.Call):
            return tree.CallStatement(place.span, target)
        if isinstance(target, tree.Pull):
            raise script_error("E306", "what is pulled goes nowhere", target.span, "write `#x := pull NAMESPACE x`")
        word = target.name if isinstance(target, tree.Name) else ""
        help = _FOREIGN_WORDS.get(word) or did_you_mean(word, RESERVED_WORDS) or "write `x = 1`, `x += 1` or `f(x)`"
        raise script_error("E306", "this is neither an assignment nor a call", target.span, help)
    keys = []
    while isinstance(target, tree.Item):
        keys.append(target.key)
        target = target.container
    if not isinstance(target, tree.Name):
        help = "assign to a variable, or to an item of one as in `a[0] = 1`"
        raise script_error("E307", "this cannot be assigned to", target.span, help)
    sign, value = assigned
    operator = None if sign.text in ("=", ":=", ":") else sign.text[0]
    return tree.Assignment(place.span, target, tuple(reversed(keys)), operator, value)


def _declared_variables(
    place: Place, word: Token, *declared: tuple[Span, tree.Name, tree.Expression | None]
) -> tree.Block:
    kind = tree.ConstantDeclaration if "const" in word.text else tree.Assignment
    assignments = []
    for span, variable, value in declared:
        if value is None and kind is tree.ConstantDeclaration:
            raise script_error("E306", "this constant has no value", span, f"write `const {variable.name} = 1`")
        assignments.append(kind(span, variable, (), None, value or tree.Constant(span, None)))
    return tree.Block(place.span, tuple(assignments))


def _branch(_: Place, first: Token, *parts: Any) -> tree.Branch:
    if len(parts) == 1:
        return tree.Branch(first.span, None, parts[0])
    return tree.Branch(covering(first.span, parts[0].span), *parts)


def _if(_: Place, *parts: object) -> tree.If:
    branches = tuple(part for part in parts if isinstance(part, tree.Branch))
    return tree.If(branches[0].span, branches)


def _for(_: Place, first: Token, variable: tree.Name, *parts: Any) -> tree.Loop:
    *head, body = parts
    span = covering(first.span, head[-1].span)
    if len(head) >= 3 and isinstance(head[1], Token) and head[1].text != "in":
        start, direction, last, *step = head
        return tree.CountingLoop(span, body, variable, start, last, next(iter(step), None), direction.text == "downto")
    return tree.ItemLoop(span, body, (variable, *head[:-2]), head[-1])


def _function(_: Place, opener: Token, *parts: Any) -> tree.Function:
    *parameters, closer, body = parts
    return tree.Function(covering(opener.span, closer.span), tuple(parameters), body)


def _assertion(place: Place, *parts: Any) -> tree.Assert:
    if len(parts) > 2 and isinstance(parts[-2], Token) and parts[-2].text == ",":
        return tree.Assert(place.span, build_expression(place, *parts[:-2]), parts[-1])
    return tree.Assert(place.span, build_expression(place, *parts), None)


def _ended(opener: pp.ParserElement, body: pp.ParserElement, word: str) -> pp.ParserElement:
    return Enclosed(opener, body, Lexeme(rf"end[^\S\n]+{word}\b"), f"a statement or `end {word}`")


def _loop_body(word: str) -> pp.ParserElement:
    braced = mark(r"do\b") + _braced + pp.Opt(mark(rf"end[^\S\n]+{word}\b"))
    return either(braced, Built(_ended(keyword("do"), Nested(_statements), word), _block), _body)


def _required_word(word: str, help: str) -> pp.ParserElement:
    return Required(keyword(word), f"`{word}`", help)


_statement = forward()
_semicolons = pp.ZeroOrMore(mark(";"))
_statements = pp.ZeroOrMore(either(mark(";"), _statement))
_statement_list = Nested(Built(_statements, _block))
_braced = Built(Enclosed(Lexeme(r"\{"), Nested(_statements), Lexeme(r"\}"), "a statement or `}`"), _block)
_body = Required(either(_braced, Nested(Built(_statement, _block))), "a statement", "write `{ }` to do nothing")
_variable = Required(name, "a variable", "a variable named like a keyword needs its `#`")

_assigned = Lexeme(r"[-+*/%^:]=|=(?!=)|:") + expression
_simple = Built(suffixed + pp.Opt(_assigned), _simple_statement)

# These are no keywords: only a name on the same line makes one start a declaration.
_DECLARING = rf"(?:local[^\S\n]+const|local|const|var)(?=[^\S\n]+(?:{NAME}))"
_declared = Built(
    _variable + pp.Opt(mark(":=|=(?!=)|:") + expression),
    lambda place, variable, value=None: (place.span, variable, value),
)
_variables = Built(Lexeme(_DECLARING) + _declared + pp.ZeroOrMore(mark(",") + _declared), _declared_variables)

_then = pp.Opt(mark(r"then\b"))


def _branches(body: pp.ParserElement, word: type[Lexeme]) -> pp.ParserElement:
    return (
        Built(keyword("if") + expression + _then + body, _branch)
        + pp.ZeroOrMore(_semicolons + Built(word(r"else[^\S\n]+if\b") + expression + _then + body, _branch))
        + pp.Opt(_semicolons + Built(word(r"else\b") + body, _branch))
    )


_ended_if = _ended(AheadOfEndedIf(r"if\b"), _branches(_statement_list, Lexeme), "if")
_if_statement = Built(either(_ended_if, _branches(_body, OutsideEndedIf)), _if)

_while = Built(
    keyword("while") + expression + _loop_body("while"),
    lambda _, first, condition, body: tree.While(covering(first.span, condition.span), body, condition, True),
)
_do_while = Built(
    mark(r"do\b") + _body + _semicolons + _required_word("while", "write `do { … } while condition`") + expression,
    lambda _, body, word, condition: tree.While(covering(word.span, condition.span), body, condition, False),
)
_FOR_HELP = "write `for i = 1 to 10` or `for value, index in array`"
_counting = mark(":=|[=:]") + expression + Required(keyword("to|downto"), "`to` or `downto`", _FOR_HELP) + expression
_stepping = pp.Opt(mark(r"step\b(?!\s*[-+*/:]?=)") + expression)
_iterating = pp.Opt(mark(",") + _variable) + _required_word("in", _FOR_HELP) + expression
_for_loop = Built(
    keyword("for")
    + Required(name, "a variable", _FOR_HELP)
    + either(_counting + _stepping, _iterating)
    + _loop_body("for"),
    _for,
)

_colon = Required(mark(":"), "`:`", "write `case 1:` or `default:`")
_case = Built(either(keyword("case") + expression, keyword("default")) + _colon + _statement_list, _branch)
_cases = Enclosed(Lexeme(r"\{"), pp.ZeroOrMore(_case), Lexeme(r"\}"), "`case`, `default` or `}`")
_switch = Built(
    keyword("switch") + expression + Required(_cases, "`{`", "write `switch x { case 1: … }`"),
    lambda _, first, subject, *cases: tree.Switch(covering(first.span, subject.span), subject, cases[1:-1]),
)

_caught = pp.Opt(either(mark(r"\(") + pp.Opt(name) + Required(mark(r"\)"), "`)`", "write `catch (e)`"), name))
_try = Built(
    keyword("try")
    + _body
    + _semicolons
    + _required_word("catch", "write `try { … } catch (e) { … }`")
    + _caught
    + _body,
    lambda _, first, body, __, *rest: tree.Try(first.span, body, rest[0] if rest[1:] else None, rest[-1]),
)

_parameters = Required(
    Enclosed(Lexeme(r"\("), separated(name), Lexeme(r"\)"), "a parameter or `)`"), "`(`", "write `fn name(a, b) { … }`"
)
_formula = Built(mark("=") + expression, lambda place, value: tree.Block(place.span, (tree.Return(value.span, value),)))
_short_function = Built(_parameters + either(_formula, _body), _function)
_braced_function = Built(_parameters + _braced + pp.Opt(mark(r"end[^\S\n]+function\b")), _function)


def _function_with(title: pp.ParserElement) -> pp.ParserElement:
    """Gives the keyword, what the title gives, the Function, and perhaps an `end function`."""
    return either(
        keyword("fn") + title + _short_function,
        keyword("function") + title + _braced_function,
        _ended(keyword("function"), title + Built(_parameters + _statement_list, _function), "function"),
    )


anonymous_function <<= Built(_function_with(mark("")), lambda _, __, function, *___: function)
_declaration = Built(
    _function_with(Required(name, "the function's name", "write `fn name(a, b) { … }`")),
    lambda _, __, title, function, *___: tree.Declaration(title.span, title.name, function),
)

_jump = Built(keyword("break|continue|reject"), lambda _, word: tree.Jump(word.span, word.text))
_return = Built(
    mark(r"return\b") + pp.Opt(Lexeme("", same_line=True, is_kept=False) + optional_expression),
    lambda place, value=None: tree.Return(place.span, value),
)
_throw = Built(mark(r"throw\b") + expression, lambda place, value: tree.Throw(place.span, value))
_push = Built(
    mark(r"push\b") + Required(name, "a variable", "write `push #x NAMESPACE`") + namespace_name,
    lambda place, variable, namespace: tree.Push(place.span, variable, namespace.text),
)

# After `assert (a` it is not yet known whether the parenthesis holds both arguments or only starts the condition.
_message = Lexeme(",") + expression
_closer = Required(mark(r"\)"), "`)`", "write `assert(condition, 'message')`")
_assert_call = mark(r"\(") + expression + either(_message + _closer, _closer + operator_tail + pp.Opt(_message))
_assert = Built(mark(r"assert\b") + either(_assert_call, expression + pp.Opt(_message)), _assertion)

_statement <<= ByNextToken(
    {
        _DECLARING: _variables,
        rf"{NAME}|[(\['\"0-9]": _simple,
        r"\{": _braced,
        r"if\b": _if_statement,
        r"for\b": _for_loop,
        r"while\b": _while,
        r"do\b": _do_while,
        r"switch\b": _switch,
        r"try\b": _try,
        r"fn\b|function\b": _declaration,
        r"break\b|continue\b|reject\b": _jump,
        r"return\b": _return,
        r"throw\b": _throw,
        r"assert\b": _assert,
        r"push\b": _push,
        r"pull\b": _simple,
    }
)
_END_HELP = "nothing is open here; start a statement (a variable named like a keyword needs its `#`)"
_script = (Built(_statements, _block) + Required(Lexeme(r"\Z"), "a statement", _END_HELP)).parse_with_tabs()
_CONDITION_END = Required(Lexeme(r"\Z"), "an operator", "join conditions with `and` or `or`, and put text in quotes")
_lone_condition = (Built(expression, _unless_true) + _CONDITION_END).parse_with_tabs()
# Done now rather than on first use, which two threads might reach at once.
_script.streamline()

"""A program in the standard layout. Only the white space between tokens changes.

The printer walks the tree and the text together, and copies each token from the text. So it cannot lose one, and it
meets every comment in its place. A pattern, a path and a script are each one token.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress

import regex

from beryl_transpile.diagnostics import CompileError, Diagnostic, Source, Span
from beryl_transpile.formatting.lines import Block, Gap, Token, laid_out
from beryl_transpile.limits import deep_recursion
from beryl_transpile.syntax import lexical, tree
from beryl_transpile.syntax.patterns import words_of
from beryl_transpile.syntax.program import parse
from beryl_transpile.syntax.report import GaveUp, Report

_INDENT = 2
_CONTINUATION = 4
_BLANK_OR_COMMENT = regex.compile(lexical.BLANK_OR_COMMENT)
_WORD_OR_SIGN = regex.compile(r"(?s)[#$]?\w++|.")
_PATH_FOLLOWS = ("FILE", "IMPLEMENT", "LANGUAGE", "ACCENT", "DIGITSEPARATOR", "FROM")


@deep_recursion()
def formatted(source: Source, *, wraps_lists: bool = False) -> str:
    """Raises `CompileError` for a syntax error. With `wraps_lists`, a long ensemble is broken between its symbols."""
    tokens = _Printer(source, wraps_lists).tokens
    text = laid_out(tokens)
    if text != source.text and not _reads_as(text, tokens, wraps_lists):
        message = "in the standard layout this program would be read differently, so it is left as it is"
        help = 'write a pattern that starts with `//`, or a condition with a bracket, as a raw literal: `~"…"`'
        raise CompileError([Diagnostic("E602", message, Span(source, 0, 0), help)])
    return text


def _reads_as(text: str, tokens: list[Token], wraps_lists: bool) -> bool:
    try:
        return [token.text for token in _Printer(Source(text), wraps_lists).tokens] == [token.text for token in tokens]
    except CompileError:
        return False


class _Printer:
    """Each method starts with the gap before its first token already chosen."""

    def __init__(self, source: Source, wraps_lists: bool) -> None:
        report = Report()
        with suppress(GaveUp):
            program = parse(source, report)
        if errors := [found for found in report.diagnostics if found.severity == "error"]:
            raise CompileError(errors)
        self._doubtful_colons = {found.span.start for found in report.diagnostics if found.code == "W219"}
        self._source, self._wraps_lists = source, wraps_lists
        self._tests = {test.span.start: test for test in program.tests}
        self.tokens: list[Token] = []
        self._at = self._indent = 0
        self._gap: Gap | None = None
        self._program(program)

    # ---- Tokens and gaps

    def _next(self, past: int = 0) -> int:
        found = _BLANK_OR_COMMENT.match(self._source.text, self._at + past)
        return found.end() if found else self._at

    def _sees(self, text: str) -> bool:
        return self._source.text.startswith(text, self._next())

    def _copy(self, start: int, end: int, *, closes: bool = False) -> None:
        """Comments above a token that `closes` a block stand with what is in the block."""
        gap = self._gap or Gap(" ", self._indent + _CONTINUATION)
        token = Token(self._source.text[start:end], gap, comment_indent=gap.indent + _INDENT * closes)
        lines = ["".join(line.partition("//")[1:]).rstrip() for line in self._source.text[self._at : start].split("\n")]
        token.trailing = lines.pop(0) if self.tokens else ""
        # The last piece is the token's own line, unless the text ends there.
        for line in lines if start == len(self._source.text) else lines[:-1]:
            if line or (token.above[-1] if token.above else gap.keeps_blank_line):
                token.above.append(line)
        if token.above[-1:] == [""] and (closes or start == end):
            token.above.pop()
        self.tokens.append(token)
        self._at, self._gap = end, None

    def _span(self, span: Span) -> None:
        self._copy(span.start, span.end)

    def _sign(self, text: str, *, tight: bool = False, closes: bool = False) -> None:
        if tight:
            self._touch()
        start = self._next()
        assert self._source.text.startswith(text, start), text
        self._copy(start, start + len(text), closes=closes)

    def _sign_if_there(self, text: str, *, tight: bool = False) -> bool:
        if is_there := self._sees(text):
            self._sign(text, tight=tight)
        return is_there

    def _peek(self) -> str:
        found = _WORD_OR_SIGN.match(self._source.text, self._next())
        return found[0] if found else ""

    def _words_before(self, offset: int) -> None:
        while self._next() < offset:
            self._sign(self._peek())

    def _touch(self) -> None:
        self._gap = Gap("", self._indent + _CONTINUATION)

    def _fill(self) -> None:
        self._gap = Gap(" ", self._indent + _CONTINUATION, "fill")

    def _line(self, block: Block, flat: str = " ", *, deeper: int = 0, keeps_blank_line: bool = False) -> None:
        self._gap = Gap(flat, self._indent + deeper, block, keeps_blank_line)

    @contextmanager
    def _block(self, *, always_breaks: bool = False) -> Iterator[Block]:
        block = Block(len(self.tokens), always_breaks=always_breaks)
        yield block
        block.end = len(self.tokens)

    @contextmanager
    def _indented(self, by: int = _INDENT) -> Iterator[None]:
        self._indent += by
        yield
        self._indent -= by

    # ---- The top level

    def _program(self, program: tree.Program) -> None:
        members = program.main.members if isinstance(program.main, tree.Group) else ()
        statements: list[tree.Declaration | tree.Test | tree.Item] = [*program.declarations, *program.tests, *members]
        with self._block(always_breaks=True) as block:
            for statement in sorted(statements, key=lambda each: each.span.start):
                if statement.span.start < self._at:
                    continue  # A test between the links of a chain.
                self._line(block, keeps_blank_line=bool(self.tokens))
                if isinstance(statement, tree.Test):
                    self._test(statement)
                elif isinstance(statement, tree.Declaration):
                    self._declaration(statement)
                else:
                    self._main_member(statement, is_alone=len(members) == 1)
            self._line(block, keeps_blank_line=bool(self.tokens))
            self._copy(len(self._source.text), len(self._source.text))

    def _main_member(self, member: tree.Item, *, is_alone: bool) -> None:
        if not (is_alone and _is_chain(member)):
            return self._item(member)
        assert isinstance(member, tree.Group) and self._gap
        # The main chain has a line for each link, however short it is.
        first, self._gap = len(self.tokens), self._gap._replace(indent=_INDENT)
        with self._block(always_breaks=True) as block:
            self._links(member, block)
        self.tokens[first].comment_indent = 0

    def _declaration(self, declaration: tree.Declaration) -> None:
        if isinstance(declaration, tree.Include):
            self._words_before(self._next() + 1)
            self._span(declaration.target.span)
            return self._sign(";", tight=True)
        self._words_before(declaration.name.end)
        if isinstance(declaration.body, tree.Group):
            return self._body("{", declaration.body.members, "}")
        self._sign("=")
        self._formula(declaration.span.end)

    def _formula(self, end: int) -> None:
        previous, depth = "=", 0
        with self._block() as block:
            while self._next() < end:
                word = self._peek()
                is_call = word == "(" and previous in ("ANYLINE", "EVERYLINE")
                if is_call or word in (")", ",", ";") or previous in ("(", "!", "~"):
                    self._touch()
                elif word in ("AND", "OR", "&", "|") and not depth:
                    self._line(block, deeper=_CONTINUATION)
                elif depth and previous not in ("AND", "OR", "&", "|", "NOT", "AT", "LEAST"):
                    self._fill()
                self._sign(word)
                previous, depth = word, depth + (word == "(") - (word == ")")

    def _test(self, test: tree.Test) -> None:
        with self._block() as head:
            self._words_before(test.subject[0].span.start)
            self._copy(test.subject[0].span.start, test.subject[-1].span.end)
            self._line(head, deeper=_INDENT)
            self._sign(verb := self._peek())
            if verb == "GIVES":
                with self._indented():
                    self._variables(test.variables)
            if self._next() < test.span.end:
                self._sign(";", tight=True)

    def _variables(self, variables: Sequence[tuple[Span, Span | tuple[tree.Text, ...]]]) -> None:
        with self._block() as block:
            self._sign("{")
            for index, (name, value) in enumerate(variables):
                self._line(block, deeper=_INDENT, keeps_blank_line=index > 0)
                self._span(name)
                self._sign("=")
                first, last = (value, value) if isinstance(value, Span) else (value[0].span, value[-1].span)
                self._copy(first.start, last.end)
                self._sign_if_there(";", tight=True)
            self._line(block, " " * bool(variables))
            self._sign("}", closes=True)

    # ---- Groups

    def _item(self, item: tree.Item) -> None:
        if isinstance(item, tree.Instruction):
            return self._instruction(item)
        assert isinstance(item, tree.Group)
        if item.opener == "&":
            # Beside other members, its later links are indented.
            with self._block() as block:
                self._item(item.members[0])
                with self._indented():
                    self._further_links(item, block)
        elif item.opener == "(":
            with self._block() as block:
                self._sign("(")
                with self._indented():
                    self._gap = Gap(" ", self._indent)
                    self._members(item.members, block)
                self._line(block)
                self._sign(")", closes=True)
        else:
            if item.at_least:
                self._words_before(item.at_least.end)
            self._body(item.opener, item.members, "}" if item.opener == "{" else "))")

    def _body(self, opener: str, members: Sequence[tree.Item], closer: str, condition: tree.Term | None = None) -> None:
        with self._block(always_breaks=len(members) > 1) as block:
            self._sign(opener)
            if condition is not None:
                self._condition(condition, members[0].span.start if members else None)
            with self._indented():
                if len(members) == 1 and isinstance(chain := members[0], tree.Group) and _is_chain(chain):
                    self._line(block, deeper=_INDENT)
                    self._links(chain, block)
                elif members:
                    self._line(block)
                    self._members(members, block)
            self._line(block)
            self._sign(closer, closes=True)

    def _members(self, members: Sequence[tree.Item], block: Block) -> None:
        for index, member in enumerate(members):
            if index:
                self._line(block, "  ", keeps_blank_line=True)
            self._item(member)

    def _links(self, chain: tree.Group, block: Block) -> None:
        """The links stand in one column, with each `&` to the left of it."""
        with self._indented():
            self._item(chain.members[0])
        self._further_links(chain, block)

    def _further_links(self, chain: tree.Group, block: Block) -> None:
        for link in chain.members[1:]:
            self._tests_between_links(block)
            self._line(block, keeps_blank_line=True)
            self._sign("&")
            with self._indented():
                self._gap = Gap(" ", self._indent)
                if self._tests_between_links(block):
                    self._line(block, keeps_blank_line=True)
                self._item(link)

    def _tests_between_links(self, block: Block) -> bool:
        before = self._at
        while test := self._tests.get(self._next()):
            block.always_breaks = True
            self._line(block, keeps_blank_line=True)
            self._test(test)
        return self._at > before

    # ---- Instructions

    def _instruction(self, instruction: tree.Instruction) -> None:
        if instruction.reference:
            self._span(instruction.reference)
            self._sign(":")
        self._sign(self._peek())
        self._commands(instruction.commands)
        self._sign(":")
        self._pattern(instruction.pattern)
        for capture in instruction.captures:
            self._span(capture)
        # A colon that may have been meant as text stays where it is, and so keeps its warning.
        if self._next() in self._doubtful_colons:
            self._touch()
            self._copy(self._at, self._next(past=len(":")))
            self._touch()
        else:
            self._gap = Gap(" ", self._indent + _CONTINUATION, "aside") if instruction.script else None
            self._sign_if_there(":")
        if script := instruction.script:
            self._text(Span(self._source, script.start - len("||"), script.end + len("||")))
        self._sign(";;", tight=instruction.script is not None)

    def _commands(self, commands: Sequence[tree.Command]) -> None:
        waiting = list(reversed(commands))
        while self._sign_if_there("{"):
            self._touch()
            while waiting and waiting[-1].span.start == self._next():
                self._command(waiting.pop())
                self._sign_if_there(";", tight=True)
            self._sign("}", tight=True)

    def _command(self, command: tree.Command) -> None:
        for index, word in enumerate(command.words):
            if index and command.words[index - 1].span.text in _PATH_FOLLOWS and word.span.text != "FILE":
                # A path may hold spaces.
                return self._copy(word.span.start, command.span.end)
            self._span(word.span)
        if command.repeat:
            self._counts(command.repeat, command.counter)

    def _counts(self, repeat: tree.Repeat, counter: Span | None) -> None:
        if repeat.sign == "(":
            self._sign("(")
            self._touch()
        for amount in repeat.amounts:
            self._span(amount)
        if repeat.sign:
            self._sign(repeat.sign.replace("(", ")"), tight=True)
        if counter:
            self._sign("[")
            self._span(counter)
            self._sign("]")

    def _pattern(self, pattern: tree.Text | tree.Bracket | tree.Encore | tree.Enquiry) -> None:
        if isinstance(pattern, tree.Encore):
            is_braced = not regex.match(r"\{\{(?!\{)", self._source.text, pos=self._next())
            if is_braced:
                self._sign("{")
            self._sign("{{")
            self._sign("REPEAT")
            self._counts(pattern.repeat, pattern.counter)
            self._sign_if_there(";", tight=True)
            self._sign("}}")
            self._body("{{", _members_of(pattern.body), "}}")
            if is_braced:
                self._sign("}")
        elif isinstance(pattern, tree.Enquiry):
            self._branches(pattern.blocks)
        elif isinstance(pattern, tree.Bracket) and self._wraps_lists and '~"' not in pattern.span.text:
            for index, symbol in enumerate(words_of(pattern.span)):
                if index:
                    self._fill()
                self._span(symbol)
        else:
            self._text(pattern.span)

    def _text(self, span: Span) -> None:
        """A long text that starts a line goes on doing so, since its own lines may be aligned with its start."""
        if "\n" in self._source.text[self._at : span.start]:
            self._fill()
            if "\n" in span.text:
                self._line(Block(0, always_breaks=True), deeper=_CONTINUATION)
        self._span(span)

    def _branches(self, branches: Sequence[tree.Block]) -> None:
        if len(branches) == 1:
            return self._body("{{", _members_of(branches[0].body), "}}", branches[0].condition)
        with self._block() as block, self._indented():
            block.first -= 1  # The `:`, so that a comment after it breaks the block.
            for branch in branches:
                self._line(block)
                self._body("{{", _members_of(branch.body), "}}", branch.condition)

    def _condition(self, condition: tree.Term, body_start: int | None) -> None:
        texts, depth, previous = list(_texts_in(condition))[::-1], 0, ""
        while self._next() != body_start and (depth or not self._sees("}}")):
            word = self._peek()
            if word in (";", "]") or previous == "[":
                self._touch()
            self._sign(word)
            previous, depth = word, depth + (word in ("(", "{")) - (word in (")", "}"))
            if word in ("LOOKFORWARD", "LOOKBACKWARD", "BY"):
                self._span(text := texts.pop())
                if self._source.text.startswith("[", text.end):
                    self._touch()


def _is_chain(item: tree.Item) -> bool:
    return isinstance(item, tree.Group) and item.opener == "&"


def _members_of(body: tree.Item | None) -> Sequence[tree.Item]:
    return body.members if isinstance(body, tree.Group) else ()


def _texts_in(condition: tree.Term) -> Iterator[Span]:
    if isinstance(condition, tree.Nearby):
        yield condition.text.span
    elif isinstance(condition, tree.Noted):
        yield from _texts_in(condition.condition)
    elif isinstance(condition, tree.Logic):
        for operand in condition.operands:
            yield from _texts_in(operand)

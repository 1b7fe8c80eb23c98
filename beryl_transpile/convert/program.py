"""A regex as a Beryl program with the same status, span and named captures."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import groupby

from beryl_transpile.check.model import Embedded
from beryl_transpile.convert import assertions, spelling
from beryl_transpile.convert.definitions import with_definitions
from beryl_transpile.convert.embedded import Fragments, standalone
from beryl_transpile.convert.layout import on_one_line, program_text
from beryl_transpile.convert.longest import longest_first
from beryl_transpile.convert.outline import (
    NOTHING,
    Chain,
    Choice,
    Instruction,
    Item,
    chain,
    enquiry,
    is_negation,
    repetition,
)
from beryl_transpile.convert.variables import Variables
from beryl_transpile.convert.words import word_list
from beryl_transpile.diagnostics import CompileError, Diagnostic
from beryl_transpile.limits import MAX_EDITS, MAX_NESTING, deep_recursion
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.emptiness import Emptiness, is_always_possible
from beryl_transpile.rx.measures import items_of, kinds_in
from beryl_transpile.rx.parse.captures import groups
from beryl_transpile.rx.parse.catalog import DIALECTS
from beryl_transpile.rx.parse.cursor import Problem
from beryl_transpile.rx.parse.parser import read_embedded
from beryl_transpile.rx.parse.readers import places

# A level of the regex can take three of Beryl's.
_DEEPEST = MAX_NESTING // 3 - 2
_KEEP_TIGHT = replace(NOTHING, comment="in a chain, the above matches as in a regex")


@deep_recursion()
def from_regex(pattern: str, *, dialect: str = "regex") -> str:
    """Raises ValueError for an unknown dialect, and CompileError for a problem in the pattern."""
    if not isinstance(pattern, str):
        raise TypeError(f"a pattern is a str, not {type(pattern).__name__}")
    if dialect.lower() not in DIALECTS:
        raise ValueError(f"unknown dialect {dialect!r}: choose from {', '.join(DIALECTS)}")
    whole = standalone(pattern, DIALECTS[dialect.lower()].name.lower())
    return program_text(*with_definitions(outline_of(whole, {})))


def outline_of(whole: Embedded, special_groups: Mapping[str, Callable[[Item], Item]]) -> Item:
    """Each of the `special_groups` sets no variable, but becomes what its function makes of its body."""
    reading = read_embedded(whole)
    try:
        return _tight(_Translator(reading.node, Fragments(whole, reading), special_groups).whole())
    except _Unsayable:
        message = "this pattern has to stay a regex, and holds a character that a program cannot"
        help = "write each control character in it as an escape"
        raise CompileError([Diagnostic(Problem.UNSUPPORTED.value, message, whole.span, help)]) from None


def _tight(item: Item) -> Item:
    """Outside a chain an OR, an EN and a negation look anywhere in the subject, and an ER allows gaps."""
    if isinstance(item, Chain) or (isinstance(item, Instruction) and item.body is None):
        return item
    if isinstance(item, Instruction) and item.type == "ER" and not is_negation(item):
        return replace(item, commands=("CONTIGUOUS", *item.commands))
    return chain(item, _KEEP_TIGHT)


class _Unsayable(Exception):
    """Neither Beryl nor a leaf can say this part alone, so what encloses it has to become a leaf."""


class _Translator:
    def __init__(
        self, root: rx.Node, fragments: Fragments, special_groups: Mapping[str, Callable[[Item], Item]]
    ) -> None:
        self._root, self._fragments, self._special_groups = root, fragments, special_groups
        self._emptiness, self._variables = Emptiness(root), Variables(root)
        self._observed = set(self._variables.names)
        self._lookarounds = assertions.Lookarounds(self._emptiness, self._item)
        self._depth = 0
        self._kept: list[rx.Node] = []

    def whole(self) -> Item:
        """A leaf that takes in a group or a backreference must take in its partners too, so we go round again."""
        while True:
            self._kept.clear()
            item = self._item(self._root)
            if not self._variables.bind(rx.Seq(tuple(self._kept))):
                return item

    def _item(self, node: rx.Node) -> Item:
        is_open = isinstance(node, rx.Seq) or (isinstance(node, rx.Group) and node.name not in self._variables.bound)
        self._depth += 1
        try:
            may_be_native = self._depth <= _DEEPEST and (is_open or not self._variables.bound_in(node))
            native = self._native(node) if may_be_native else None
        except _Unsayable:
            native = None
        finally:
            self._depth -= 1
        return native or self._leaf([node])

    def _leaf(self, run: Sequence[rx.Node]) -> Item:
        if not (leaf := self._fragments.leaf(run)):
            raise _Unsayable
        self._kept += run
        return leaf

    def _native(self, node: rx.Node) -> Item | None:
        match node:
            case rx.Text():
                return _phrase(node.text, node.caseless)
            case rx.Fuzzy():
                return self._fuzzy(node)
            case rx.Chars():
                if node == rx.ANY:
                    return assertions.ANY_CHARACTER
                return self._for_its_ranges(node, spelling.lists_a_range(node.set)) or spelling.ensemble(node.set)
            case rx.Seq():
                return self._sequence(node) if node.items else assertions.EMPTY_TEXT
            case rx.Alt():
                return self._choice(node.options)
            case rx.Loop():
                return self._loop(node)
            case rx.Atomic():
                return self._loop(node.body if isinstance(node.body, rx.Loop) else rx.Loop(node.body, 1, 1), "ATOMIC")
            case rx.Group():
                return self._group(node)
            case rx.Backref():
                return _text_instruction(f"#{self._variables.names[node.name]}", node.caseless)
            case rx.Look():
                known = assertions.IDIOMS.get(node) or self._for_its_ranges(node, assertions.lists_a_range(node))
                return known or self._lookarounds.native(node, self._observed)
            case rx.Longest():
                ordered = longest_first(node.body)
                return None if ordered is None else self._item(ordered)
        return assertions.IDIOMS.get(node)

    def _for_its_ranges(self, node: rx.Node, would_list_one: bool) -> Item | None:
        """The author's own text is clearer than each member of a range that Beryl cannot write as one."""
        return self._fragments.leaf([node]) if would_list_one else None

    def _sequence(self, node: rx.Seq) -> Item:
        linked, listed = chain(*self._links(node.items)), word_list(node, self._observed)
        return listed if listed and len(on_one_line(listed)) < len(on_one_line(linked)) else linked

    def _links(self, items: Sequence[rx.Node]) -> list[Item]:
        links: list[Item] = []
        previous: Sequence[rx.Node] = ()
        for run, equals in groupby(self._variables.runs(items)):
            times = len(list(equals))
            if (*previous, *run) == (places.LINE_START, places.NOT_AFTER_LAST_LINE):
                links[-1] = assertions.PCRE_LINE_START
            elif len(run) > 1:
                links.append(self._leaf(run))
            elif isinstance(run[0], rx.Chars):
                links.append(self._item(rx.loop(run[0], times, times)))
            else:
                links += [self._item(run[0])] * times
            previous = run
        return links

    def _choice(self, options: Sequence[rx.Node]) -> Item | None:
        if not options:
            return assertions.NEVER
        solid = [option for option in options if not self._emptiness.is_possible(option)]
        if len(solid) == len(options) - 1 and rx.EMPTY in (options[0], options[-1]):
            return self._loop(rx.Loop(rx.alt(*solid), 0, 1, lazy=options[0] == rx.EMPTY))
        return word_list(rx.Alt(tuple(options)), self._observed) or Choice(tuple(map(self._item, options)))

    def _loop(self, loop: rx.Loop, *commands: str) -> Item | None:
        body, least, most = loop.body, loop.least, loop.most
        if self._emptiness.is_possible(body):
            if (least, most) == (0, 1) and not commands:
                options = (self._item(body), assertions.EMPTY_TEXT)
                return Choice(options[::-1] if loop.lazy else options)
            if not self._can_skip_empty_repetitions(loop):
                return None
            least = 0
        if body == rx.ANY and not commands and not least:
            if most is None:
                return Instruction("EV", "*", ("SHORTEST" if loop.lazy else "LONGEST",))
            if most == 1 and not loop.lazy:
                return assertions.OPTIONAL_CHARACTER
        repeated = assertions.OPTIONAL_CHARACTER if body == rx.ANY else self._item(body)
        return repetition(repeated, least, most, *["SHORTEST"] * loop.lazy, *commands)

    def _can_skip_empty_repetitions(self, loop: rx.Loop) -> bool:
        """They capture nothing, are never needed to reach the count, and are tried no sooner than stopping is."""
        if groups(loop.body) & self._observed or not self._emptiness.comes_last(loop.body):
            return False
        return not loop.least or (is_always_possible(loop.body) and not loop.lazy)

    def _group(self, group: rx.Group) -> Item:
        item, name = self._item(group.body), self._variables.names.get(group.name)
        if name and name in self._special_groups:
            return self._special_groups[name](item)
        if name is None or (isinstance(item, Instruction) and name in item.captures):
            return item
        if not isinstance(item, Instruction):
            # Only an instruction takes a capture.
            item = enquiry("TRUE", item) if self._emptiness.is_possible(group.body) else repetition(item, 1, 1)
        return replace(item, captures=(*item.captures, name))

    def _fuzzy(self, node: rx.Fuzzy) -> Item | None:
        """A FUZZY that searches passes over some starts. Under an ER it is pinned, and tries each as a regex does."""
        command = f"FUZZY {node.edits}" + " TRANSPOSE" * node.transpose
        phrase = _phrase(node.word, node.caseless, command) if node.edits <= MAX_EDITS else None
        opening = items_of(self._root)[0]
        may_search = rx.Fuzzy in kinds_in(opening) or self._emptiness.is_possible(opening)
        return repetition(phrase, 1, 1) if phrase and may_search else phrase


def _phrase(text: str, caseless: bool, *commands: str) -> Instruction | None:
    return _text_instruction(spelling.phrase(text), caseless, *commands) if spelling.is_writable(text) else None


def _text_instruction(pattern: str, caseless: bool, *commands: str) -> Instruction:
    commands = (*[spelling.IGNORE_CASE] * caseless, *commands)
    return Instruction("EQ" if commands else "EX", pattern, commands)

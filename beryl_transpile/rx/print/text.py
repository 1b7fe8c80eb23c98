"""Regex IR to the text that one engine reads.

Seq(Loop(Chars(0-9), 1, 3), Text("."))      [0-9]{1,3}\\.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from typing import get_args

from beryl_transpile.caching import kept_for_each
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.charset import ANY_CHAR, ASCII_WORD
from beryl_transpile.rx.measures import characters_of, items_of, kinds_in, width, written_size
from beryl_transpile.rx.print.characters import class_text, literal_text
from beryl_transpile.rx.regex_bugs import merged_negations

# The letters that `regex`, and not Unicode, pairs with a Turkish one.
_TURKISH_PAIRS = "iI\u0130\u0131"
_FEWEST_NODES_KEPT = 40
_VISITORS = {kind: f"visit_{kind.__name__.lower()}" for kind in get_args(rx.Node)}


def regex_text(node: rx.Node, flavor: str = "regex") -> str:
    """The text to run with "regex", the "automaton", or "re" where `optimise.engines` allows that."""
    writer = RegexWriter(node, flavor)
    text = writer.whole(node)
    flags = "a" * writer.has_ascii_boundary + "s" * writer.has_dot
    return f"(?{flags}){text}" if flags else text


class RegexWriter:
    """Writes for Python's two engines. It spells out whatever they read differently, from each other or from us."""

    def __init__(self, root: rx.Node, flavor: str) -> None:
        self.flavor = flavor
        self.has_dot = self.has_ascii_boundary = False
        nodes = rx.walk(root) if kinds_in(root) & {rx.Backref, rx.IfSet} else ()
        self.referenced = {node.name for node in nodes if isinstance(node, rx.Backref | rx.IfSet)}
        # Under a timeout, `regex` runs what was written for `re`.
        self.doubled = merged_negations(root) if flavor in ("regex", "re") else set()

    def whole(self, node: rx.Node) -> str:
        if self.flavor != "regex" or not isinstance(node, rx.Seq | rx.Text | rx.Group):
            return self.alternatives(node)
        if isinstance(node, rx.Group):
            return self.group(node, self.whole)
        # Only here, with nothing optional before it, does `regex` apply `(?i)` to no more than it is told.
        pieces, is_reached = [], True
        for index, item in enumerate(items_of(node)):
            if isinstance(item, rx.Text) and item.caseless and is_reached:
                pieces.append(self.flagged_caseless(item))
            else:
                pieces.append(self.whole(item) if index == 0 and isinstance(item, rx.Group) else self.term(item))
            is_reached = width(item).least > 0 or (is_reached and width(item).most == 0)
        return "".join(pieces)

    def flagged_caseless(self, node: rx.Text) -> str:
        if any(char in node.text for char in _TURKISH_PAIRS[2:]) or len(node.text) > 100:
            return self.term(node)
        self.has_dot |= any(char in node.text[:-1] for char in "iI")
        dotted = [len(node.text) - index - 1 for index, char in enumerate(node.text) if char in "iI"]
        checks = "".join(f"(?<=[Ii]{f'.{{{later}}}' if later else ''})" for later in dotted)
        return f"(?i:{literal_text(node.text, self.flavor)}){checks}"

    def alternatives(self, node: rx.Node) -> str:
        if not (isinstance(node, rx.Alt) and node.options):
            return self.term(node)
        if type(self) is not RegexWriter or self.referenced or self.doubled or written_size(node) < _FEWEST_NODES_KEPT:
            return "|".join(map(self.term, node.options))
        text, writer = _options_text(node, self.flavor)
        self.has_dot |= writer.has_dot
        self.has_ascii_boundary |= writer.has_ascii_boundary
        return text

    def term(self, node: rx.Node) -> str:
        """Text that can stand beside other terms."""
        text: str = getattr(self, _VISITORS[type(node)])(node)
        return text

    def atom(self, node: rx.Node) -> str:
        """Text that a quantifier can follow."""
        while isinstance(node, rx.Gap) or (isinstance(node, rx.Group) and self.is_dropped(node)):
            node = node.body
        if rx.single_char(node) is not None or isinstance(node, rx.Group):
            return self.term(node)
        return f"(?:{self.alternatives(node)})"

    def visit_text(self, node: rx.Text) -> str:
        if not node.caseless:
            return literal_text(node.text, self.flavor)
        return "".join([_in_any_case(char, self.flavor) for char in node.text])

    def visit_chars(self, node: rx.Chars) -> str:
        if node.set in self.doubled:
            return f"[^{class_text(node.set, self.flavor)[2:-1] * 2}]"
        self.has_dot |= node.set == ANY_CHAR
        return "." if node.set == ANY_CHAR else class_text(node.set, self.flavor)

    def visit_seq(self, node: rx.Seq) -> str:
        return "".join(map(self.term, node.items))

    def visit_alt(self, node: rx.Alt) -> str:
        return f"(?:{self.alternatives(node)})" if node.options else "(?!)"

    def visit_loop(self, node: rx.Loop) -> str:
        least, most = node.least, "" if node.most is None else node.most
        short = {(0, ""): "*", (1, ""): "+", (0, 1): "?"}.get((least, most))
        return (
            self.atom(node.body)
            + (short or (f"{{{least}}}" if least == most else f"{{{least},{most}}}"))
            + "?" * node.lazy
        )

    def visit_atomic(self, node: rx.Atomic) -> str:
        loop = node.body
        if isinstance(loop, rx.Loop) and not loop.lazy and (loop.least <= 1 or rx.atomic(loop.body) is loop.body):
            return f"{self.visit_loop(loop)}+"
        return f"(?>{self.alternatives(node.body)})"

    def visit_look(self, node: rx.Look) -> str:
        return f"(?{'<' * node.behind}{'!' if node.negated else '='}{self.alternatives(node.body)})"

    def visit_edge(self, node: rx.Edge) -> str:
        return r"\A" if node.side == "start" else r"\Z"

    def visit_boundary(self, node: rx.Boundary) -> str:
        if self.flavor in ("re", "automaton") and node.word == ASCII_WORD:
            self.has_ascii_boundary = True
            # Before Python 3.14, `re` finds no `\B` in an empty subject.
            return r"(?!\b)" if node.negated else r"\b"
        return boundary_text(class_text(node.word, self.flavor), node.negated)

    def is_dropped(self, node: rx.Group) -> bool:
        return node.name.isdigit() and node.name not in self.referenced

    def visit_group(self, node: rx.Group) -> str:
        return self.group(node, self.alternatives)

    def group(self, node: rx.Group, write: Callable[[rx.Node], str]) -> str:
        if self.is_dropped(node):
            return self.term(node.body)
        return f"(?P<{_group_name(node.name)}>{write(node.body)})" if node.name else f"({write(node.body)})"

    def visit_backref(self, node: rx.Backref) -> str:
        reference = f"(?P={_group_name(node.name)})"
        return f"(?i:{reference})" if node.caseless else reference

    def visit_ifset(self, node: rx.IfSet) -> str:
        return f"(?({_group_name(node.name)}){self.term(node.yes)}|{self.term(node.no)})"

    def visit_gap(self, node: rx.Gap) -> str:
        return self.term(node.body)

    def visit_keep(self, node: rx.Keep) -> str:
        return r"\K"


@kept_for_each
def _options_text(node: rx.Alt, flavor: str) -> tuple[str, RegexWriter]:
    """Kept, since a definition or a word list stands in many regexes."""
    writer = RegexWriter(rx.EMPTY, flavor)
    return "|".join(map(writer.term, node.options)), writer


@lru_cache(maxsize=4096)
def _in_any_case(char: str, flavor: str) -> str:
    return class_text(characters_of(rx.Text(char, caseless=True), char), flavor)


def _group_name(name: str) -> str:
    return f"_{name}" if name.isdigit() else name


def boundary_text(word: str, negated: bool) -> str:
    after_word, after_other = ("=", "!") if negated else ("!", "=")
    return f"(?:(?<={word})(?{after_word}{word})|(?<!{word})(?{after_other}{word}))"

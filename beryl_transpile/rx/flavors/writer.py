"""A regex that has been fitted to a flavour, as the text that a person would write for it."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable

from beryl_transpile.check import model
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.charset import ANY_CHAR, CharSet
from beryl_transpile.rx.flavors.case import is_folded_alike, suits_flag, takes_flag, under_flag
from beryl_transpile.rx.flavors.catalog import JS, PCRE2, POSTGRES, PYTHON, RE2, REGEX, RUST, Flavor
from beryl_transpile.rx.flavors.faults import misleads_rust
from beryl_transpile.rx.flavors.groups import group_numbers
from beryl_transpile.rx.flavors.lookarounds import is_native
from beryl_transpile.rx.flavors.neighbours import CRLF_LINE_END, CRLF_LINE_START
from beryl_transpile.rx.marks import source_of
from beryl_transpile.rx.measures import characters_of, width
from beryl_transpile.rx.parse.readers import places
from beryl_transpile.rx.print.characters import SURROGATES, literal_text, printed_class
from beryl_transpile.rx.print.layout import marked
from beryl_transpile.rx.print.text import RegexWriter
from beryl_transpile.rx.references import group_names

# Stands after `\1` until it is known whether a digit follows. A user's control characters are always escaped.
_END_OF_NUMBER = "\x04"
# From here on, JavaScript without the `u` flag sees two characters.
_FIRST_PAIR = "\U00010000"
_MOST_NUMBERED_REFERENCES = 99


class FlavorWriter(RegexWriter):
    """With `spaced`, the text is for `(?x)`. Raises `NoRegex`."""

    def __init__(self, root: rx.Node, engine: Flavor, *, spaced: bool) -> None:
        super().__init__(root, engine.name)
        self.engine, self.spaced = engine, spaced
        self.ignores_case = takes_flag(root, engine)
        self.numbers = group_numbers(root, engine)
        self.opened = 0
        self.closed: set[str] = set()
        self.sources: list[model.Instruction] = []
        self.subroutines: dict[str, rx.Node] = {}

    @property
    def flags(self) -> str:
        letters = "i" * self.ignores_case + "s" * (self.has_dot and self.engine is not POSTGRES) + "x" * self.spaced
        return letters and f"(?{letters})"

    def whole(self, node: rx.Node) -> str:
        return re.sub(f"{_END_OF_NUMBER}(?=[0-9])", "(?:)", self.alternatives(node)).replace(_END_OF_NUMBER, "")

    def alternatives(self, node: rx.Node) -> str:
        if isinstance(node, rx.Mark):
            return self.visit_mark(node, self.alternatives)
        if self.engine is RUST and isinstance(node, rx.Alt) and misleads_rust(node):
            return f"{super().alternatives(node)}|{self.term(rx.FAIL)}"
        return self.term(node) if self._resets_numbers(node) else super().alternatives(node)

    def atom(self, node: rx.Node) -> str:
        if isinstance(node, rx.Mark):
            return self.visit_mark(node, self.atom)
        if self.engine is JS and isinstance(node, rx.Text) and not node.caseless and node.text >= _FIRST_PAIR:
            return f"(?:{self.term(node)})"
        is_enclosed = isinstance(node, rx.Atomic) and not self._is_possessive(node)
        if is_enclosed or isinstance(node, rx.Backref) or self._resets_numbers(node):
            return self.term(node)
        return super().atom(node)

    def visit_mark(self, node: rx.Mark, write: Callable[[rx.Node], str] | None = None) -> str:
        if isinstance(node.part, str):
            self.subroutines.setdefault(node.part, node.body)
            return f"(?&{node.part})"
        source, write = source_of(node), write or self.term
        if source is None or not self.spaced:
            return write(node.body)
        self.sources.append(source)
        return marked(write(node.body))

    def visit_text(self, node: rx.Text) -> str:
        if self.engine in (PCRE2, RE2, RUST) and any(char in SURROGATES for char in node.text):
            raise self.engine.lacks("a lone surrogate")
        if not node.caseless:
            return self._literal(node.text)
        is_scoped = self.engine.case_flag == "scoped" and len(node.text) > 1 and suits_flag(node, self.engine)
        has_flag = self.ignores_case or is_scoped
        text = "".join(
            self._literal(char) if has_flag and is_folded_alike(char) else self._class(characters_of(node, char))
            for char in node.text
        )
        return f"(?i:{text})" if has_flag and not self.ignores_case else text

    def _literal(self, text: str) -> str:
        written = literal_text(text, self.flavor)
        return written.replace(" ", "[ ]").replace("#", r"\#") if self.spaced else written

    def _class(self, members: CharSet) -> str:
        return self._literal(next(iter(members))) if len(members) == 1 else printed_class(members, self.flavor)

    def visit_chars(self, node: rx.Chars) -> str:
        if node.set == ANY_CHAR or node.set in self.doubled:
            return r"[\s\S]" if self.engine is JS else super().visit_chars(node)
        if self.engine in (PCRE2, RUST) and (node.set <= SURROGATES or ~node.set <= SURROGATES):
            return self.term(rx.FAIL if node.set <= SURROGATES else rx.ANY)
        return self._class(under_flag(node.set) if self.ignores_case else node.set)

    def visit_seq(self, node: rx.Seq) -> str:
        items, written = list(reversed(node.items)), []
        while items:
            if self.engine is PCRE2 and items[-2:] == [places.NOT_AFTER_LAST_LINE, places.LINE_START]:
                del items[-2:]
                written.append("(?m:^)")
            elif items[-1] == places.NOT_AFTER_LAST_LINE and any(width(item).least for item in items):
                items.pop()
            else:
                written.append(self.term(items.pop()))
        return "".join(written)

    def _resets_numbers(self, node: rx.Node) -> bool:
        if self.engine.shared_names != "branches" or not isinstance(node, rx.Alt):
            return False
        return max(Counter(name for option in node.options for name in group_names(option)).values(), default=0) > 1

    def visit_alt(self, node: rx.Alt) -> str:
        if not node.options and self.engine.lookbehind is None:
            return r"[^\s\S]"
        if not self._resets_numbers(node):
            return super().visit_alt(node)
        before, most, options = self.opened, 0, []
        for option in node.options:
            self.opened = before
            options.append(self.term(option))
            most = max(most, self.opened)
        self.opened = most
        return f"(?|{'|'.join(options)})"

    def _is_possessive(self, node: rx.Atomic) -> bool:
        """Only over one character: engines have had faults in their possessive loops over groups."""
        loop = node.body
        return isinstance(loop, rx.Loop) and not loop.lazy and rx.single_char(_unmarked(loop.body)) is not None

    def visit_atomic(self, node: rx.Atomic) -> str:
        if isinstance(node.body, rx.Loop) and self._is_possessive(node):
            return f"{self.visit_loop(node.body)}+"
        return f"(?>{self.alternatives(node.body)})"

    def visit_look(self, node: rx.Look) -> str:
        if node == places.LAST_LINE_END and self.engine in (PCRE2, REGEX, PYTHON):
            return "$"
        if self.engine is RUST and node in (CRLF_LINE_START, CRLF_LINE_END):
            return "(?Rm:^)" if node == CRLF_LINE_START else "(?Rm:$)"
        if node == places.LINE_END and self.engine not in (JS, POSTGRES):
            return "(?m:$)"
        if node == places.LINE_START and self.engine not in (JS, PCRE2, POSTGRES):
            return "(?m:^)"
        if self.engine.lookbehind is None:
            raise self.engine.lacks("looking behind" if node.behind else "looking ahead")
        return super().visit_look(node)

    def visit_edge(self, node: rx.Edge) -> str:
        return self.engine.start if node.side == "start" else self.engine.end

    def visit_boundary(self, node: rx.Boundary) -> str:
        if is_native(node, self.engine):
            return r"\B" if node.negated else r"(?-u:\b)" if self.engine is RUST else r"\b"
        if self.engine.lookbehind is None:
            raise self.engine.lacks("this word boundary")
        word = rx.chars(node.word)
        sides = (
            rx.seq(rx.look(word, behind=True, negated=outside), rx.look(word, negated=outside == node.negated))
            for outside in (False, True)
        )
        return self.term(rx.alt(*sides))

    def is_dropped(self, node: rx.Group) -> bool:
        return False

    def visit_group(self, node: rx.Group) -> str:
        number = self.numbers[node.name]
        if number <= self.opened and self.engine.shared_names != "anywhere":
            raise self.engine.lacks(f"the capture %{node.name} in more than one place")
        # In a branch reset a name must have one number, so the groups of other branches are counted off.
        passed = "(){0}" * (number - self.opened - 1)
        self.opened = max(number, self.opened)
        opening = "(" if node.name.isdigit() else self.engine.named_group.format(node.name)
        body = self.alternatives(node.body)
        self.closed.add(node.name)
        return f"{passed}{opening}{body})"

    def _target(self, name: str) -> str:
        if name not in self.closed and self.engine is not PCRE2:
            raise self.engine.lacks("a reference that comes before the end of its group")
        if name.isdigit() and self.numbers[name] > _MOST_NUMBERED_REFERENCES and self.engine in (PYTHON, REGEX):
            raise self.engine.lacks(f"a reference past group {_MOST_NUMBERED_REFERENCES}")
        return str(self.numbers[name]) if name.isdigit() else name

    def visit_backref(self, node: rx.Backref) -> str:
        if self.engine.lookbehind is None:
            raise self.engine.lacks("a backreference")
        if node.caseless and self.engine is not PCRE2:
            raise self.engine.lacks("a backreference under simple case folding")
        target = self._target(node.name)
        if not target.isdigit():
            text = self.engine.named_reference.format(target)
        else:
            text = f"\\g{{{target}}}" if self.engine is PCRE2 and len(target) > 1 else f"\\{target}{_END_OF_NUMBER}"
        return f"(?i:{text})" if node.caseless and not self.ignores_case else text

    def visit_ifset(self, node: rx.IfSet) -> str:
        if not self.engine.conditionals:
            raise self.engine.lacks("a conditional group")
        target = self._target(node.name)
        condition = f"<{target}>" if self.engine is PCRE2 and not target.isdigit() else target
        yes, no = self.term(node.yes), self.term(node.no)
        return f"(?({condition}){yes}{no and '|'}{no})"


def _unmarked(node: rx.Node) -> rx.Node:
    return _unmarked(node.body) if isinstance(node, rx.Mark) else node

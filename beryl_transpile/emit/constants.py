r"""A definition's regex as a named constant, which stands wherever a printed regex holds that text.

    DEFINE pair { EM : octet ;; & EX : . ;; & EM : octet ;; }        PAIR = rf"{OCTET}\.{OCTET}"

Only equal text is replaced, so each regex is the same string as it would be without them.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from beryl_transpile.check import model
from beryl_transpile.check.definitions import is_standard
from beryl_transpile.check.widths import embeds
from beryl_transpile.emit.bundler.index import homes, imports
from beryl_transpile.emit.layout import INDENT, statement_lines
from beryl_transpile.emit.names import Namespace
from beryl_transpile.emit.python_text import FIELD, FIELD_END, identifier, regex_string
from beryl_transpile.emit.sources import Sources
from beryl_transpile.fuse.fuser import Fuser
from beryl_transpile.fuse.pieces import Site
from beryl_transpile.optimise.capture_layout import capture_layout_of
from beryl_transpile.plan import nodes as plan
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.guards import NoRegex
from beryl_transpile.rx.measures import kinds_in
from beryl_transpile.rx.print.characters import class_text
from beryl_transpile.rx.print.text import RegexWriter
from beryl_transpile.rx.words import word_characters

# A shorter text can turn up by chance in a regex that does not use the definition.
_SHORTEST_UNASKED = 20
_WORD_CLASS = "_WORD"
_TOKEN = (
    r"\\(?:[pP]\{[^}]*\}|x..|u.{4}|U.{8}|[^pPxuU])",  # an escape
    r"\[(?:\\.|[^]\\])*\]|\{[0-9,]+\}",  # a class or a count
    r"\(\?(?:P<\w+>|P=\w+\)|i?:|>|<?[=!]|[as]+\))|\((?=[^?])",  # the opening of a group
    rf"{FIELD}[^{FIELD_END}]*{FIELD_END}|[^\\[{{({FIELD}]",
)
_WHOLE_TOKENS = re.compile(f"(?:{'|'.join(_TOKEN)})*")


@dataclass(eq=False)
class _Constant:
    """`pattern` is what `text` spells. `code`, which names the constants within, is set once it is used."""

    item: model.Item
    pattern: rx.Node
    text: str
    name: str = ""
    code: str = ""
    is_function: bool = False


class Constants:
    """Only the definitions that some regex has used are written."""

    def __init__(self, items: Mapping[model.Name, model.Item], plans: Mapping[model.Name, plan.Node]) -> None:
        self._items, self._plans = items, plans
        self._known: dict[model.Name, _Constant | None] = {}
        self._used: dict[model.Name, _Constant] = {}
        self._namespace = Namespace()
        self._word_class = ""

    def literal(self, text: str, items: Iterable[model.Item] | None = None) -> str:
        """Code for a regex, with the definitions that its `items` use; without those, with any that are written."""
        if items is None:
            names = [name for name, each in reversed(self._used.items()) if len(each.text) >= _SHORTEST_UNASKED]
            return regex_string(self._replaced(text, {name: self._used[name] for name in names}))
        return regex_string(self._replaced(text, self._reached(items)))

    def is_standard(self, name: model.Name) -> bool:
        return name in self._items and is_standard(self._items[name].span)

    def own(self, sources: Sources) -> list[str]:
        """The program's definitions, each after those that it uses."""
        note = "# A {NAME} that is not set here is a definition of the standard library. Those follow the fence."
        written = [note] if any(map(self.is_standard, self._used)) else []
        for each in self._used.values():
            if not is_standard(each.item.span):
                comments = [f"# {line}" for line in sources.quoted(each.item.span)]
                written.append("\n".join([*comments, *_statement(each)]))
        return written

    def standard(self) -> str:
        lines = [line for each in self._used.values() if is_standard(each.item.span) for line in _statement(each)]
        lines[:0] = ["# The definitions of the standard library that the program uses."] * bool(lines)
        if self._word_class:
            comment = "# A word character of WORDS: a letter, mark, number or `_`, but not of a script without spaces."
            lines[:0] = [comment, *statement_lines("", f"{_WORD_CLASS} = ", regex_string(self._word_class), "")]
        return "\n".join(lines)

    def _reached(self, items: Iterable[model.Item]) -> dict[model.Name, _Constant]:
        """Outer definitions come first."""
        reached: dict[model.Name, _Constant] = {}
        pending = list(items)
        for item in pending:
            for name, _ in embeds(item):
                if name not in reached and (constant := self._constant(name)):
                    reached[name] = constant
                    pending.append(constant.item)
        return reached

    def _constant(self, name: model.Name) -> _Constant | None:
        if name not in self._known:
            try:
                pattern = capture_layout_of(Fuser(running=True).one(self._plans[name], Site()).whole).quick
            except NoRegex:
                pattern = rx.EMPTY
            is_printable = pattern != rx.EMPTY and rx.Distance not in kinds_in(pattern)
            text = is_printable and RegexWriter(pattern, "automaton").whole(pattern)
            self._known[name] = _Constant(self._items[name], pattern, text) if text else None
        return self._known[name]

    def _replaced(self, text: str, constants: Mapping[model.Name, _Constant]) -> str:
        for name, constant in sorted(constants.items(), key=lambda entry: -len(entry[1].text)):
            pieces, start = list[str](), 0
            while (place := place_of(constant.text, constant.pattern, text, start)) >= 0:
                pieces += text[start:place], FIELD, self._use(name, constant), FIELD_END
                start = place + len(constant.text)
            text = "".join([*pieces, text[start:]])
        # Working the class out takes time, so a part of it is looked for first.
        if r"[^\p{C}\p{Pd}" in text and (written := class_text(word_characters(), "automaton")) in text:
            self._word_class, text = written, text.replace(written, f"{FIELD}{_WORD_CLASS}{FIELD_END}")
        return text

    def _use(self, name: model.Name, constant: _Constant) -> str:
        if name not in self._used:
            inner = self._reached([constant.item])
            text = self._replaced(constant.text, inner)
            # The library's constants are set after the fence, so what stands before it must read them later.
            late = (each for each in inner.values() if each.is_function or is_standard(each.item.span))
            constant.is_function = not is_standard(constant.item.span) and any(
                f"{FIELD}{each}{FIELD_END}" in text for each in (*map(_reference, late), _WORD_CLASS)
            )
            constant.name, constant.code = self._namespace.new(_capitals(name), content=str(name)), regex_string(text)
            self._used[name] = constant
        return _reference(constant)


def place_of(part: str, node: rx.Node, text: str, start: int) -> int:
    """Where `part`, which spells the node, next stands in a regex as a unit of its own; -1 if nowhere."""
    edge = start
    while (place := text.find(part, start)) >= 0:
        tokens, after = _WHOLE_TOKENS.match(text, edge, place), text[place + len(part) : place + len(part) + 1]
        edge, start = tokens.end() if tokens else edge, place + 1
        if isinstance(node, rx.Alt) and node.options:
            stands_apart = after in "|)" and text[place - 1 : place] in "|:>=!)"
        else:
            stands_apart = not (part and after and after in "*+?{") or isinstance(node, rx.Chars | rx.Group)
        if edge == place and stands_apart:
            return place
    return -1


def _capitals(name: model.Name) -> str:
    """No local variable opens with a capital. The runtime has a few such names, and linters take `I` for a digit."""
    wanted = re.sub("[a-z]+", lambda letters: letters[0].upper(), identifier(name))
    is_free = re.match(r"[A-Z]\w", wanted) and wanted not in homes() and wanted not in imports()
    return wanted if is_free else f"DEFINED_{wanted}"


def _reference(constant: _Constant) -> str:
    return constant.name + "()" * constant.is_function


def _statement(constant: _Constant) -> list[str]:
    if constant.is_function:
        return [f"def {constant.name}() -> str:", *statement_lines(INDENT, "return ", constant.code, "")]
    return statement_lines("", f"{constant.name} = ", constant.code, "")

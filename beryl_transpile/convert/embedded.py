"""`INTERPRET` leaves, for the parts of a regex that Beryl cannot say."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import regex

from beryl_transpile.check.model import Embedded
from beryl_transpile.convert.outline import Instruction
from beryl_transpile.convert.spelling import is_printable, is_writable, raw
from beryl_transpile.diagnostics import CompileError, Source, Span
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.parse.captures import groups, keeping_groups, references
from beryl_transpile.rx.parse.catalog import DIALECTS
from beryl_transpile.rx.parse.cursor import Dialect
from beryl_transpile.rx.parse.dialect import Mode
from beryl_transpile.rx.parse.parser import Reading, parse_embedded

_START_OPTIONS = regex.compile(r"(?:\(\*[A-Z_]+\))*")
_NUMBER = regex.compile(r"(?<=(?<!\\)(?:\\\\)*\\(?:g[<{]?)?|\(\?\()[1-9][0-9]?(?![0-9])")
_LAYOUT = regex.compile(r"(?P<kept>\\.|\(\?#|\[\^?\]?(?:\\.|[^]])*+\])|(?:\s|#[^\n]*)+")


def standalone(pattern: str, dialect: str) -> Embedded:
    """A regex that is in no program."""
    span = Span(Source(pattern), 0, len(pattern))
    return Embedded(dialect, pattern, False, span, tuple(range(len(pattern) + 1)))  # type: ignore[arg-type]


class Fragments:
    """A spelling is used only if it parses back to the same pattern, so no leaf can change the meaning."""

    def __init__(self, whole: Embedded, reading: Reading) -> None:
        self._whole, self._root = whole, reading.node
        self._origins = {id(origin.node): origin for origin in reversed(reading.origins)}

    def leaf(self, run: Sequence[rx.Node]) -> Instruction | None:
        """One leaf for these neighbours."""
        wanted = _essence(rx.seq(*run))
        dialect = self._whole.dialect
        for written in self._candidates(run):
            for pattern in dict.fromkeys(("".join(_visible(char, dialect) for char in written), written)):
                # A program's line ends are converted when it is read.
                if "\r" not in pattern and is_writable(pattern) and _parses_to(wanted, pattern, dialect):
                    return Instruction("EQ", raw(pattern), (f"INTERPRET {dialect.upper()}",))
        return None

    def _candidates(self, run: Sequence[rx.Node]) -> Iterator[str]:
        """The author's own text, with as little added as will do."""
        pattern = self._whole.pattern
        first, last = self._origins.get(id(run[0])), self._origins.get(id(run[-1]))
        if first and last:
            written = _renumbered(pattern[first.start : last.end], first.groups_before)
            written = _on_one_line(written) if Mode.EXTENDED in first.mode else written
            flagged = _flags(DIALECTS[self._whole.dialect], first.mode) + written
            options = next(_START_OPTIONS.finditer(pattern))[0]
            yield from dict.fromkeys((written, flagged, options + written, options + flagged))
        if run[0] is self._root:
            yield from (pattern, _on_one_line(pattern))


def _renumbered(pattern: str, groups_before: int) -> str:
    return _NUMBER.sub(lambda found: str(int(found[0]) - groups_before), pattern)


def _on_one_line(pattern: str) -> str:
    return _LAYOUT.sub(lambda found: found["kept"] or " ", pattern).strip()


def _flags(dialect: Dialect, mode: Mode) -> str:
    def letters(switched: Mode) -> str:
        return "".join(letter for letter, flag in dialect.flags.items() if flag and flag in switched)

    on, off = letters(mode & ~dialect.defaults), letters(dialect.defaults & ~mode)
    return f"(?{on}{'-' * bool(off)}{off})" if on or off else ""


def _visible(char: str, dialect: str) -> str:
    code = ord(char)
    if is_printable(char) or code > 0xFFFF:
        return char
    if code <= 0xFF:
        return f"\\x{code:02X}"
    return f"\\u{code:04X}" if dialect in ("regex", "lexer") else f"\\x{{{code:X}}}"


def _parses_to(wanted: rx.Node, pattern: str, dialect: str) -> bool:
    try:
        return _essence(parse_embedded(standalone(pattern, dialect))) == wanted
    except CompileError:
        return False


def _essence(node: rx.Node) -> rx.Node:
    """The node without what cannot be observed: unused groups, the numbers of the rest, a choice of one length."""
    if isinstance(node, rx.Longest) and rx.single_char(node.body):
        return _essence(node.body)
    node = keeping_groups(node, references(node) | {name for name in groups(node) if not name.isdigit()})
    met = (part.name for part in rx.walk(node) if isinstance(part, rx.Group) and part.name.isdigit())
    numbers = {name: str(index) for index, name in enumerate(dict.fromkeys(met), 1)}

    def renumbered(part: rx.Node) -> rx.Node:
        if isinstance(part, rx.Group | rx.Backref | rx.IfSet) and part.name in numbers:
            return replace(part, name=numbers[part.name])
        return part

    return rx.rewrite(node, renumbered)

"""Regexes for the bytes of the runtime's `Alphabet`, which has one for each character."""

from __future__ import annotations

from collections.abc import Iterable

from beryl_runtime.engines.alphabet import UNENCODED
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.charset import ASCII_WORD, CharSet
from beryl_transpile.rx.measures import bare, characters_of
from beryl_transpile.rx.print.characters import class_text
from beryl_transpile.rx.print.text import RegexWriter, boundary_text

ASCII = CharSet.between("\0", "\x7f")
BEYOND_ASCII = ~(ASCII | CharSet.of(UNENCODED))
_BYTES, _HIGH_BYTES = CharSet.between("\0", "\xff"), CharSet.between("\x80", "\xff")

# The arguments of the runtime's `Alphabet`.
AlphabetArguments = tuple[tuple[str, ...], str, bool] | tuple[()]


class TooManyClasses(Exception):
    """The patterns tell more than 128 kinds of character apart, beyond ASCII."""


class ByteWriter(RegexWriter):
    """Writes these patterns for Hyperscan, with no flag and nothing but ASCII."""

    def __init__(self, patterns: Iterable[rx.Node]) -> None:
        super().__init__(rx.EMPTY, "pcre2")
        used = dict.fromkeys(chars for pattern in patterns for node in rx.walk(pattern) for chars in _sets_of(node))
        # Without what the alphabet leaves out, a set may be longer to write.
        telling = {part: chars for chars in used if (part := chars & BEYOND_ASCII) and part != BEYOND_ASCII}
        classes = [BEYOND_ASCII]
        for chars in telling:
            classes = [part for each in classes for part in _split(each, chars)]
            if len(classes) > len(_HIGH_BYTES):
                raise TooManyClasses
        self.members = "".join(sorted(next(iter(each)) for each in classes))
        replaces = not telling and all(("?" in chars) == ("\x80" in chars) for chars in used)
        sets = tuple(class_text(chars, "regex") for chars in telling.values())
        self.alphabet: AlphabetArguments = (sets, self.members, replaces) if sets or replaces else ()
        self.classes: dict[CharSet, str] = {}

    def written(self, pattern: rx.Node) -> str:
        return self.alternatives(bare(pattern))

    def class_of(self, chars: CharSet) -> str:
        if chars not in self.classes:
            high = [chr(byte) for byte, member in enumerate(self.members, 128) if member in chars]
            image = chars & ASCII | (_HIGH_BYTES if len(high) == len(self.members) else CharSet.of(high))
            is_negated = 128 < len(image) < 256
            listed = "".join(_range_text(*each) for each in (_BYTES - image if is_negated else image).ranges)
            self.classes[chars] = listed if len(image) == 1 else f"[{'^' * is_negated}{listed}]" if image else "(?!)"
        return self.classes[chars]

    def visit_text(self, node: rx.Text) -> str:
        return "".join(self.class_of(characters_of(node, char)) for char in node.text)

    def visit_chars(self, node: rx.Chars) -> str:
        return self.class_of(node.set)

    def atom(self, node: rx.Node) -> str:
        text = super().atom(node)
        return f"(?:{text})" if text == "(?!)" else text

    def visit_edge(self, node: rx.Edge) -> str:
        return r"\A" if node.side == "start" else r"\z"

    def visit_boundary(self, node: rx.Boundary) -> str:
        if node.word == ASCII_WORD:
            return r"\B" if node.negated else r"\b"
        return boundary_text(self.class_of(node.word), node.negated)


def _sets_of(node: rx.Node) -> list[CharSet]:
    if isinstance(node, rx.Text):
        return [characters_of(node, char) for char in dict.fromkeys(node.text)]
    return [node.set] if isinstance(node, rx.Chars) else [node.word] if isinstance(node, rx.Boundary) else []


def _split(whole: CharSet, chars: CharSet) -> list[CharSet]:
    return [part for part in (whole & chars, whole - chars) if part] if whole.overlaps(chars) else [whole]


def _range_text(low: int, high: int) -> str:
    ends = [_byte_text(chr(code)) for code in dict.fromkeys((low, high))]
    return ("-" if high - low > 1 else "").join(ends)


def _byte_text(char: str) -> str:
    if not " " <= char <= "~":
        return f"\\x{ord(char):02x}"
    # In a class, `[:`, `[.` and `[=` would open POSIX syntax.
    return f"\\{char}" if char in "\\.^$*+?()[]{}|-:=" else char

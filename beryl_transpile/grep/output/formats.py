"""What a format for results provides, and the plain one.

A row is written in two steps: its body where it is found, and its file and line where those are known.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from beryl_transpile.grep.inputs import STANDARD_INPUT
from beryl_transpile.grep.output.fields import Field

if TYPE_CHECKING:
    from beryl_runtime.match import Match, RuleName
    from beryl_runtime.rules.tokens import Token

# A line, counted from 1 in its chunk, and a body: whatever the format makes of a result. A plain one is text.
Row = tuple[int, Any]

_MATCH, _FILE, _NUMBER, _SEPARATOR = "01;31", "35", "32", "36"
_ESCAPES = str.maketrans({"\\": r"\\", "\n": r"\n", "\t": r"\t"})


def shown_name(name: str) -> str:
    return "(standard input)" if name == STANDARD_INPUT else name


class Format:
    """One that has `found_fields` can also make its bodies from a column of values for each of them."""

    header = ""
    colour = False
    found_fields: Sequence[Field] | None = None

    def highlighted(self, text: str) -> str:
        return "\n".join(self.painted(line, _MATCH) for line in text.split("\n")) if self.colour else text

    def painted(self, text: str, style: str) -> str:
        return f"\x1b[{style}m{text}\x1b[m" if self.colour and text else text

    def match(self, found: Match) -> Any:
        raise NotImplementedError

    def bodies(self, columns: Sequence[Sequence[Any]]) -> Iterable[Any]:
        raise NotImplementedError

    def rule_matches(self, met: Sequence[Match]) -> list[Any]:
        """For the first match of each rule that one subject meets."""
        return list(map(self.match, met))

    def rules(self, names: Sequence[RuleName]) -> list[Any]:
        raise NotImplementedError

    def token(self, token: Token) -> Any:
        raise NotImplementedError

    def framed(self, name: str, lines_before: int, rows: Iterable[Row]) -> str:
        raise NotImplementedError

    def ending(self) -> str:
        """What is written after the last file."""
        return ""


class Plain(Format):
    """As grep writes. With `null`, a NUL follows a file's name. With `by_line`, each line of a body is framed."""

    def __init__(self, *, with_names: bool, with_numbers: bool, colour: bool, null: bool, by_line: bool) -> None:
        self.with_names, self.with_numbers, self.colour = with_names, with_numbers, colour
        self.null, self.by_line = null, by_line
        self.group_separator = self.painted("--", _SEPARATOR) + "\n"

    def match(self, found: Match) -> str:
        return self.highlighted(found.text or "")

    def rules(self, names: Sequence[RuleName]) -> list[str]:
        return list(map(str, names))

    def token(self, token: Token) -> str:
        return f"{token.rule}\t{self.highlighted(token.text.translate(_ESCAPES))}"

    def file_name(self, name: str, then: str = "\n") -> str:
        return self.painted(shown_name(name), _FILE) + ("\0" if self.null else then)

    def prefix(self, name: str, separator: str = ":") -> str:
        return self.file_name(name, self.painted(separator, _SEPARATOR)) if self.with_names else ""

    def framed(self, name: str, lines_before: int, rows: Iterable[Row], separator: str = ":") -> str:
        prefix = self.prefix(name, separator)
        if self.by_line:
            rows = (row for first, body in rows for row in enumerate(body.split("\n"), first))
        if not self.with_numbers:
            return "".join([f"{prefix}{body}\n" for _, body in rows])
        before, after = (self.painted("#", _NUMBER) + self.painted(separator, _SEPARATOR)).split("#")
        return "".join([f"{prefix}{before}{lines_before + line}{after}{body}\n" for line, body in rows])

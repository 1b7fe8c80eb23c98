"""Gathers the definitions of a program and of what it includes, and resolves their names."""

from __future__ import annotations

import re
from collections import deque
from collections.abc import Iterator
from functools import cache, cached_property
from pathlib import Path

from beryl_transpile.check import values
from beryl_transpile.check.files import Files
from beryl_transpile.check.model import Name
from beryl_transpile.diagnostics import Source, Span
from beryl_transpile.limits import MAX_NESTING
from beryl_transpile.syntax import tree
from beryl_transpile.syntax.program import parse
from beryl_transpile.syntax.report import Report, quote, suggest

_LIBRARY_FILE = "standard.beryl"
_LIBRARY_TESTS = "\n// ---- Tests\n"
_LIBRARY_PATH = Path(_LIBRARY_FILE)
# In the library, each definition opens a line.
_OPENING = re.compile(r"(?m)^DEFINE (\w+)")


def is_standard(span: Span) -> bool:
    """Whether it lies in the library, and not in a user's file of the same name."""
    return span.source.path is _LIBRARY_PATH


def library_file() -> Path:
    return Path(__file__).with_name(_LIBRARY_FILE)


def where(span: Span, seen_from: Span) -> str:
    return f"on line {span.line}" + ("" if span.source is seen_from.source else f" of {span.source.name}")


class Definitions:
    """A program's own definition wins over the library's, which the library then knows as `standard.name`.

    Of the library, only what the program uses is checked and kept.
    """

    def __init__(self, report: Report, files: Files) -> None:
        self._report, self._files = report, files
        self._own: dict[Name, tree.Definition] = {}
        self._includes_library = False
        self._library_source: Source | None = None
        self._included: set[str] = set()
        self.are_all_read = True
        # For each name that was resolved, where it is defined.
        self.uses: dict[Span, Span] = {}
        self._used_from_library: set[Name] = set()
        self._unchecked: deque[tuple[Name, tree.Item]] = deque()

    def gather(self, program: tree.Program, including: tuple[str, ...]) -> None:
        """`including` identifies the files whose INCLUDEs lead here, this one last."""
        for declaration in program.declarations:
            if isinstance(declaration, tree.Include):
                self._include(declaration.target, including)
            elif isinstance(declaration, tree.Definition):
                self._define(declaration)

    def unchecked(self) -> Iterator[tuple[Name, tree.Item]]:
        """Each body with its key; resolving names meanwhile adds to them."""
        while self._unchecked:
            yield self._unchecked.popleft()

    def resolve(self, span: Span) -> Name | None:
        """The key of the definition that an EM names, or `None` after an error."""
        sees_library = self._includes_library or span.source is self._library_source
        key = self._key(span, sees_library)
        if key is None and self.are_all_read:
            known = map(str, [*self._own, *(self._library if sees_library else ())])
            help = suggest(span.text, known, "write `DEFINE name { … }`, or INCLUDE a file (or STANDARD) that does")
            self._report.add("E230", span, f"unknown definition {quote(span.text)}", help)
        return key

    def resolve_kind(self, span: Span) -> Name | None:
        """The key of the definition, if there is one, that a template's field names. The library needs no INCLUDE."""
        return self._key(span, sees_library=True)

    def has_own(self, name: Name) -> bool:
        return name in self._own

    def visible(self, *, with_library: bool) -> dict[Name, Span]:
        """Where each is defined. Unless `with_library`, the library counts only if it is included."""
        library = self._library if with_library or self._includes_library else {}
        return library | {name: definition.name for name, definition in self._own.items()}

    @property
    def kinds(self) -> list[str]:
        return [str(name) for name in (*self._own, *self._library)]

    def _key(self, span: Span, sees_library: bool) -> Name | None:
        name = values.name(span, self._report)
        if name in self._own and span.source is not self._library_source:
            self.uses[span] = self._own[name].name
            return name
        if not sees_library or name not in self._library:
            return None
        self.uses[span] = self._library[name]
        key = f"standard.{name}" if name in self._own else name
        if name not in self._used_from_library:
            self._used_from_library.add(name)
            self._unchecked.append((key, _library_body(self._library[name])))
        return key

    def _define(self, definition: tree.Definition) -> None:
        name = values.name(definition.name, self._report)
        first = self._own.setdefault(name, definition)
        if first is not definition:
            message = f"{quote(definition.name.text)} is already defined {where(first.name, definition.name)}"
            self._report.add("E231", definition.name, message, "rename one of them")
        self._unchecked.append((name, definition.body))

    def _include(self, target: tree.Text, including: tuple[str, ...]) -> None:
        if target.span.text.upper() == "STANDARD":
            if target.span.text != "STANDARD":
                self._report.wrong_case(target.span, "STANDARD")
            self._includes_library = True
            return
        file = self._files.identity(target)
        if file in including:
            cycle = " → ".join(Path(name).name for name in (*including[including.index(file) :], file))
            help = "move what the files share into one that includes neither"
            self._report.add("E233", target.span, f"the files include each other: {cycle}", help)
        elif len(including) > MAX_NESTING:
            message = f"includes are nested deeper than the limit of {MAX_NESTING} levels"
            self._report.add("E120", target.span, message, "include the files from one place")
            self.are_all_read = False
        elif file not in self._included:
            self._included.add(file)
            if source := self._files.read(target):
                self.gather(parse(source, self._report), (*including, file))
            else:
                self.are_all_read = False

    @cached_property
    def _library(self) -> dict[Name, Span]:
        self._library_source, names = _library_names(library_file())
        return names


@cache
def _library_names(file: Path) -> tuple[Source, dict[Name, Span]]:
    source = Source(file.read_text("utf-8").partition(_LIBRARY_TESTS)[0], _LIBRARY_PATH)
    return source, {found[1]: Span(source, *found.span(1)) for found in _OPENING.finditer(source.text)}


@cache
def _library_body(name: Span) -> tree.Item:
    """Each is parsed when it is first used: the whole library would take as long as checking sixty templates."""
    source = name.source
    following = _OPENING.search(source.text, name.end)
    part = Span(source, name.start - len("DEFINE "), following.start() if following else len(source.text))
    [definition] = parse(source, Report(), part).declarations
    assert isinstance(definition, tree.Definition)
    return definition.body

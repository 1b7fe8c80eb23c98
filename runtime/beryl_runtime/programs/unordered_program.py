"""A program that is one unordered AND of regular members, which separate searches can nearly always decide."""

from __future__ import annotations

from collections.abc import Sequence
from operator import methodcaller
from typing import Any

from beryl_runtime.combinators.pattern import Pattern
from beryl_runtime.host import Functions, Host, Namespaces, Variables
from beryl_runtime.match import NO_MATCH, Capture, Match, Results, Signature, SuccessfulMatch
from beryl_runtime.programs.machine_program import MachineProgram

_start_of = methodcaller("start")


class PromisedMatch(SuccessfulMatch):
    """Known to succeed. The combinators place the members when somebody asks where they are."""

    __slots__ = ("_placed", "_program", "_subject")
    _placed: Any
    _program: MachineProgram
    _subject: str

    def _solved(self) -> SuccessfulMatch:
        if not hasattr(self, "_placed"):
            self._placed = self._program.first(self._subject, Host())
        return self._placed  # type: ignore[no-any-return]

    @property
    def span(self) -> tuple[int, int]:
        return self._solved().span

    @property
    def text(self) -> str:
        return self._solved().text

    @property
    def _signature(self) -> Signature:  # type: ignore[override]
        return self._program.signature

    def _read_results(self) -> Results:
        return self._solved().results

    def _read_variables(self) -> dict[str, Any]:
        return self._solved().variables

    def _read_captures(self) -> list[Capture]:
        return self._solved()._read_captures()


class UnorderedProgram(MachineProgram):
    """The text must hold every one of `required` and `members`, and none of `absent`.

    That is enough if each member in turn finds a place clear of those before it. Where all are the `required` words,
    they can get in each other's way only in a text that holds one of `clashes`, and `members` is empty.
    """

    __slots__ = ("absent", "clashes", "members", "required")  # for the speed of `match`, as in `RegexProgram`

    def __init__(
        self,
        pattern: Pattern,
        *,
        members: Sequence[Any] = (),
        absent: Sequence[Any] = (),
        clashes: Sequence[str] = (),
        **options: Any,
    ) -> None:
        super().__init__(pattern, **options)
        self.members, self.absent, self.clashes = members, absent, clashes

    def match(
        self, text: str, *, variables: Variables | None = None, namespaces: Namespaces | None = None,
        functions: Functions | None = None, timeout: float | None = None,
    ) -> Match:  # fmt: skip
        """Search the text. The result is false if there is no match."""
        if type(text) is not str or variables is not None or timeout is not None:
            return self.first(text, Host(variables, namespaces, functions, timeout).checked(text))
        for word in self.required:
            if word not in text:
                return NO_MATCH
        for pattern in self.absent:
            if pattern.search(text):
                return NO_MATCH
        for clash in self.clashes:
            if clash in text:
                return self.first(text, Host())
        placed: list[Any] = []
        for pattern in self.members:
            if (found := pattern.search(text)) is None:
                return NO_MATCH
            for other in placed:
                if found and found.start() < other.end() and other.start() < found.end():
                    found = pattern.search(text, other.end())
            if found is None:
                return self.first(text, Host())
            placed.append(found)
            placed.sort(key=_start_of)
        result = PromisedMatch()
        result._program, result._subject = self, text
        return result

"""A pattern built by hand that backtracks or recurses, as one `regex` pattern. It runs under a clock."""

from __future__ import annotations

import dis
from collections.abc import Mapping
from typing import Any

import regex

from beryl_runtime.assignment import PCapture, PRef
from beryl_runtime.fusing import DEEPEST_FUSION, start_guard_of
from beryl_runtime.pattern import Pattern, POr, PSeq, PString
from beryl_runtime.snobol import PArb, PArbno, Primitive

_MOST_PARTS = 2_000
_LOOKING_UP = {"LOAD_GLOBAL", "LOAD_DEREF", "LOAD_CONST", "LOAD_ATTR", "BINARY_SUBSCR"}
_BOOKKEEPING = {"RESUME", "COPY_FREE_VARS", "RETURN_VALUE", "EXTENDED_ARG"}


class _Unfusable(Exception):
    pass


def _only_looks_up(function: object) -> bool:
    """Such as `lambda: item`. While no other code runs, it gives the same answer each time."""
    code = getattr(function, "__code__", None)
    return code is not None and all(op.opname in _LOOKING_UP | _BOOKKEEPING for op in dis.get_instructions(code))


def _referent(reference: PRef, variables: Mapping[str, Any]) -> object:
    source: Any = reference.source
    try:
        return variables[source] if isinstance(source, str) else source()
    except (NameError, LookupError, AttributeError):
        return None


class Grammar:
    """The pattern with each `PRef` resolved as it is now. `compiled` is `None` where that is no regex."""

    def __init__(self, pattern: Pattern, variables: Mapping[str, Any]) -> None:
        self.referents: dict[PRef, object] = {}
        self.targets: dict[str, str] = {}
        self._variables = variables
        self._rules: list[object] = []
        self._parts = 0
        self.compiled: Any = None
        try:
            text = start_guard_of(pattern) + self._text(pattern, 0, may_capture=True)
            # Writing a rule can add more.
            rules = [f"(?P<rule{n}>{self._text(rule, 0, may_capture=False)})" for n, rule in enumerate(self._rules)]
        except _Unfusable:
            return
        self.compiled = regex.compile(text + (f"(?(DEFINE){''.join(rules)})" if rules else ""), regex.V0)

    def is_current(self, variables: Mapping[str, Any]) -> bool:
        return all(_referent(reference, variables) is referent for reference, referent in self.referents.items())

    def _resolved(self, reference: PRef) -> object:
        if reference.wants_variables or not (isinstance(reference.source, str) or _only_looks_up(reference.source)):
            raise _Unfusable
        return self.referents.setdefault(reference, _referent(reference, self._variables))

    def _text(self, pattern: object, depth: int, *, may_capture: bool) -> str:
        def inner(part: Pattern) -> str:
            return self._text(part, depth + 1, may_capture=may_capture)

        self._parts += 1
        if depth > DEEPEST_FUSION or self._parts > _MOST_PARTS:
            raise _Unfusable
        match pattern:
            case str(text) | PString(text=text):
                return regex.escape(text)
            case PSeq():
                return "".join(map(inner, pattern.items))
            case POr() if pattern.options:
                return f"(?:{'|'.join(map(inner, pattern.options))})"
            case PArb():
                return r"[\s\S]*?"
            case PArbno() if self._consumes(pattern.repeated, depth):
                return f"(?:{self._text(pattern.repeated, depth + 1, may_capture=False)})*?"
            case Primitive(regular=str(text)):
                return text
            case PCapture(target=str(target)) if may_capture:
                body = inner(pattern.body)
                self.targets[group := f"capture{len(self.targets)}"] = target
                return f"(?P<{group}>{body})"
            case PRef():
                if (rule := self._resolved(pattern)) not in self._rules:
                    self._rules.append(rule)
                return f"(?&rule{self._rules.index(rule)})"
        raise _Unfusable

    def _consumes(self, pattern: object, depth: int) -> bool:
        """Errs towards False. A regex and `PArbno` differ over a repetition that is empty."""
        self._parts += 1
        if depth > DEEPEST_FUSION or self._parts > _MOST_PARTS:
            return False
        match pattern:
            case str(text) | PString(text=text):
                return bool(text)
            case PSeq():
                return any(self._consumes(item, depth + 1) for item in pattern.items)
            case POr():
                return all(self._consumes(option, depth + 1) for option in pattern.options)
            case PRef():
                return self._consumes(self._resolved(pattern), depth + 1)
        return isinstance(pattern, Primitive) and pattern.consumes

"""A generated module, loaded into the running process."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

from beryl_runtime.match import RuleName
from beryl_runtime.programs.program import Program
from beryl_runtime.rules.tokens import Token


class Matcher:
    """Has the functions of a generated module. Threads can share one, and it pickles as the module's source."""

    def __init__(self, module_source: str) -> None:
        self._module_source = module_source
        module: dict[str, Any] = {"__name__": "beryl_matcher"}
        exec(compile(module_source, "<beryl matcher>", "exec"), module)
        program: Program = module["_program"]
        # The program's own bound methods, so that a call on a short line is one call.
        self.match = program.match
        self.finditer = program.finditer
        self.count = program.count
        self.sub = program.sub
        self.rules: Mapping[RuleName, Program] = module["rules"]
        self.scan: Callable[..., list[RuleName]] = module["scan"]
        self.tokenize: Callable[..., list[Token]] = module["tokenize"]

    def __reduce__(self) -> tuple[type[Matcher], tuple[str]]:
        return Matcher, (self._module_source,)

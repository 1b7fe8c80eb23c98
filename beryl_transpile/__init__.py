"""Transpile Beryl programs to Python matchers."""

from typing import TYPE_CHECKING

from beryl_transpile.lazy_exports import exported_on_demand

if TYPE_CHECKING:
    from beryl_runtime.errors import LimitError, MatchError
    from beryl_runtime.match import Match, SuccessfulMatch
    from beryl_runtime.rules.tokens import Token, TokenizeError
    from beryl_transpile.api import compile, diff, examples, load, template, to_regex, transpile
    from beryl_transpile.convert.grok import from_grok
    from beryl_transpile.convert.program import from_regex
    from beryl_transpile.diagnostics import CompileError, CompileWarning, Diagnostic
    from beryl_transpile.matcher import Matcher
    from beryl_transpile.review.questions.differences import Difference
else:
    __getattr__, __dir__ = exported_on_demand(
        __name__,
        [
            *(f"beryl_runtime.{name}" for name in ("errors", "match", "rules.tokens")),
            *(f"{__name__}.{name}" for name in ("diagnostics", "matcher", "api", "convert.program", "convert.grok")),
            f"{__name__}.review.questions.differences",
        ],
    )

__all__ = [
    "CompileError",
    "CompileWarning",
    "Diagnostic",
    "Difference",
    "LimitError",
    "Match",
    "MatchError",
    "Matcher",
    "SuccessfulMatch",
    "Token",
    "TokenizeError",
    "compile",
    "diff",
    "examples",
    "from_grok",
    "from_regex",
    "load",
    "template",
    "to_regex",
    "transpile",
]

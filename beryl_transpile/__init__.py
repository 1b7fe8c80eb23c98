"""Transpile Beryl programs to Python matchers."""

from beryl_runtime.errors import LimitError, MatchError
from beryl_runtime.match import Match
from beryl_transpile.api import compile, load, to_regex, transpile
from beryl_transpile.diagnostics import CompileError, CompileWarning, Diagnostic
from beryl_transpile.dialects.convert import from_regex
from beryl_transpile.matcher import Matcher

__all__ = [
    "CompileError",
    "CompileWarning",
    "Diagnostic",
    "LimitError",
    "Match",
    "MatchError",
    "Matcher",
    "compile",
    "from_regex",
    "load",
    "to_regex",
    "transpile",
]

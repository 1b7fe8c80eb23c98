"""SNOBOL-style pattern combinators, and what generated matchers run on."""

import sys
from importlib.machinery import ModuleSpec

from beryl_runtime.by_hand.matching import matching_function
from beryl_runtime.by_hand.references import PCursor, PRef
from beryl_runtime.combinators.conditions import PCondition
from beryl_runtime.combinators.control import PAtomic, PNot
from beryl_runtime.combinators.groups import PAsMany, PUnordered
from beryl_runtime.combinators.pattern import Pattern, PString
from beryl_runtime.combinators.regex_leaves import PRegex
from beryl_runtime.combinators.repetition import PRepeat
from beryl_runtime.combinators.runs import PBal
from beryl_runtime.combinators.snobol import (
    PAny,
    PArb,
    PArbno,
    PBreak,
    PBreakx,
    PCancel,
    PFail,
    PFence,
    PLen,
    PNotAny,
    PPos,
    PRest,
    PRpos,
    PRtab,
    PSpan,
    PSucceed,
    PTab,
    RegexClass,
)
from beryl_runtime.combinators.window import PWindow
from beryl_runtime.errors import LimitError, MatchError
from beryl_runtime.match import Match
from beryl_runtime.vm.variable import Variable

__all__ = [
    "LimitError",
    "Match",
    "MatchError",
    "PAny",
    "PArb",
    "PArbno",
    "PAsMany",
    "PAtomic",
    "PBal",
    "PBreak",
    "PBreakx",
    "PCancel",
    "PCondition",
    "PCursor",
    "PFail",
    "PFence",
    "PLen",
    "PNot",
    "PNotAny",
    "PPos",
    "PRef",
    "PRegex",
    "PRepeat",
    "PRest",
    "PRpos",
    "PRtab",
    "PSpan",
    "PString",
    "PSucceed",
    "PTab",
    "PUnordered",
    "PWindow",
    "Pattern",
    "RegexClass",
    "Variable",
]

Pattern.matching_function = matching_function


class _OldPaths:
    """Asked last, so only code that names a module which has moved loads `legacy`."""

    @staticmethod
    def find_spec(name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if name.rpartition(".")[0] != __name__:
            return None
        from beryl_runtime.legacy.v0_1 import old_module

        return old_module(name)


sys.meta_path.append(_OldPaths)

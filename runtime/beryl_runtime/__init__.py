"""SNOBOL-style pattern combinators, and what generated matchers run on."""

from typing import TYPE_CHECKING

from beryl_runtime.lazy_exports import exported_on_demand

if TYPE_CHECKING:
    from beryl_runtime.assignment import PCursor, PRef
    from beryl_runtime.conditions import PCondition
    from beryl_runtime.control import PAtomic, PNot
    from beryl_runtime.errors import LimitError, MatchError
    from beryl_runtime.groups import PAsMany, PUnordered
    from beryl_runtime.hand_leaves import PRegex
    from beryl_runtime.match import Match
    from beryl_runtime.pattern import Pattern, PString
    from beryl_runtime.repetition import PRepeat
    from beryl_runtime.runs import PBal
    from beryl_runtime.snobol import (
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
    )
    from beryl_runtime.variable import Variable
    from beryl_runtime.window import PWindow
else:
    _MODULES = (
        *("errors", "match", "variable", "pattern", "control", "repetition", "runs", "snobol", "assignment"),
        *("conditions", "groups", "hand_leaves", "window"),
    )
    __getattr__, __dir__ = exported_on_demand(__name__, [f"{__name__}.{name}" for name in _MODULES])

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
    "Variable",
]

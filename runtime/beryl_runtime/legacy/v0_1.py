"""The runtime as version 0.1 laid it out, for the linked modules and pickles that it wrote.

Each old module is a view in which a name is looked up here, then in `v0_2`, and then anywhere in the runtime.
"""

from __future__ import annotations

import sys
from collections.abc import Mapping
from importlib.abc import Loader
from importlib.machinery import ModuleSpec
from types import MappingProxyType, ModuleType
from typing import Any

from beryl_runtime import engines, search
from beryl_runtime.combinators import snobol
from beryl_runtime.combinators.runs import CharacterRun
from beryl_runtime.legacy import finders, v0_2

_OLD_MODULES = """
    assignment command conditions control edit_distance equivalence finder folding formulas fragment fusing fuzzy
    fuzzy_sieve groups guarded_program hand_built hand_leaves instruction lexer machine machine_form machine_program
    no_rules pattern placements program reading recursion regex_leaves regex_program regex_variants repetition rule_set
    runs scattered scope script_access script_builtins script_control script_host script_numbers script_operators
    script_run script_strings script_tables script_text script_values sieve skipping snobol spelling store
    text_leaves tokenizer tokens unordered_program variable window
"""
_PRIMITIVES = "PAny PArb PArbno PBreak PBreakx PLen PNotAny PPos PRest PRpos PRtab PSpan PTab"
_RENAMED = {
    "FirstHeadFinder": finders.FirstHeadFinder,
    "Fragment": v0_2.CaptureLayout,
    # Its regex could be slow, and its first argument is the same program as combinators.
    "GuardedProgram": v0_2.RetryingProgram,
    "OutwardProgram": v0_2.RegexProgram,
    "PFragment": v0_2.PFused,
    "PivotFinder": v0_2.ReverseInnerFinder,
    "Sieve": v0_2.MultiLiteralPrefilter,
}

# These two paths are now folders. An old module has loaded this file by the time that it gets to them.
vars(engines).update(possessive_re=v0_2.possessive_re)
vars(search).update(Found=v0_2.Found, PEither=v0_2.PEither, PSearch=v0_2.PSearch)


class PClass(v0_2.PRegex):
    linear = True

    def __init__(self, pattern: str, *, past_window: bool = False) -> None:
        super().__init__(pattern, linear=True, past_window=past_window)


class PRun(CharacterRun):
    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, chars=state["scan"] and state["scan"].pattern.removesuffix("*"))


class _PickledPrimitive:
    """A primitive was a wrapper round its `meaning`."""

    def __setstate__(self: Any, state: dict[str, Any]) -> None:
        if "meaning" in state:
            self.__class__, state = v0_2.PSeq, vars(v0_2.PSeq(state["meaning"]))
        vars(self).update(state)


for _name in _PRIMITIVES.split():
    globals()[_name] = type(_name, (_PickledPrimitive, getattr(snobol, _name)), {})


class RuleSet(v0_2.RuleSet):
    def __init__(self, *arguments: Any, sieve: Any = None, **options: Any) -> None:
        super().__init__(*arguments, prefilter=sieve, **options)


class NoRules(v0_2.NoRules):
    rules: Mapping[Any, Any] = MappingProxyType({})


def _old_name(name: str) -> object:
    modules = [vars(module) for path, module in list(sys.modules.items()) if path.startswith("beryl_runtime.")]
    for names in () if name.startswith("__") else (_RENAMED, globals(), vars(v0_2), *modules):
        if name in names:
            return names[name]
    raise AttributeError(name)


class _View(Loader):
    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = _old_name


def old_module(path: str) -> ModuleSpec | None:
    return ModuleSpec(path, _View()) if path.rpartition(".")[2] in _OLD_MODULES.split() else None

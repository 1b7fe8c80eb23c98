"""The literals by which many rules are prefiltered in one pass over a text."""

from __future__ import annotations

import unicodedata
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from itertools import groupby

from beryl_runtime.text.folding import cases_of
from beryl_transpile.check import model
from beryl_transpile.plan import nodes as plan
from beryl_transpile.plan.literals import Literals, required_literals
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.measures import bare
from beryl_transpile.rx.tries import with_tries

# A few rules are quicker to try than to prefilter.
_FEWEST_RULES = 6
_SHORTEST_KEY = 2
_TELLING_LENGTH = 4
_MOST_CHOICES = 1_000


@dataclass(frozen=True)
class MultiLiteral:
    """The fields of the runtime's `MultiLiteralPrefilter`."""

    tree: rx.Node
    keys: dict[str, tuple[model.Name, ...]]
    proved: tuple[model.Name, ...]
    folded: bool


def multi_literal_for(rules: Mapping[model.Name, plan.Node]) -> MultiLiteral | None:
    choices = {name: list(filter(_is_usable, required_literals(root))) for name, root in rules.items()}
    shared = Counter(text for found in choices.values() for choice in found for text in choice)

    def merit(choice: Literals) -> tuple[int, int, int]:
        length = min(len(_key(text)) for text in choice)
        return min(length, _TELLING_LENGTH), -max(shared[text] for text in choice), length

    chosen = {name: max(found, key=merit) for name, found in choices.items() if found}
    if len(chosen) < _FEWEST_RULES:
        return None
    folded = any(text.caseless for choice in chosen.values() for text in choice)
    keys: dict[str, dict[model.Name, None]] = {}
    for name, choice in chosen.items():
        for text in choice:
            keys.setdefault(_key(text).casefold() if folded else _key(text), {})[name] = None
    proved = [
        name
        for name, choice in chosen.items()
        if _all_it_matches(rules[name]) == choice and all(_key_proves(text, folded) for text in choice)
    ]
    tree = with_tries(rx.alt(*map(rx.text, sorted(keys, key=len, reverse=True))))
    return MultiLiteral(tree, {key: tuple(names) for key, names in keys.items()}, tuple(proved), folded)


def _all_it_matches(node: plan.Node) -> tuple[rx.Node, ...] | None:
    """The alternatives of a rule that is a search for one leaf."""
    match node:
        case plan.Search(plan.Instruction(plan.Leaf(pattern), source=model.Instruction(script=None))):
            pattern = bare(pattern)
            return pattern.options if isinstance(pattern, rx.Alt) else (pattern,)
    return None


def _is_usable(choice: Literals) -> bool:
    return len(choice) <= _MOST_CHOICES and all(len(_key(text)) >= _SHORTEST_KEY for text in choice)


def _key(text: rx.Text) -> str:
    """The longest stretch of the literal that the prefilter can look for."""
    return max(("".join(run) for fits, run in groupby(text.text, _fits_a_key) if fits), key=len, default="")


@cache
def _fits_a_key(char: str) -> bool:
    """`str.casefold` makes all its cases alike, whichever version of Unicode the Python that runs the module has."""
    cases = cases_of(char)
    is_old = all(unicodedata.ucd_3_2_0.category(case) != "Cn" for case in cases)
    return char >= " " and (len(cases) == 1 or (is_old and len({case.casefold() for case in cases}) == 1))


def _key_proves(text: rx.Text, folded: bool) -> bool:
    is_any_case = text.caseless or rx.text(text.text, caseless=True) == text
    return _key(text) == text.text and (not folded or (is_any_case and text.text.isascii()))

"""The regex engines that a pattern can be printed for, and what each can say."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from beryl_transpile.rx.guards import NoRegex


@dataclass(frozen=True)
class Flavor:
    """`name` is the one users give, and `title` the one in messages.

    `lookbehind`    "fixed": of one length; "backwards": of any, read from right to left; `None`: no lookaround at all
    `shared_names`  where two groups can have one name
    `case_flag`     how far `(?i)` can be trusted: in a group of its own, or only over the whole pattern
    `deepest`       how many parentheses can be open at once
    `longest`       of the matches at one start it takes the longest, not the first
    """

    name: str
    title: str
    lookbehind: Literal["fixed", "backwards"] | None
    deepest: int
    keep: bool = False
    atomic: bool = False
    conditionals: bool = False
    free_spacing: bool = False
    longest: bool = False
    shared_names: Literal["anywhere", "branches"] | None = None
    case_flag: Literal["scoped", "whole"] | None = "scoped"
    named_group: str = "(?P<{}>"
    named_reference: str = "(?P={})"
    start: str = r"\A"
    end: str = r"\z"

    def lacks(self, construct: str) -> NoRegex:
        return NoRegex(f"{construct}, which {self.title} cannot say")


PCRE2 = Flavor(
    "pcre2",
    "PCRE2",
    "fixed",
    deepest=250,
    keep=True,
    atomic=True,
    conditionals=True,
    free_spacing=True,
    shared_names="branches",
    named_group="(?<{}>",
    named_reference=r"\k<{}>",
)
# Both of Python's engines parse by recursion, within the caller's recursion limit.
REGEX = Flavor(
    "regex",
    "`regex`",
    "backwards",
    deepest=100,
    keep=True,
    atomic=True,
    conditionals=True,
    free_spacing=True,
    shared_names="anywhere",
    case_flag="whole",
    end=r"\Z",
)
PYTHON = Flavor("python", "`re`", "fixed", deepest=200, atomic=True, conditionals=True, free_spacing=True, end=r"\Z")
JS = Flavor(
    "js",
    "JavaScript",
    "backwards",
    deepest=1000,
    case_flag=None,
    named_group="(?<{}>",
    named_reference=r"\k<{}>",
    start="^",
    end="$",
)
RE2 = Flavor("re2", "RE2", None, deepest=1000)
# Its limit of 250 levels also counts each sequence, alternation and quantifier.
RUST = Flavor("rust", "Rust's regex", None, deepest=60)
# Its groups have no names, so each opens with a comment. Its `(?i)` follows the column's collation.
POSTGRES = Flavor(
    "postgres",
    "PostgreSQL",
    "backwards",
    deepest=200,
    longest=True,
    case_flag=None,
    named_group="((?#{})",
    end=r"\Z",
)

BY_NAME = {flavor.name: flavor for flavor in (PCRE2, REGEX, PYTHON, JS, RE2, RUST, POSTGRES)}


def flavor_named(name: str) -> Flavor:
    if name == "pcre":
        return PCRE2
    if name not in BY_NAME:
        raise ValueError(f"flavor must be one of {', '.join(map(repr, BY_NAME))}, not {name!r}")
    return BY_NAME[name]

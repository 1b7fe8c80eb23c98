"""Searching from a literal outward, in one regex: `[a-z]+@x` becomes `@(?<=([a-z]+)@)x`."""

from __future__ import annotations

from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.cost import is_long, search_degree
from beryl_transpile.rx.measures import bare, items_of
from beryl_transpile.rx.rewrites import leading_run, with_possessive_runs

# One character is found fastest by `str.find`, unless it is one of those that text is full of.
_COMMON_CHARACTERS = " .,:-/=_"


def outward_locator(pattern: rx.Node) -> rx.Node | None:
    """Ends where the pattern does, and has a first group that starts where the pattern does."""
    run = leading_run(pattern)
    members = run and rx.single_char(run.body)
    match items_of(bare(pattern)):
        case (head, rx.Text(word, caseless=False) as literal, *others) if (
            run and members and run.least and not run.lazy
        ):
            rest = rx.seq(*others)
        case _:
            return None
    if len(word) == 1 and not word.isalnum() and word not in _COMMON_CHARACTERS:
        return None
    looked_back = rx.Look(rx.seq(rx.Group(run, "run"), literal), behind=True)
    if word[0] not in members:
        is_linear = search_degree(rx.seq(literal, rest)) <= 1
        return rx.seq(literal, looked_back, with_possessive_runs(rest)) if is_linear else None
    overlaps_itself = any(word.startswith(word[start:]) for start in range(1, len(word)))
    if head != run or overlaps_itself or not all(char in members for char in word) or any(map(is_long, rx.walk(rest))):
        return None
    # The run can hold the literal, so the match goes on to the last one that the rest follows.
    onward = rx.loop(rx.seq(rx.loop(run.body, 0, None), literal), 0, 1)
    return rx.seq(literal, rx.look(rest), looked_back, onward, rest)

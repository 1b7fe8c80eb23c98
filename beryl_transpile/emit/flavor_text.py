"""A fused regex to the pattern that one flavour reads with the same meaning: the passes, in order."""

from __future__ import annotations

from beryl_transpile.diagnostics import Source
from beryl_transpile.emit.flavor_atomics import with_fewest_atomics, without_atomics
from beryl_transpile.emit.flavor_bytes import needs_utf
from beryl_transpile.emit.flavor_faults import between_characters, misleads_pcre2
from beryl_transpile.emit.flavor_groups import with_sayable_groups
from beryl_transpile.emit.flavor_history import with_noted_occurrences
from beryl_transpile.emit.flavor_limits import require_fit, require_shallow
from beryl_transpile.emit.flavor_lookarounds import with_sayable_tests
from beryl_transpile.emit.flavor_loops import with_sayable_loops
from beryl_transpile.emit.flavor_tidying import tidied
from beryl_transpile.emit.flavor_writer import FlavorWriter
from beryl_transpile.emit.flavors import JS, PCRE2, Flavor
from beryl_transpile.emit.regex_layout import laid_out
from beryl_transpile.ir import rx
from beryl_transpile.ir.guards import NoRegex


def flavor_text(pattern: rx.Node, flavor: Flavor) -> str:
    """Raises `NoRegex`."""
    try:
        opening, body, _ = _written(tidied(pattern, marks=False), flavor, spaced=False)
    except NoRegex as refusal:
        refusal.span = _located(refusal, pattern, flavor).span
        raise
    return opening + body


def spaced_text(pattern: rx.Node, flavor: Flavor, program: Source) -> str:
    """The `(?x)` layout. Raises `NoRegex`."""
    opening, body, writer = _written(tidied(pattern, marks=True), flavor, spaced=True)
    return f"{opening}\n{laid_out(body, writer.sources, program)}"


def _located(refusal: NoRegex, pattern: rx.Node, flavor: Flavor) -> NoRegex:
    """Marks stand in the way of simplifying, so they are kept only to find the instruction that was refused."""
    try:
        _written(tidied(pattern, marks=True), flavor, spaced=False)
    except NoRegex as again:
        return again if again.reason == refusal.reason else refusal
    return refusal


def _written(pattern: rx.Node, flavor: Flavor, *, spaced: bool) -> tuple[str, str, FlavorWriter]:
    pattern = with_fewest_atomics(with_sayable_loops(with_noted_occurrences(pattern, flavor), flavor))
    pattern = with_sayable_tests(between_characters(pattern) if flavor is JS else pattern, flavor)
    if not flavor.atomic:
        pattern = without_atomics(pattern, flavor)
    pattern = with_sayable_groups(pattern, flavor)
    require_fit(pattern, flavor)
    writer = FlavorWriter(pattern, flavor, spaced=spaced)
    body = writer.whole(pattern)
    require_shallow(body, flavor)
    return (_options(pattern) if flavor is PCRE2 else "") + writer.flags, body, writer


def _options(pattern: rx.Node) -> str:
    return "(*UTF)" * needs_utf(pattern) + "(*NO_START_OPT)" * misleads_pcre2(pattern)

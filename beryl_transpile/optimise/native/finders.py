"""Which native engine, if any, helps a finder over a long text. Our own rewrites stay wherever they win."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import replace

from beryl_transpile.optimise.native.byte_patterns import ByteWriter, TooManyClasses
from beryl_transpile.optimise.native.factors import factor_of
from beryl_transpile.plan.searching import Compiled, Prefilter
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.flavors.faults import misleads_pcre2
from beryl_transpile.rx.measures import bare, items_of, kinds_in, width

_MOST_REACH = 300
_LEAST_MERIT = 3
# A call of PCRE2 costs as much as `re` takes over this many characters, for a pattern with one way to start.
_WORTHWHILE_GAP = 24
_MOST_OPENINGS = 300
_OPENING_LENGTH = 12
_NOT_FOR_PCRE2 = {rx.Keep, rx.Backref, rx.IfSet, rx.Fuzzy, rx.Longest}


def natively(search: Prefilter) -> Prefilter:
    """For a search that is not pinned."""
    with suppress(TooManyClasses):
        search = _with_pcre2(search)
    with suppress(TooManyClasses):
        search = _with_hyperscan(search)
    return search


def _with_pcre2(search: Prefilter) -> Prefilter:
    """PCRE2 runs only what a backtracking engine ran before, and so what is proved cheap."""
    if search.finder == "AutomatonFinder":
        options = ((name, _with_pcre2(it) if isinstance(it, Prefilter) else it) for name, it in search.options)
        return replace(search, options=tuple(options))
    patterns = [bare(search.pattern.pattern)]
    if search.finder == "ReverseInnerFinder":
        assert isinstance(inner := search.arguments[1], Compiled)
        patterns.append(inner.pattern)
    if not all(map(_suits_pcre2, patterns)):
        return search
    writer = ByteWriter(patterns)
    source, *inner_source = (_start_options(pattern) + writer.written(pattern) for pattern in patterns)
    gap = 0 if inner_source else _WORTHWHILE_GAP // min(_openings(patterns[0], 1), 12)
    is_quick = bool(inner_source) or _opens_with_literal(patterns[0])
    return Prefilter(
        "Pcre2Finder",
        search.pattern,
        (search, writer.alphabet, source, gap, *inner_source),
        (("is_quick", is_quick),),
        ("PCRE2's JIT finds where the matches start in a long text",),
    )


def _suits_pcre2(pattern: rx.Node) -> bool:
    """Its JIT gets some lookbehinds of varying length wrong. An anchored pattern has no text to pass over."""
    looks = (node for node in rx.walk(pattern) if isinstance(node, rx.Look) and node.behind)
    is_plain = not kinds_in(pattern) & _NOT_FOR_PCRE2 and all(width(look.body).is_fixed for look in looks)
    return is_plain and width(pattern).least > 0 and items_of(pattern)[0] != rx.START


def _start_options(pattern: rx.Node) -> str:
    """PCRE2 can skip past a match where it has misjudged how one starts, as 10.47 does if there are very many ways."""
    is_risky = misleads_pcre2(pattern) or _openings(pattern, _OPENING_LENGTH) > _MOST_OPENINGS
    return "(*NO_START_OPT)" if is_risky else ""


def _openings(node: rx.Node, length: int) -> int:
    """How many paths lead through the first so many characters. Errs towards more."""
    match node:
        case rx.Alt():
            return max(1, sum(_openings(option, length) for option in node.options))
        case rx.Loop():
            rounds = min(length, node.most or 1) if node.most != node.least or not rx.single_char(node.body) else 1
            return int((_openings(node.body, length) + (node.least != node.most)) ** rounds)
        case rx.Seq():
            counts = []
            for item in node.items:
                counts.append(_openings(item, length))
                if (length := length - width(item).least) <= 0:
                    break
            return math.prod(counts)
    return _openings(node.body, length) if isinstance(node, rx.Atomic) else 1


def _opens_with_literal(pattern: rx.Node) -> bool:
    head = next(item for item in items_of(pattern) if width(item).most)
    return isinstance(head, rx.Text) and not head.caseless


def _with_hyperscan(search: Prefilter) -> Prefilter:
    """It wins where there are several words to look for, or no engine is quick to find the one."""
    pattern = search.pattern.pattern
    factor = factor_of(pattern, _MOST_REACH)
    if factor is None or factor.merit < _LEAST_MERIT or items_of(bare(pattern))[0] == rx.START:
        return search
    if len(factor.branches) == 1 and any(part.finder == "Pcre2Finder" for part in search.parts):
        return search
    writer = ByteWriter(factor.branches)
    return Prefilter(
        "HyperscanFinder",
        search.pattern,
        (search, writer.alphabet, tuple(map(writer.written, factor.branches)), int(factor.reach)),
        notes=("Hyperscan skips to where a match can start in a long text",),
    )

"""Which native engine, if any, helps a finder over a long text. Our own rewrites stay wherever they win."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from beryl_transpile.optimise.engines import fits_re, for_one_place
from beryl_transpile.optimise.native.byte_patterns import ByteWriter, TooManyClasses
from beryl_transpile.optimise.native.factors import factor_of
from beryl_transpile.plan.searching import Compiled, Prefilter
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.flavors.faults import misleads_pcre2
from beryl_transpile.rx.measures import bare, is_run, items_of, kinds_in, width
from beryl_transpile.rx.rewrites import with_possessive_runs

_MOST_REACH = 300
_LEAST_MERIT = 3
# A call of PCRE2 costs as much as `re` takes over this many characters, for a pattern with one way to start.
_WORTHWHILE_GAP = 24
_SKIPPING_SPEEDUP = 10
_NOT_FOR_PCRE2 = {rx.Keep, rx.Backref, rx.IfSet, rx.Fuzzy, rx.Longest}


def natively(search: Prefilter) -> Prefilter:
    """For a search that is not pinned."""
    if search.finder == "RunStartFinder" and isinstance(later := search.arguments[0], Prefilter):
        return replace(search, arguments=(natively(later),))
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
    if search.finder == "ReverseInnerFinder" and isinstance(inner := search.arguments[1], Compiled):
        patterns.append(inner.pattern)
    if not all(map(_suits_pcre2, patterns)):
        return search
    writer = ByteWriter(patterns)
    source, *inner_source = (_source(pattern, writer) for pattern in patterns)
    gap = max(2, _WORTHWHILE_GAP // _ways_to_start(patterns[0]))
    skips = _skips_ahead(search)
    gap *= _SKIPPING_SPEEDUP if skips else 1
    is_quick = bool(inner_source) or skips or _opens_with_literal(patterns[0])
    return Prefilter(
        "Pcre2Finder",
        search.pattern,
        (search, _confirming(search.pattern), writer.alphabet, source, gap, *inner_source),
        (("is_quick", is_quick),),
        ("PCRE2's JIT finds where the matches start in a long text",),
    )


def _skips_ahead(search: Prefilter) -> bool:
    """That is why `regex` runs a pattern that `re` could."""
    return search.finder == "Finder" and search.pattern.engine == "regex" and fits_re(search.pattern.pattern)


def _suits_pcre2(pattern: rx.Node) -> bool:
    """Its JIT gets some lookbehinds of varying length wrong. An anchored pattern has no text to pass over."""
    looks = (node for node in rx.walk(pattern) if isinstance(node, rx.Look) and node.behind)
    is_plain = not kinds_in(pattern) & _NOT_FOR_PCRE2 and all(width(look.body).is_fixed for look in looks)
    return is_plain and width(pattern).least > 0 and items_of(pattern)[0] != rx.START


def _source(pattern: rx.Node, writer: ByteWriter) -> str:
    """Written round the faults by which PCRE2 10.47 misses matches."""

    def rule(node: rx.Node) -> rx.Node:
        # After `[ab]{0,3}`, the JIT's survey of a match's first characters goes on with a count of 0, and so misses
        # `=1` with `[ab]?=[0-9]{0,3}`. `.{2}` leaves a stale count too, but only in UTF mode.
        if isinstance(node, rx.Loop) and is_run(node) and node.least == 0 and (node.most or 0) > 1:
            return rx.Loop(replace(node, least=1), 0, 1, node.lazy)
        return node

    # PCRE2's own choice of possessive runs is wrong before some atomic groups, as in `a+(?>b*|c)a`.
    options = "(*NO_AUTO_POSSESS)" + "(*NO_START_OPT)" * misleads_pcre2(pattern)
    return options + writer.written(rx.rewrite(with_possessive_runs(pattern), rule))


def _confirming(search: Compiled) -> Compiled:
    """For the one place that PCRE2 names, which needs no start guard."""
    head, *rest = items_of(search.pattern)
    pattern = rx.seq(*rest) if rx.Distance in kinds_in(head) and not width(head).most else search.pattern
    return for_one_place(pattern) if search.engine == "regex" and fits_re(pattern) else search


def _ways_to_start(pattern: rx.Node) -> int:
    head = next((item for item in items_of(pattern) if width(item).most), rx.EMPTY)
    return sum(map(_ways_to_start, head.options)) if isinstance(head, rx.Alt) else 1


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

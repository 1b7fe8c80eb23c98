"""Names the optimisations that the passes chose, by reading what they left in the IR."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import starmap

from beryl_runtime.prefilter.fuzzy_search import FuzzyWord
from beryl_transpile.check import model
from beryl_transpile.optimise.engines import for_regex
from beryl_transpile.optimise.rules.book import RuleBook
from beryl_transpile.optimise.strategies import MachineStrategy, RegexStrategy, Strategy
from beryl_transpile.plan import nodes as plan
from beryl_transpile.plan.searching import Compiled, Prefilter
from beryl_transpile.review.wording import counted, quoted, shortened
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.measures import bare
from beryl_transpile.rx.print.text import regex_text
from beryl_transpile.rx.rewrites import has_long_group_loop, with_batched_loops, with_possessive_runs
from beryl_transpile.rx.tries import with_tries

_FINDERS = {
    "ReverseInnerFinder": "search from an inner literal",
    "WordFinder": "word finder",
    "RunFinder": "run finder",
    "AutomatonFinder": "help for the automaton",
    "Pcre2Finder": "native engine",
    "HyperscanFinder": "native engine",
}
_LONGEST_PATTERN = 60


@dataclass(frozen=True)
class Optimisation:
    name: str
    detail: str


def engine_name(compiled: Compiled) -> str:
    names = {"possessive_re": "re (regex before Python 3.11.5)", "automaton": "the automaton"}
    return names.get(compiled.engine, compiled.engine)


def compiled_text(compiled: Compiled) -> str:
    return regex_text(compiled.pattern, "re" if compiled.engine == "possessive_re" else compiled.engine)


def of_strategy(strategy: Strategy, plain: Sequence[rx.Node]) -> Iterator[Optimisation]:
    """`plain` holds the regexes of the strategy's parts, before any rewrite."""
    if isinstance(strategy, MachineStrategy):
        yield from _prefilter(strategy.required)
        yield from (Optimisation("shortcut", note) for note in strategy.notes)
        return
    required = [strategy.required] if strategy.required and strategy.short >= 0 else []
    yield from _prefilter(strategy.fallback.required if strategy.fallback and strategy.fallback.required else required)
    if strategy.lowered:
        yield Optimisation("required-literal prefilter", f"a line must hold {quoted(strategy.lowered)} in some case")
    yield from _search(strategy.search)
    yield from of_regex(strategy.search.pattern, strategy.layout.quick, plain)
    yield from _shortcuts(strategy)


def _shortcuts(strategy: RegexStrategy) -> Iterator[Optimisation]:
    if strategy.pinned:
        yield Optimisation("no search", f"the regex is tried only at position {strategy.offset:,}")
    if strategy.quick is not None:
        yield Optimisation("short-subject pattern", f"a line is matched in one call of {engine_name(strategy.quick)}")
    if strategy.preferred:
        yield Optimisation(
            "one search for a loose OR", "an earlier alternative is sought only once a later one is found"
        )
    if strategy.fallback is not None:
        yield Optimisation("captures on demand", "combinators read the captures of repetitions in constant memory")


def _prefilter(required: Sequence[str]) -> Iterator[Optimisation]:
    if required:
        yield Optimisation("required-literal prefilter", f"a subject must hold {', '.join(map(quoted, required))}")


def _search(prefilter: Prefilter) -> Iterator[Optimisation]:
    found = (
        (_FINDERS.get(part.finder, "tuned search"), "; ".join(part.notes)) for part in prefilter.parts if part.notes
    )
    yield from starmap(Optimisation, dict.fromkeys(found))


def of_regex(compiled: Compiled, fused: rx.Node, plain: Sequence[rx.Node]) -> Iterator[Optimisation]:
    """`fused` is the pattern before it was fitted to an engine."""
    running = _choices(bare(fused))
    choices = (choice for pattern in plain for choice in _choices(pattern))
    if tree := next((each for each in choices if each not in running and with_tries(each) != each), None):
        yield Optimisation("trie", f"{len(tree.options):,} alternatives share their first characters")
    if _atomic_parts(compiled.pattern) > _atomic_parts(fused):
        yield Optimisation("possessive runs", "a run keeps what nothing after it could use")
    may_batch = compiled.engine == "regex" and has_long_group_loop(fused)
    if may_batch and with_batched_loops(possessive := with_possessive_runs(fused)) != possessive:
        yield Optimisation("batched loops", "the engine forgets the repetitions of a long loop as it goes")


def _choices(pattern: rx.Node) -> list[rx.Alt]:
    return [node for node in rx.walk(pattern) if isinstance(node, rx.Alt)]


def _atomic_parts(pattern: rx.Node) -> int:
    return sum(isinstance(node, rx.Atomic) for node in rx.walk(pattern))


def of_combinator(node: plan.Node, plain: Sequence[rx.Node]) -> Iterator[Optimisation]:
    match node:
        case plan.Search(starts=Prefilter() as prefilter):
            yield from _skipping(prefilter)
        case plan.Either():
            for _, prefilter in node.starts:
                yield from _skipping(prefilter)
        case plan.Search(starts=plan.Fuzzy(phrase)):
            yield Optimisation("fuzzy candidates from exact pieces", _fuzzy_candidates(phrase))
        case plan.Search(starts=plan.VariableText(variable)):
            yield Optimisation("skip-ahead finder", f"skips to the text of #{variable.name}")
        case plan.CharacterRun():
            then = f", and ends only before {quoted(node.before)}" if node.before else ""
            yield Optimisation("character run", f"the run is taken in one step{then}")
            if node.atomic:
                yield Optimisation("possessive runs", "a run keeps what nothing after it could use")
        case plan.Leaf(optimised=True):
            for piece in rx.walk(node.pattern):
                if isinstance(piece, rx.Mark):
                    yield from of_regex(for_regex(piece.body), piece.body, plain)


def _skipping(prefilter: Prefilter) -> Iterator[Optimisation]:
    sought = shortened(compiled_text(prefilter.pattern), _LONGEST_PATTERN)
    yield Optimisation("skip-ahead finder", f"skips to `{sought}`")
    yield from _search(prefilter)


def of_rules(book: RuleBook | None) -> dict[model.Name, Optimisation]:
    """For each rule that `scan` passes over unless one shared search finds a literal of it."""
    literals: dict[model.Name, list[str]] = {}
    for literal, names in book.multi_literal.keys.items() if book and book.multi_literal else ():
        for name in names:
            literals.setdefault(name, []).append(quoted(literal))
    details = {
        name: f"scan seeks {' or '.join(found)} together with other rules' literals" for name, found in literals.items()
    }
    for name, factor in book.factors.factors.items() if book and book.factors else ():
        sought = shortened("|".join(factor), _LONGEST_PATTERN)
        details[name] = f"scan has Hyperscan seek `{sought}` together with what other rules must hold"
    return {name: Optimisation("shared prefilter", detail) for name, detail in details.items()}


def _fuzzy_candidates(phrase: model.Phrase) -> str:
    if isinstance(phrase.text, model.Variable):
        return f"edits are counted only near pieces of the text of #{phrase.text.name}"
    pieces = FuzzyWord(phrase.text, phrase.edits, phrase.transpose, phrase.equivalence).prefilter.pieces
    if not pieces or any(piece.pattern for piece in pieces):
        return f"edits are counted only near what {counted(phrase.edits, 'edit')} must leave of {quoted(phrase.text)}"
    return f"edits are counted only near {' or '.join(quoted(piece.text) for piece in pieces)}"

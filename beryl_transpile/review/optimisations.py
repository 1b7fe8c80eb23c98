"""Names the optimisations that the passes chose, by reading what they left in the IR."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from beryl_runtime.core.assembly import core_regex
from beryl_runtime.words.fuzzy_search import FuzzyWord
from beryl_transpile.check import model
from beryl_transpile.optimise.engines import for_regex
from beryl_transpile.optimise.rules.book import RuleBook
from beryl_transpile.optimise.strategies import MachineStrategy, Strategy
from beryl_transpile.plan import nodes as plan
from beryl_transpile.plan.searching import SearchPlan
from beryl_transpile.review.wording import counted, quoted, shortened
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.measures import bare
from beryl_transpile.rx.print.text import regex_text
from beryl_transpile.rx.tries import with_tries

_LONGEST_PATTERN = 60


@dataclass(frozen=True)
class Optimisation:
    name: str
    detail: str


def engine_name(search: SearchPlan) -> str:
    takes_it = not (search.longest or search.dfa_only) and core_regex(searched_text(search), search.starts)
    return f"the compiled core; where that gives up, {_pure_engine(search)}" if takes_it else _pure_engine(search)


def _pure_engine(search: SearchPlan) -> str:
    if search.compiled is None:
        return "the automaton"
    name = {"possessive_re": "re (regex before Python 3.11.5)"}.get(search.compiled.engine, search.compiled.engine)
    return name if search.is_linear else f"{name} on up to {search.safe_length:,} characters, and the automaton beyond"


def searched_text(search: SearchPlan) -> str:
    return regex_text(search.pattern, "automaton")


def of_strategy(strategy: Strategy, plain: Sequence[rx.Node]) -> Iterator[Optimisation]:
    """`plain` holds the regexes of the strategy's parts, before any rewrite."""
    if isinstance(strategy, MachineStrategy):
        yield from _required(strategy.required)
        if strategy.prefilter:
            yield Optimisation("shortcut", "refuse a short text with one regex search")
        if strategy.json_stages:
            yield Optimisation("shortcut", "try first a regex up to each JSON value, and the scanner over it")
        if strategy.whole:
            yield Optimisation("shortcut", "where the core is built, it runs the whole regex first")
        if strategy.searches:
            yield Optimisation("shortcut", "decide by one search for each member, and place them on demand")
        return
    yield from _required([strategy.search.required] if strategy.search.required else [])
    yield from of_search(strategy.search, plain)
    if strategy.search.starts == "origin":
        yield Optimisation("no search", f"the regex is tried only at position {strategy.offset:,}")
    if strategy.options:
        detail = "an earlier alternative is sought only once a later one is found"
        yield Optimisation("one search for a loose OR", detail)


def _required(required: Sequence[str]) -> Iterator[Optimisation]:
    if required:
        yield Optimisation("required-literal prefilter", f"a subject must hold {', '.join(map(quoted, required))}")


def of_search(search: SearchPlan, plain: Sequence[rx.Node]) -> Iterator[Optimisation]:
    if search.inner:
        yield Optimisation("search from an inner literal", f"search from the literal {quoted(search.inner[0])}")
    yield from _of_regex(search.compiled.pattern if search.compiled else search.pattern, search.pattern, plain)


def _of_regex(rewritten: rx.Node, fused: rx.Node, plain: Sequence[rx.Node]) -> Iterator[Optimisation]:
    """`fused` is the pattern before it was fitted to an engine."""
    running = _choices(bare(fused))
    choices = (choice for pattern in plain for choice in _choices(pattern))
    if tree := next((each for each in choices if each not in running and with_tries(each) != each), None):
        yield Optimisation("trie", f"{len(tree.options):,} alternatives share their first characters")
    if _atomic_parts(rewritten) > _atomic_parts(fused):
        yield Optimisation("possessive runs", "a run keeps what nothing after it could use")


def _choices(pattern: rx.Node) -> list[rx.Alt]:
    return [node for node in rx.walk(pattern) if isinstance(node, rx.Alt)]


def _atomic_parts(pattern: rx.Node) -> int:
    return sum(isinstance(node, rx.Atomic) for node in rx.walk(pattern))


def of_combinator(node: plan.Node, plain: Sequence[rx.Node]) -> Iterator[Optimisation]:
    match node:
        case plan.Search(starts=SearchPlan() as prefilter):
            yield from _skipping(prefilter)
        case plan.Either():
            for _, prefilter in node.starts:
                yield from _skipping(prefilter)
        case plan.Search(starts=plan.Fuzzy(phrase) | plan.EveryStart(plan.Fuzzy(phrase))):
            yield Optimisation("fuzzy candidates from exact pieces", _fuzzy_candidates(phrase))
        case plan.Dictionary(source):
            how = "by the pieces that their edits must leave" if source.edits else "by their first characters"
            yield Optimisation("dictionary index", f"its {source.size:,} entries are looked up {how}")
        case plan.InContext(neighbours=(_, *_)):
            yield Optimisation(
                "context index", "the context is found once in a subject, and looked up for each solution"
            )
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
                    yield from _of_regex(for_regex(piece.body).pattern, piece.body, plain)


def _skipping(search: SearchPlan) -> Iterator[Optimisation]:
    yield Optimisation("skip-ahead finder", f"skips to `{shortened(searched_text(search), _LONGEST_PATTERN)}`")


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
    if phrase.percent:
        return "edits are counted only near what they must leave of each word"
    pieces = FuzzyWord(phrase.text, phrase.edits, phrase.transpose, phrase.equivalence).prefilter.pieces
    if not pieces or any(piece.pattern for piece in pieces):
        return f"edits are counted only near what {counted(phrase.edits, 'edit')} must leave of {quoted(phrase.text)}"
    return f"edits are counted only near {' or '.join(quoted(piece.text) for piece in pieces)}"

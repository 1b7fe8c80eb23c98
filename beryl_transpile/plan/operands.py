"""Lowering of what holds no instructions: phrases, ensembles, EV and conditions."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from hashlib import sha256

from beryl_runtime.text.equivalence import Equivalence
from beryl_runtime.words.rows import packed_row
from beryl_transpile.check import model
from beryl_transpile.diagnostics import Span
from beryl_transpile.plan import nodes as plan
from beryl_transpile.plan.composition import chain, first_for_its_start
from beryl_transpile.plan.leaves import choice_pattern, excepted_pattern, text_pattern
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.charset import CharSet

# Where marks attach, each letter is two large classes, which take a millisecond to analyse and compile.
_MOST_LETTERS_SPELT_OUT = 1_000
# The regex of a longer list takes seconds to analyse and compile.
_MOST_WORDS_SPELT_OUT = 5_000


def lower_phrase(phrase: model.Phrase) -> plan.Node:
    if isinstance(phrase.text, model.Variable):
        return plan.VariableText(phrase.text, phrase.equivalence)
    return _looked_up([model.Symbol(phrase.text)], phrase.equivalence) or plan.Leaf(
        text_pattern(phrase.text, phrase.equivalence)
    )


def lower_fuzzy(operand: model.Phrase | model.Ensemble) -> plan.Fuzzy:
    if isinstance(operand, model.Phrase):
        return plan.Fuzzy(operand)
    first, *others = operand.words
    rules = operand.edits, operand.transpose, operand.percent, operand.only
    return plan.Fuzzy(model.Phrase(first, operand.equivalence, *rules), tuple(others))


def _looked_up(symbols: Sequence[model.Symbol | model.Echelon], equivalence: Equivalence) -> plan.Node | None:
    words = tuple(symbol.text for symbol in symbols if isinstance(symbol, model.Symbol))
    lengths = [len(word) for word in words if len(word) > 1]
    is_long = sum(lengths) > _MOST_LETTERS_SPELT_OUT if equivalence.has_units else len(lengths) > _MOST_WORDS_SPELT_OUT
    if not is_long or len(words) < len(symbols):
        return None
    table = "".join("\n" + packed_row([word]) for word in dict.fromkeys(words))
    key = f"list {sha256(table.encode(errors='surrogatepass')).hexdigest()[:12]}"
    return plan.Dictionary(model.Dictionary(key, table, equivalence, as_written=True))


def only_pattern(only: model.Ensemble) -> rx.Node:
    """FUZZY's ONLY."""
    return choice_pattern(plain_symbols(only.element) or (), only.alphabet, only.equivalence)


def lower_everything(everything: model.Everything) -> plan.Node:
    match everything.extent:
        case "balanced":
            return plan.Balanced()
        case "until":
            return plan.Leaf(rx.atomic(rx.loop(rx.chars(~CharSet.of(everything.stops)), 0, None)))
    most = 1 if everything.extent == "one" else None
    return plan.Leaf(rx.loop(rx.ANY, 0, most, lazy=everything.extent == "shortest"))


def plain_symbols(element: model.Element) -> list[model.Symbol | model.Echelon] | None:
    """The choices of an element that holds no `{ }` and no `&`."""
    if not isinstance(element, model.Elements):
        return [element]
    nested = [plain_symbols(inner) for inner in element.elements]
    if element.relation != "any" or None in nested:
        return None
    return [symbol for symbols in nested for symbol in symbols or ()]


def lower_ensemble(ensemble: model.Ensemble, span: Span) -> tuple[plan.Node, plan.ResultKind]:
    def choice(symbols: Sequence[model.Symbol | model.Echelon]) -> plan.Node:
        rules = ensemble.alphabet, ensemble.equivalence
        if ensemble.excepted:
            return plan.Leaf(excepted_pattern(symbols, *rules))
        return _looked_up(symbols, ensemble.equivalence) or plan.Leaf(choice_pattern(symbols, *rules))

    def element(part: model.Element) -> plan.Node:
        if (symbols := plain_symbols(part)) is not None or not isinstance(part, model.Elements):
            return plan.Instruction(choice(symbols or ()), "symbol")
        if part.relation == "any":
            return plan.Or(tuple(map(element, part.elements)))
        if part.relation == "ordered":
            return chain([element(part.elements[0]), *map(anywhere, part.elements[1:])])
        return plan.Unordered(tuple(map(anywhere, part.elements)), True, span)

    def anywhere(part: model.Element) -> plan.Node:
        node = element(part)
        return replace(node, tight=False) if isinstance(node, plan.Unordered) else plan.Search(node)

    if (symbols := plain_symbols(ensemble.element)) is None:
        return first_for_its_start(element(ensemble.element)), "list"
    node = choice(symbols)
    return node, "fuzzy" if isinstance(node, plan.Dictionary) and ensemble.words else "text"


def lower_condition(condition: model.Condition) -> plan.Truth:
    match condition:
        case bool():
            return plan.Truth("true" if condition else "false")
        case model.Variable():
            return plan.Truth("variable", variable=condition)
        case model.Logic():
            return plan.Truth(condition.operator, tuple(map(lower_condition, condition.operands)))
        case model.Noted():
            return plan.Truth("and", (lower_condition(condition.condition),), note=condition.name)
    phrase = condition.phrase
    if condition.where in ("forward", "backward"):
        return plan.Truth("holds" if condition.where == "forward" else "earlier", (plan.Search(lower_phrase(phrase)),))
    behind = condition.where == "preceded"
    if isinstance(phrase.text, model.Variable):
        beside = plan.VariableText(phrase.text, phrase.equivalence, "behind" if behind else "ahead")
        return plan.Truth("holds", (beside,))
    # The cursor fixes where a lookbehind ends, so nothing in it needs to be possessive.
    text = text_pattern(phrase.text, phrase.equivalence)
    pattern = rx.rewrite(text, lambda part: part.body if behind and isinstance(part, rx.Atomic) else part)
    return plan.Truth("holds", (plan.Leaf(rx.look(pattern, behind=behind)),))

"""One regex that finds the longest token of many rules.

Its alternatives are so ordered that none can be outrun by a later one. One that matches nothing new, as a keyword
beside an identifier, is left out, and only settles ties. Where no order will do, it declines the first character.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import permutations

from beryl_runtime.text.folding import simple_fold
from beryl_transpile.check import model
from beryl_transpile.optimise.rules.token_forms import Form
from beryl_transpile.optimise.search_plan import single_try
from beryl_transpile.plan.searching import SearchPlan
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.charset import CharSet
from beryl_transpile.rx.cost import is_cheap_to_try
from beryl_transpile.rx.measures import items_of
from beryl_transpile.rx.nfa import Comparison, PositionAutomaton, TooLarge, is_plain, without_tests
from beryl_transpile.rx.tries import with_tries

_MOST_FORMS = 400
_MOST_COMPARISONS = 6_000
_APART = Comparison(outruns=False, ties=False, escapes=True)


@dataclass(frozen=True)
class Branch:
    """The fields of the runtime's `LexerBranch`."""

    rule: model.Name
    ties: SearchPlan | None
    by_text: bool


@dataclass(frozen=True)
class Lexing:
    """The fields of the runtime's `Lexer`, and the first characters that it leaves to the forms."""

    search: SearchPlan
    branches: tuple[Branch, ...]
    declined: CharSet


def lexing_for(forms: Sequence[Form], hidden: Collection[model.Name]) -> Lexing | None:
    """`forms` stand as their rules are written."""
    if len(forms) > _MOST_FORMS:
        return None
    try:
        field = _Field(forms)
    except TooLarge:
        return None
    order = field.order()
    branches = {form: branch for form in order if (branch := field.branch(form, order))}
    if not branches:
        return None
    declined = CharSet.union([field.declined, *(form.first for form in order if form not in branches)])
    skipped = [form for form in branches if form.rule in hidden and _stands_alone(form, forms)]
    options = [rx.seq(with_tries(field.patterns[form]), rx.Group(rx.EMPTY, "")) for form in branches]
    pattern = rx.seq(
        rx.alt(*(with_tries(field.patterns[form]) for form in skipped), rx.EMPTY),
        rx.Group(rx.EMPTY, "start"),
        rx.alt(rx.seq(rx.look(rx.chars(declined), negated=True), rx.alt(*options)), rx.EMPTY),
    )
    return Lexing(single_try(pattern), tuple(branches.values()), declined)


def _stands_alone(form: Form, forms: Sequence[Form]) -> bool:
    return not any(other is not form and other.first.overlaps(form.first) for other in forms)


def _prefix_text(pattern: rx.Node) -> str:
    head = items_of(pattern)[0]
    return "".join(map(simple_fold, head.text)) if isinstance(head, rx.Text) else ""


class _Field:
    """The forms that are regexes, each compared with the others. `outcomes[a, b]` is what b can do beside a."""

    def __init__(self, forms: Sequence[Form]) -> None:
        self.patterns = {form: form.pattern for form in forms if form.pattern is not None}
        automata: dict[Form, PositionAutomaton] = {}
        for form, pattern in self.patterns.items():
            with suppress(TooLarge):
                automata[form] = PositionAutomaton(pattern)
        self.forms = list(automata)
        self.declined = CharSet.union(form.first for form in forms if form not in automata)
        texts = {form: _prefix_text(self.patterns[form]) for form in automata}
        pairs = [
            (one, other)
            for one, other in permutations(automata, 2)
            if (texts[one].startswith(texts[other]) or texts[other].startswith(texts[one]))
            and one.first.overlaps(other.first)
        ]
        if len(pairs) > _MOST_COMPARISONS:
            raise TooLarge
        self.outcomes = {(one, other): automata[one].against(automata[other]) for one, other in pairs}
        self.covered: set[Form] = set()
        for (one, other), outcome in self.outcomes.items():
            if not outcome.escapes and one not in self.covered:
                self.covered.add(other)

    def order(self) -> list[Form]:
        """Each after all that can outrun it, and otherwise as written. Adds to `declined` where that cannot be."""
        waits: dict[Form, dict[Form, CharSet]] = {form: {} for form in self.forms if form not in self.covered}
        for (one, other), outcome in self.outcomes.items():
            if outcome.outruns and one in waits and other in waits:
                waits[one][other] = one.first & other.first
        order: list[Form] = []
        while waits:
            if ready := next((form for form in waits if not waits[form].keys() & waits.keys()), None):
                order.append(ready)
                del waits[ready]
                continue
            left = [(one, other) for one in waits for other in waits[one] if other in waits]
            mutual = [(one, other) for one, other in left if one in waits[other]]
            for one, other in mutual or left:
                self.declined |= waits[one].pop(other)
        return order

    def branch(self, form: Form, order: list[Form]) -> Branch | None:
        """`None` if looking for a tie could be slow."""
        earlier = set(order[: order.index(form)])
        rivals = [
            self.patterns[other]
            for other in self.forms[self.forms.index(form) + 1 :]
            if other.rule != form.rule and other not in earlier and self.outcomes.get((form, other), _APART).ties
        ]
        if not rivals:
            return Branch(form.rule, None, True)
        ties = rx.seq(with_tries(rx.alt(*map(without_tests, rivals))), rx.END)
        return Branch(form.rule, single_try(ties), all(map(is_plain, rivals))) if is_cheap_to_try(ties) else None

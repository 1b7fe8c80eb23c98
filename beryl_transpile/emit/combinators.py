"""A plan as combinator expressions.

1 : EX {OFFSET 2;} : Bar %x ;;      PWindow(PSearch(PInstruction(1, "Bar", captures="%x"), sliding=True), offset=2)
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import fields

from beryl_transpile.check import model
from beryl_transpile.diagnostics import Span
from beryl_transpile.emit.bundler.entries import ENTRIES
from beryl_transpile.emit.leaves import LeafEmitter, equivalence_call, equivalence_code, joined, run_code
from beryl_transpile.emit.names import label_of
from beryl_transpile.emit.python_text import Code, bracketed, call, identifier, string, value
from beryl_transpile.emit.records import conversion_code
from beryl_transpile.emit.statements import Statements
from beryl_transpile.plan import nodes as plan
from beryl_transpile.plan.facts import facts, has_solid_members, latest_start, size
from beryl_transpile.plan.operands import only_pattern
from beryl_transpile.plan.searching import SearchPlan

# A definition with more nodes than this gets a function, so that it is written once for all its uses.
_LARGEST_IN_PLACE = 2


def _starts_in_place(node: plan.Node) -> bool:
    if isinstance(node, plan.Instruction | plan.InContext | plan.Atomic):
        return _starts_in_place(node.body)
    return isinstance(node, plan.Repeat) or facts(node).gapless


class CombinatorEmitter:
    """`scripts` and `definition` give the function for each. Unless `optimised`, no shortcut is promised."""

    def __init__(
        self,
        statements: Statements,
        scripts: Mapping[Span, str],
        definition: Callable[..., str],
        *,
        optimised: bool,
    ) -> None:
        self.statements, self.scripts, self.definition = statements, scripts, definition
        self.optimised = optimised
        self.emitted: dict[plan.Node, str] = {}

    def emit(self, node: plan.Node) -> str:
        """A short expression: a pattern, or a string that stands for one."""
        if node not in self.emitted:
            self.emitted[node] = self.statements.short(getattr(self, f"visit_{type(node).__name__.lower()}")(node))
        return self.emitted[node]

    def _amount(self, amount: model.Amount | None) -> Code:
        if isinstance(amount, model.Variable):
            return Code(call("Variable", string(amount.name), self.statements.module.sources.line(amount.span)))
        return Code(amount)

    def _all(self, node: plan.Node) -> list[str]:
        return [self.emit(child) for child in plan.children(node)]

    def _plainly(self, node: plan.Node) -> str:
        return call(f"P{type(node).__name__}", *self._all(node))

    visit_atomic = visit_onceperstart = visit_testsfirst = visit_nothing = visit_json = _plainly

    def visit_or(self, node: plan.Or) -> str:
        return joined("|", self._all(node))

    def visit_either(self, node: plan.Either) -> str:
        starts = [f"{index}: {self._found(prefilter)}" for index, prefilter in node.starts]
        return call("PEither", *self._all(node), starts=Code(bracketed("{", starts, "}")) if starts else None)

    def _found(self, prefilter: SearchPlan) -> str:
        return self.statements.named("starts", call("Found", self.statements.prefilter(prefilter, "starts")))

    def visit_chain(self, node: plan.Chain) -> str:
        return joined("+", self._all(node))

    def visit_leaf(self, node: plan.Leaf) -> str:
        return LeafEmitter(self.statements, optimised=node.optimised).leaf(node.pattern)

    def visit_fused(self, node: plan.Fused) -> str:
        return call("PFused", *self.statements.fused(node.search, node.layout))

    def visit_characterrun(self, node: plan.CharacterRun) -> str:
        each = None if node.each is None else Code(value(node.each.reference))
        return run_code(node.loop, atomic=node.atomic, before=node.before, each=each)

    def visit_balanced(self, node: plan.Balanced) -> str:
        return "PBal()"

    def visit_call(self, node: plan.Call) -> str:
        return call("PCall", self.definition(node.name))

    def visit_variabletext(self, node: plan.VariableText) -> str:
        equivalence = equivalence_code(node.equivalence, self.statements)
        arguments = [self._amount(node.variable), *([f"{equivalence}.end_of"] if equivalence else [])]
        return call("PBeside" if node.beside else "PText", *arguments, behind=node.beside == "behind")

    def visit_dictionary(self, node: plan.Dictionary) -> str:
        source, module = node.source, self.statements.module
        module.dictionaries[source.key] = source.table
        arguments = f"{ENTRIES}[{string(source.key)}]", equivalence_call(source.equivalence, module)
        if source.edits:
            code = call("FuzzyDictionary", *arguments, edits=source.edits, **self._fuzziness(source))
        else:
            code = call("Dictionary", *arguments, words=node.words, as_written=source.as_written)
        return self.statements.named("entries", call("PDictionary", module.shared("_DICTIONARIES", source.key, code)))

    def _fuzziness(self, fuzzy: model.Phrase | model.Dictionary) -> dict[str, object]:
        only = fuzzy.only and self.statements.module.regex_code(only_pattern(fuzzy.only), "regex")
        return {"transpose": fuzzy.transpose, "percent": fuzzy.percent or None, "only": only}

    def visit_fuzzy(self, node: plan.Fuzzy) -> str:
        phrase = node.phrase
        word = string(phrase.text) if isinstance(phrase.text, str) else self._amount(phrase.text)
        equivalence = equivalence_code(phrase.equivalence, self.statements)
        options = self._fuzziness(phrase) | {"equivalence": equivalence, "words": node.words}
        if node.others:
            words = bracketed("[", [word, *map(string, node.others)], "]")
            return self.statements.named("fuzzy", call("PFuzzyWords", words, str(phrase.edits), **options))
        return self.statements.named("fuzzy", call("PFuzzy", word, str(phrase.edits), **options, selective=True))

    def visit_incontext(self, node: plan.InContext) -> str:
        neighbours = map(self._neighbour, node.neighbours)
        indirect = not (facts(node).starts and _starts_in_place(node.body))
        return call("PInContext", self.emit(node.body), *neighbours, words=node.words, indirect=indirect)

    def _neighbour(self, neighbour: plan.Neighbour) -> str:
        command, starts = neighbour.command, neighbour.starts and Code(self._found(neighbour.starts))
        options = {"in_words": command.in_words, "negated": command.negated, "starts": starts}
        code = call("Context", self.emit(neighbour.sought), string(command.side), str(command.within), **options)
        return self.statements.named("context", code)

    def visit_linestart(self, node: plan.LineStart) -> str:
        return "PLineStart()"

    def visit_instruction(self, node: plan.Instruction) -> str:
        source = node.source
        kind = [] if node.kind in ("text", "items") else [string(node.kind)]
        if node.kind == "item":
            return call("PListItem", self.emit(node.body))
        if source is None:
            return call("PInstruction", "None", self.emit(node.body), *kind)
        captures = " ".join(("$" if each.conversion else each.sigil) + each.name for each in source.captures)
        script = source.script and Code(self.scripts[source.script])
        options = {"captures": captures, "script": script, "convert": self._conversion(source, node.kind)}
        label = label_of(source, self.statements.label)
        embedded = source.operand.name if isinstance(source.operand, model.Embed) else None
        with self.statements.inside(label if embedded is None else identifier(embedded)):
            is_apart = embedded is not None and size(node.body) > _LARGEST_IN_PLACE
            body = f"{self.definition(embedded, node.body)}()" if is_apart else self.emit(node.body)
            combinator = "PList" if node.kind == "items" else "PInstruction"
            code = call(combinator, value(source.reference), body, *kind, **options)
        return self.statements.named(label, code, [source.span], is_label=True)

    def _conversion(self, source: model.Instruction, kind: plan.ResultKind) -> Code | None:
        for capture in source.captures:
            if capture.conversion:
                return conversion_code(capture.conversion)
            if capture.sigil == "$" and isinstance(listed := source.operand, model.Ensemble) and kind == "text":
                equivalence = equivalence_code(listed.equivalence, self.statements)
                return Code(call("ListedSymbol", value(listed.words), str(equivalence)))
        return None

    def visit_search(self, node: plan.Search) -> str:
        body, starts = self.emit(node.body), node.starts
        if isinstance(starts, plan.EveryStart):
            finder = Code(call("EveryFuzzyStart", self.emit(starts.leaf)))
        elif isinstance(starts, SearchPlan):
            finder = Code(self._found(starts))
        else:
            finder = Code(self.emit(starts) if starts else "")
        within = latest_start(node.body) if self.optimised else None
        options = {"once": node.once, "starts": finder, "sliding": facts(node.body).sliding, "within": within}
        return call("PRememberingSearch" if node.remembers else "PSearch", body, **options)

    def visit_window(self, node: plan.Window) -> str:
        amounts = {field.name: getattr(node.window, field.name) for field in fields(node.window)}
        options = {name: self._amount(amount) for name, amount in amounts.items() if amount is not None}
        would_search = (
            node.window.releases_pin and node.window.anchor is None and not isinstance(node.body, plan.Search)
        )
        indirect = not facts(node).starts or (node.window.anchor is not None and not _starts_in_place(node.body))
        search = Code("False") if would_search else None
        return call("PWindow", self.emit(node.body), **options, search=search, indirect=indirect)

    def visit_consuming(self, node: plan.Consuming) -> str:
        return call("PConsuming", self.emit(node.body), gaps=not facts(node.body).gapless)

    def visit_not(self, node: plan.Not) -> str:
        return call("PNot", self.emit(node.body), only_tests=node.only_tests)

    def visit_repeat(self, node: plan.Repeat) -> str:
        counts = (self._amount(node.counts.least), self._amount(node.counts.most))
        return call("PRepeat", self.emit(node.body), *counts, shortest=node.shortest, atomic=node.atomic, empty="never")

    def visit_repeatset(self, node: plan.RepeatSet) -> str:
        return call("PRepeatSet", self.emit(node.body), *map(self._amount, node.counts.counts))

    def visit_scattered(self, node: plan.Scattered) -> str:
        if isinstance(node.counts, model.OneOf):
            counts = ["counts=" + bracketed("[", map(self._amount, node.counts.counts), "]")]
        else:
            counts = [self._amount(node.counts.least), self._amount(node.counts.most)]
        options = {"shortest": node.shortest, "once": node.once, "anchored": node.anchored}
        return call("PScattered", self.emit(node.body), *counts, **options)

    def visit_unordered(self, node: plan.Unordered) -> str:
        solid = self.optimised and has_solid_members(node)
        options = {"searching": True, "solid": solid, "independent": node.independent}
        return call("PUnordered", *self._all(node), tight=Code(node.tight), **options)

    def visit_asmany(self, node: plan.AsMany) -> str:
        direct = [
            item if isinstance(item, model.Instruction) and item.type != "EY" else None for item in node.source.members
        ]
        return call(
            "PAsMany",
            *self._all(node),
            at_least=Code(node.source.at_least),
            tight=Code(node.tight),
            searching=True,
            following=tuple(index for index, item in enumerate(direct) if item and item.window.offset is not None),
            references=tuple(item and item.reference for item in direct),
        )

    def visit_conditional(self, node: plan.Conditional) -> str:
        branches = [f"({test and self.emit(test)}, {self.emit(body)})" for test, body in node.branches]
        return call("PCondition", *branches, searching=node.searching)

    def visit_truth(self, node: plan.Truth) -> str:
        match node.operator:
            case "true" | "false":
                return node.operator.title()
            case "variable":
                return self._amount(node.variable)
            case "holds":
                return self.emit(node.members[0])
            case "earlier":
                return call("Earlier", *self._all(node))
        join = "any" if node.operator == "or" else "all"
        return call("Logic", join, *self._all(node), negated=node.operator == "not", note=node.note)

"""A checked program to a plan. This is where tight and loose are decided."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from beryl_transpile.check import model
from beryl_transpile.check.graphs import order_and_cycles
from beryl_transpile.check.widths import embeds
from beryl_transpile.plan import nodes as plan
from beryl_transpile.plan.annotations import Facts
from beryl_transpile.plan.composition import chain, consuming, first_for_its_start, searched, windowed
from beryl_transpile.plan.facts import facts, height, is_opaque_use, size
from beryl_transpile.plan.field_kinds import template_text_pattern
from beryl_transpile.plan.operands import lower_condition, lower_ensemble, lower_everything, lower_fuzzy, lower_phrase
from beryl_transpile.plan.templates import lower_field, lower_items
from beryl_transpile.rx import nodes as rx

# A definition is copied to where it is used, so that it can become regex, while it stays within these.
_LARGEST_COPY = 4_000
_TALLEST_COPY = 120
_ALL_COPIES = 60_000


def lower(program: model.Program, regexes: Mapping[model.Embedded, rx.Node]) -> plan.Lowered:
    lowering = _Lowering(regexes)
    lowering.define(program.definitions)
    bodies = {rule.name: rule.body for rule in program.rules if not isinstance(rule.body, model.Formula)}
    main = None if program.main is None else lowering.whole(program.main, tight=False)
    rules = {name: lowering.whole(body, tight=False) for name, body in bodies.items()}
    tokens = {name: lowering.whole(body, tight=True) for name, body in bodies.items()}
    tight_main = None if program.main is None else lowering.whole(program.main, tight=True)
    return plan.Lowered(main, lowering.definitions, rules, tokens, tuple(program.rules), tight_main)


class _Lowering:
    def __init__(self, regexes: Mapping[model.Embedded, rx.Node]) -> None:
        self.regexes = regexes
        self.definitions: dict[model.Name, plan.Node] = {}
        self.assumed: dict[model.Name, Facts] = {}
        self.copied = self.shared = 0

    def define(self, definitions: Mapping[model.Name, model.Item]) -> None:
        """A recursive use assumes the best of its definition; where that proves wrong, all is lowered again."""
        order, _ = order_and_cycles({name: list(embeds(body)) for name, body in definitions.items()})
        while True:
            self.definitions, self.copied, self.shared = {}, 0, 0
            for name in order:
                self.definitions[name] = self.tight(definitions[name])
            proved = {name: assumed & facts(self.definitions[name]) for name, assumed in self.assumed.items()}
            if proved == self.assumed:
                return
            self.assumed = proved

    def whole(self, item: model.Item, *, tight: bool) -> plan.Node:
        """A rule or the main program. Copies that share one regex cost little, so they count only within it."""
        self.copied, self.shared = self.copied - self.shared, 0
        return self.tight(item) if tight else self.loose(item, once=False)

    def use(self, name: model.Name, source: model.Instruction) -> plan.Node:
        body = self.definitions.get(name)
        if body is None:
            return plan.Call(name, self.assumed.setdefault(name, Facts()))
        is_small = size(body) <= min(_LARGEST_COPY, _ALL_COPIES - self.copied) and height(body) <= _TALLEST_COPY
        if name in self.assumed or not is_small:
            return plan.Call(name, facts(body))
        self.copied += size(body)
        self.shared += size(body) if is_opaque_use(source, body) else 0
        return body

    def tight(self, item: model.Item) -> plan.Node:
        if isinstance(item, model.Instruction):
            return self.instruction(item, tight=True, once=False)
        match item.relation:
            case "chain":
                return chain([self.tight(member) for member in item.members])
            case "or":
                return plan.Or(tuple(map(self.tight, item.members)))
            case "unordered":
                return first_for_its_start(self.independent(item, tight=True))
        return self.independent(item, tight=True)

    def loose(self, item: model.Item, *, once: bool) -> plan.Node:
        """`once`: something may ask for a second solution, so "only the first for each start" must be enforced."""
        if isinstance(item, model.Instruction):
            is_anchored = item.window.anchor is not None
            return self.instruction(item, tight=is_anchored, once=once and not is_anchored)
        match item.relation:
            case "chain":
                return searched(self.tight(item), once=once)
            case "or":
                options = [self.loose(member, once=once) for member in item.members]
                flat = (option.members if isinstance(option, plan.Either) else (option,) for option in options)
                return plan.Either(tuple(inner for members in flat for inner in members), item.span)
        return self.independent(item, tight=False)

    def independent(self, group: model.Group, *, tight: bool) -> plan.Node:
        is_unordered = group.relation == "unordered"
        members = tuple(self.loose(member, once=is_unordered) for member in group.members)
        return plan.Unordered(members, tight, group.span) if is_unordered else plan.AsMany(members, tight, group)

    def instruction(self, source: model.Instruction, *, tight: bool, once: bool) -> plan.Node:
        operand, window = source.operand, source.window
        searches = window.anchor is None and (window.releases_pin or not tight)
        match operand:
            case model.Empty():
                return plan.Instruction(plan.Nothing(), "none", source)
            case model.Encore(counts=None) if searches or window.anchor is not None:
                sought = consuming(self.tight(operand.body))
                absent = plan.Not(windowed(searched(sought) if searches else sought, window), only_tests=True)
                return plan.Instruction(absent, "repeats", source)
            case model.Encore(counts=counts) if counts and is_scattered(operand, tight):
                search = plan.Search(self.repetition(operand))
                is_only_try = operand.atomic or not (tight or source.script)
                loop = plan.Scattered(search, counts, operand.shortest, is_only_try, window.anchor is not None)
                node = plan.Instruction(windowed(loop, window), "repeats", source)
                return plan.OncePerStart(node) if once and not is_only_try else node
            case model.Enquiry() if not tight:
                branches = self.branches(operand, tight=False, once=once or source.script is not None)
                node = plan.Instruction(windowed(branches, window), "scope", source)
                return plan.OncePerStart(node) if once else node
            case model.Embed() | model.Template():
                body = self.use(operand.name, source) if isinstance(operand, model.Embed) else self.tight(operand.body)
                body = self.in_context(body, source)
                kind: plan.ResultKind = "scope" if isinstance(operand, model.Embed) else "text"
                if not facts(body).starts:
                    # One that only tests captures the origin, so the instruction must stand outside its window.
                    released = searched(body) if searches and window.releases_pin else body
                    node = plan.Instruction(windowed(released, window), kind, source)
                    return node if tight else searched(node, once=once)
                node = plan.Instruction(body, kind, source)
            case _:
                body, kind = self.operand(source)
                node = plan.Instruction(self.in_context(body, source), kind, source)
        return windowed(searched(node, once=once) if searches else node, window)

    def in_context(self, body: plan.Node, source: model.Instruction) -> plan.Node:
        """WORDS and context drop solutions before ATOMIC has a say. A leaf that ranks its own must know of WORDS."""
        words, operand = source.words, source.operand
        if source.minds_context and isinstance(operand, model.Encore) and isinstance(body, plan.Repeat) and body.atomic:
            return plan.Atomic(self.in_context(replace(body, atomic=False), source))
        if words and isinstance(body, plan.Fuzzy | plan.Dictionary):
            body, words = replace(body, words=True), False
        neighbours = tuple(plan.Neighbour(consuming(self.tight(each.sought)), each) for each in source.neighbours)
        return plan.InContext(body, words, neighbours) if words or neighbours else body

    def operand(self, source: model.Instruction) -> tuple[plan.Node, plan.ResultKind]:
        """What starts exactly where the instruction is tried."""
        counts_edits = any(capture.sigil == "_" for capture in source.captures)
        match operand := source.operand:
            case model.Phrase() | model.Ensemble() if operand.edits or counts_edits:
                return lower_fuzzy(operand), "fuzzy"
            case model.TemplateText():
                return plan.Leaf(template_text_pattern(operand)), "text"
            case model.Field():
                return lower_field(operand), "text"
            case model.Items():
                return lower_items(operand, self.tight(operand.body), is_captured=bool(source.captures))
            case model.Phrase():
                return lower_phrase(operand), "text"
            case model.Embedded():
                return plan.Leaf(self.regexes[operand]), "text"
            case model.Ensemble():
                return lower_ensemble(operand, source.span)
            case model.Dictionary():
                return plan.Dictionary(operand), "fuzzy"
            case model.Everything():
                return lower_everything(operand), "text"
            case model.Enquiry():
                return self.branches(operand, tight=True, once=False), "scope"
            case model.Encore(counts=model.Between() as counts):
                loop = plan.Repeat(self.repetition(operand), counts, operand.shortest, operand.atomic)
                return loop, "joined" if operand.joined else "repeats"
            case model.Encore(counts=model.OneOf() as counts):
                return plan.RepeatSet(self.repetition(operand), counts), "joined" if operand.joined else "repeats"
        assert isinstance(operand, model.Encore)
        return plan.Not(consuming(self.tight(operand.body))), "repeats"

    def repetition(self, encore: model.Encore) -> plan.Node:
        return plan.Instruction(consuming(self.tight(encore.body)), "scope")

    def branches(self, enquiry: model.Enquiry, *, tight: bool, once: bool) -> plan.Node:
        members: list[plan.Node] = []
        for branch in enquiry.branches:
            if branch.condition is not None:
                members.append(lower_condition(branch.condition))
            members.append(self.tight(branch.body) if tight else self.loose(branch.body, once=once))
        return plan.Conditional(tuple(members), searching=not tight)


def is_scattered(encore: model.Encore, tight: bool) -> bool:
    return not tight if encore.scattered is None else encore.scattered

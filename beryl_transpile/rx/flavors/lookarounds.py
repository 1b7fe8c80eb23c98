r"""Tests of the cursor's place, in the forms that an engine has.

(?<=ab?)  →  (?:(?<=ab)|(?<=a))        Distance(2, 5)  →  (?<=.{2})(?<!.{6})        \bfoo  →  (?<![0-9A-Z_a-z])foo
"""

from __future__ import annotations

from dataclasses import replace
from itertools import permutations, product
from math import prod

from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.charset import ASCII_WORD, CharSet
from beryl_transpile.rx.flavors.catalog import JS, PCRE2, Flavor
from beryl_transpile.rx.guards import NoRegex, exactly
from beryl_transpile.rx.measures import all_characters, bare, first_characters, items_of, kinds_in, width
from beryl_transpile.rx.parse.captures import references
from beryl_transpile.rx.references import group_names

_MOST_LOOKBEHINDS = 64
_LONGEST_IN_PCRE2 = 65_535


def with_sayable_tests(pattern: rx.Node, flavor: Flavor) -> rx.Node:
    def rule(node: rx.Node) -> rx.Node:
        match node:
            case rx.Distance():
                return rx.rewrite(_distance(node, flavor), rule)
            case rx.Look(behind=True) if flavor.lookbehind == "fixed":
                return _of_fixed_lengths(node, flavor)
            case rx.Look(behind=True) if _direction_matters(node.body):
                raise flavor.lacks("a lookbehind that must be read from left to right")
            case rx.Seq() if rx.Boundary in kinds_in(node):
                neighbours = zip((rx.EMPTY, *node.items), node.items, (*node.items[1:], rx.EMPTY), strict=False)
                return rx.seq(*(_one_sided(*three, flavor) for three in neighbours))
        return node

    return rx.rewrite(pattern, rule)


def is_native(boundary: rx.Boundary, flavor: Flavor) -> bool:
    r"""Elsewhere `\b` depends on options or on the version. RE2's and Rust's `\B` also hold inside a character."""
    return boundary.word == ASCII_WORD and (flavor is JS or (flavor.lookbehind is None and not boundary.negated))


def _distance(distance: rx.Distance, flavor: Flavor) -> rx.Node:
    if distance.most == 0:
        return rx.START
    if flavor.lookbehind is None:
        raise flavor.lacks("a window counted from the start")
    if distance.least == distance.most:
        return rx.look(rx.seq(rx.START, exactly(distance.least)), behind=True)
    further = rx.FAIL if distance.most is None else exactly(distance.most + 1)
    return rx.seq(rx.look(exactly(distance.least), behind=True), rx.look(further, behind=True, negated=True))


def _one_sided(before: rx.Node, node: rx.Node, after: rx.Node, flavor: Flavor) -> rx.Node:
    """Beside a character of a word, a boundary need only look at the other side."""
    boundary = bare(node)
    if not isinstance(boundary, rx.Boundary) or is_native(boundary, flavor) or rx.Group in kinds_in(node):
        return node
    for behind, neighbour, touching in ((True, after, first_characters), (False, before, _last_characters)):
        if width(neighbour).least and touching(neighbour) <= boundary.word:
            look = rx.look(rx.chars(boundary.word), behind=behind, negated=not boundary.negated)
            return replace(node, body=look) if isinstance(node, rx.Mark) else look
    return node


def _last_characters(node: rx.Node) -> CharSet:
    plain = bare(node)
    return all_characters(replace(plain, text=plain.text[-1]) if isinstance(plain, rx.Text) else plain)


def _direction_matters(body: rx.Node) -> bool:
    """Errs towards True. What stands in a lookahead is read forwards again."""
    if any(group_names(item) & references(other) for item, other in permutations(items_of(body), 2)):
        return True
    moving = rx.rewrite(body, lambda part: rx.START if isinstance(part, rx.Look) else part)
    if rx.Atomic in kinds_in(moving) or (group_names(moving) and not width(body).is_fixed):
        return True
    return any(isinstance(part, rx.Loop) and group_names(part) for part in rx.walk(body))


def _of_fixed_lengths(look: rx.Look, flavor: Flavor) -> rx.Node:
    refusal = flavor.lacks("looking behind at text whose length varies")
    bodies = _fixed_forms(look.body if width(look.body).is_fixed else _without_opening_run(look.body), refusal)
    if len(bodies) > 1 and rx.Group in kinds_in(look.body):
        raise refusal
    if flavor is PCRE2 and any(width(body).most > _LONGEST_IN_PCRE2 for body in bodies):
        raise flavor.lacks(f"looking behind by more than {_LONGEST_IN_PCRE2:,} characters")
    looks = [rx.look(body, behind=True, negated=look.negated) for body in bodies]
    return rx.seq(*looks) if look.negated else rx.alt(*looks)


def _without_opening_run(body: rx.Node) -> rx.Node:
    """Text that ends in `a+b` ends in `ab`."""
    first, *rest = items_of(body)
    if isinstance(first, rx.Loop) and rx.Group not in kinds_in(first):
        return rx.seq(rx.loop(first.body, first.least, first.least), *rest)
    return body


def _fixed_forms(node: rx.Node, refusal: NoRegex) -> list[rx.Node]:
    """Patterns of one length each, which together match what the node does."""
    if width(node).is_fixed:
        return [node]
    match node:
        case rx.Alt():
            forms = [form for option in node.options for form in _fixed_forms(option, refusal)]
        case rx.Loop(most=int(most)) if most - node.least < _MOST_LOOKBEHINDS and width(node.body).is_fixed:
            forms = [rx.loop(node.body, count, count) for count in range(node.least, most + 1)]
        case rx.Loop(least=0, most=1):
            forms = [*_fixed_forms(node.body, refusal), rx.EMPTY]
        case rx.Seq():
            choices = [_fixed_forms(item, refusal) for item in node.items]
            if prod(map(len, choices)) > _MOST_LOOKBEHINDS:
                raise refusal
            forms = [rx.seq(*chosen) for chosen in product(*choices)]
        case _:
            raise refusal
    return forms

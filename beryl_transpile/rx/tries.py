"""Alternatives with common prefixes, rewritten as a trie. The solutions and their order stay the same."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby, takewhile

from beryl_runtime.text.folding import cases_of
from beryl_transpile.caching import kept_on_node
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.charset import CharSet
from beryl_transpile.rx.measures import items_of, kinds_in

_FEWEST_WORDS_FOR_A_TREE = 4
_DEEPEST_TREE = 8
_DEEPEST_CLASS_TREE = 3
_LARGEST_CLASS_SPELT_OUT = 1_000

# A word, what follows it in its option, and whether it is caseless.
_Entry = tuple[str, tuple[rx.Node, ...], bool]


@kept_on_node
def with_tries(pattern: rx.Node) -> rx.Node:
    """`cat|car|dog|do` becomes `ca(?:t|r)|do(?:g|)`."""
    if rx.Alt not in kinds_in(pattern):
        return pattern
    return _as_tree(rx.rebuilt(pattern, map(with_tries, rx.children(pattern))))


def _as_tree(node: rx.Node) -> rx.Node:
    if not isinstance(node, rx.Alt) or len(node.options) < _FEWEST_WORDS_FOR_A_TREE:
        return node
    sequences = [items_of(option) for option in node.options]
    by_test = [(test, list(group)) for test, group in groupby(sequences, _leading_test)]
    if any(test and len(group) > 1 for test, group in by_test):
        return rx.alt(*(_after_test(test, group) for test, group in by_test))
    if _open_with_classes(sequences):
        return _class_tree(sequences, _DEEPEST_CLASS_TREE)
    entries: list[_Entry] = []
    for option in node.options:
        head, *rest = items_of(option) or (rx.EMPTY,)
        is_word = isinstance(head, rx.Text)
        entries.append((head.text, tuple(rest), head.caseless) if isinstance(head, rx.Text) else ("", (option,), False))
        if not is_word and (members := rx.single_char(option)) is not None and len(members) <= _LARGEST_CLASS_SPELT_OUT:
            entries[-1:] = [(char, (), False) for char in members]
    caseless = any(entry[2] for entry in entries)
    if caseless and any(not is_caseless and rx.text(word, True) != rx.text(word) for word, _, is_caseless in entries):
        return node
    folded = [("".join(cases_of(char)[0] for char in word) if caseless else word, rest) for word, rest, _ in entries]
    return _tree(folded, caseless, _DEEPEST_TREE)


def _leading_test(items: tuple[rx.Node, ...]) -> rx.Node | None:
    is_test = items and isinstance(items[0], rx.Boundary | rx.Edge | rx.Look) and rx.Group not in kinds_in(items[0])
    return items[0] if is_test else None


def _after_test(test: rx.Node | None, options: Sequence[tuple[rx.Node, ...]]) -> rx.Node:
    r"""`\bcat|\bcar` becomes `\bca(?:t|r)`."""
    rest = _as_tree(rx.alt(*(rx.seq(*items[bool(test) :]) for items in options)))
    return rx.seq(test, rest) if test else rest


def _open_with_classes(options: Sequence[tuple[rx.Node, ...]]) -> bool:
    """Each opens with one character, one or more with a class, and any two of these are the same or share nothing."""
    heads = {items[0] if items and isinstance(items[0], rx.Chars | rx.Text) else None for items in options}
    sets = [members for head in heads if head is not None and (members := rx.single_char(head)) is not None]
    has_class = any(isinstance(head, rx.Chars) for head in heads)
    return has_class and len(sets) == len(heads) and sum(map(len, sets)) == len(CharSet.union(sets))


def _class_tree(options: Sequence[tuple[rx.Node, ...]], levels: int) -> rx.Node:
    """Words under IGNORE ACCENT, whose letters are classes: `[aá]x|[bḃ]y|[aá]z` becomes `[aá](?:x|z)|[bḃ]y`."""
    if len(options) == 1 or not levels or not _open_with_classes(options):
        return rx.alt(*(rx.seq(*items) for items in options))
    groups: dict[rx.Node, list[tuple[rx.Node, ...]]] = {}
    for items in options:
        groups.setdefault(items[0], []).append(items)
    branches = []
    for group in groups.values():
        # Only a part that matches in one way can be shared without changing the order of solutions.
        columns = takewhile(
            lambda parts: len(set(parts)) == 1 and rx.atomic(parts[0]) is parts[0], zip(*group, strict=False)
        )
        shared = [parts[0] for parts in columns]
        branches.append(rx.seq(*shared, _class_tree([items[len(shared) :] for items in group], levels - 1)))
    return rx.alt(*branches)


def _tree(entries: Sequence[tuple[str, tuple[rx.Node, ...]]], caseless: bool, levels: int) -> rx.Node:
    """Words with different first characters can change places; nothing can pass an entry whose word has run out."""
    if len(entries) == 1 or not levels:
        return rx.alt(*(rx.seq(rx.text(word, caseless), *rest) for word, rest in entries))
    options: list[rx.Node] = []
    by_first: dict[str, list[tuple[str, tuple[rx.Node, ...]]]] = {}

    def close_groups() -> None:
        for group in by_first.values():
            low, high = min(word for word, _ in group), max(word for word, _ in group)
            shared = next((index for index, char in enumerate(low) if char != high[index]), len(low))
            tails = _tree([(word[shared:], rest) for word, rest in group], caseless, levels - 1)
            options.append(rx.seq(rx.text(low[:shared], caseless), tails))
        by_first.clear()

    for word, rest in entries:
        if word:
            by_first.setdefault(word[0], []).append((word, rest))
        else:
            close_groups()
            if rest or rx.EMPTY not in options:
                options.append(rx.seq(*rest))
    close_groups()
    return rx.alt(*options)

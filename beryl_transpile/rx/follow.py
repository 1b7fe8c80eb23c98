"""What can follow a pattern, and whether backtracking into the pattern can then ever help."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise

from beryl_runtime.text.folding import cases_of
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.charset import ANY_CHAR, NO_CHAR, CharSet
from beryl_transpile.rx.measures import first_characters, items_of, width


@dataclass(frozen=True)
class Follow:
    """What comes next fails at any character outside `first`, and wherever `text` does not stand.

    If `sure`, it cannot fail, or its failure is never answered by backtracking. With `first_suffices`, that
    holds wherever a character of `first` stands.
    """

    first: CharSet = ANY_CHAR
    sure: bool = False
    text: str = ""
    first_suffices: bool = False

    def before(self, node: rx.Node) -> Follow:
        """What is known of the node and then this."""
        match node:
            case rx.Seq():
                follow = self
                for item in reversed(node.items):
                    follow = follow.before(item)
                return follow
            case rx.Mark() | rx.Group() | rx.Gap():
                return self.before(node.body)
            case rx.Text() if not node.caseless:
                return Follow(first_characters(node), text=node.text, first_suffices=self.sure and len(node.text) == 1)
            case rx.Chars():
                return Follow(node.set, first_suffices=self.sure)
            case rx.Edge("end"):
                return Follow(NO_CHAR)
            case rx.Look(behind=False, negated=True) if (members := rx.single_char(node.body)) is not None:
                return Follow(self.first - members) if not node.windowed else Follow(self.first)
        if width(node).least:
            return Follow(first_characters(node))
        return Follow(first_characters(node) | self.first, self.sure and cannot_fail(node))

    def repeating(self, loop: rx.Loop) -> Follow:
        """What follows one repetition of a loop that this follows."""
        if loop.most == 1:
            return self
        return Follow(first_characters(loop.body) | self.first, self.sure and loop.least <= 1)


SURE = Follow(sure=True)
UNKNOWN = Follow()


def cannot_fail(node: rx.Node) -> bool:
    match node:
        case rx.Loop():
            return node.least == 0
        case rx.Alt():
            return any(map(cannot_fail, node.options))
        case rx.Seq() | rx.Atomic() | rx.Group() | rx.Mark() | rx.Gap() | rx.Keep():
            return all(map(cannot_fail, rx.children(node)))
    return False


def is_settled(node: rx.Node, follow: Follow) -> bool:
    """No solution but the first can lead to a match. Errs towards False."""
    if follow.sure:
        return True
    match node:
        case rx.Seq():
            for item in reversed(node.items):
                if not is_settled(item, follow):
                    return False
                follow = follow.before(item)
            return True
        case rx.Alt():
            return are_exclusive(node.options, follow) and all(is_settled(option, follow) for option in node.options)
        case rx.Loop():
            stops_once = node.least == node.most or not (node.lazy or first_characters(node).overlaps(follow.first))
            return stops_once and width(node.body).least > 0 and is_settled(node.body, follow.repeating(node))
        case rx.Group() | rx.Mark() | rx.Gap():
            return is_settled(node.body, follow)
    return not isinstance(node, rx.Fuzzy | rx.Longest | rx.IfSet)


def are_exclusive(options: tuple[rx.Node, ...], follow: Follow) -> bool:
    """Where one option matches, no later one can lead to a match."""
    words = [option.text for option in options if isinstance(option, rx.Text) and not option.caseless]
    if len(words) == len(options):
        return not any(later.startswith(earlier) for earlier, later in pairwise(sorted(set(words))))
    heads = [items_of(option)[0] for option in options if option != rx.EMPTY]
    if len({cases_of(head.text[0]) for head in heads if isinstance(head, rx.Text)}) == len(options):
        return True  # the branches of a trie, for which sets of characters would take long
    taken = NO_CHAR
    for index, option in enumerate(options):
        first = follow.before(option).first
        if taken.overlaps(first) or (width(option).least == 0 and index < len(options) - 1):
            return False
        taken |= first
    return True

r"""How many steps a backtracking engine can take for each character of a text. Every estimate errs towards more.

An engine follows every path through the pattern that the text allows, from every start. So the analysis goes along the
pattern and counts the paths that can be at one place in the text. Most patterns are cheap because of a *fence*: in
`"[^"]*"` every path enters the run just after a character that the run cannot hold, so only one can be in it.
"""

from __future__ import annotations

import math
from functools import lru_cache
from typing import NamedTuple

from beryl_transpile.caching import kept_for_each, kept_on_node
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.charset import NO_CHAR, CharSet
from beryl_transpile.rx.follow import SURE, Follow, are_exclusive, is_settled
from beryl_transpile.rx.measures import (
    all_characters,
    bare,
    characters_of,
    first_characters,
    has_long_part,
    is_long,
    is_run,
    width,
)
from beryl_transpile.rx.nfa import moves_if_unambiguous
from beryl_transpile.rx.rewrites import with_greedy_runs, with_one_sided_boundaries

# A pattern is cheap if it stays within this for each character: a few microseconds, on the worst text.
MOST_STEPS = 600
# A whole subject is harmless if it stays within this. The estimate is high, and the worst text takes milliseconds.
_HARMLESS_STEPS = 30_000_000
_SUBJECT_LENGTHS = (1_000, 500, 250, 120, 60, 30)
# A count above this is worth looking for fences for; a loop of no more is written out.
_FEW = 9
_LONGEST_FENCE = 20
_MANY_STEPS = 100
# What is done once for each try is spread over at least so many characters.
_SHORTEST_TRY = 16


def search_steps(pattern: rx.Node, follow: Follow = SURE) -> float:
    """For tries at every position, whether they fail or follow one another's matches."""
    return _analysed(pattern, follow, False, math.inf).steps


def is_cheap_to_search(pattern: rx.Node, follow: Follow = SURE) -> bool:
    return search_steps(pattern, follow) <= MOST_STEPS


def is_cheap_to_try(pattern: rx.Node) -> bool:
    """At one position."""
    return _analysed(pattern, SURE, True, math.inf).steps <= MOST_STEPS


def longest_harmless_text(pattern: rx.Node, *, pinned: bool) -> int:
    """The length up to which even the worst text takes only milliseconds; -1 if there is none to speak of."""
    for length in _SUBJECT_LENGTHS:
        # A search is no more than a try at each position, with half the text left on average.
        one_try = length * _analysed(pattern, SURE, True, length).steps
        if one_try * (1 if pinned else length / 2) <= _HARMLESS_STEPS:
            return length
        if not pinned and length * _analysed(pattern, SURE, False, length).steps <= _HARMLESS_STEPS:
            return length
    return -1


def rescans(pattern: rx.Node) -> bool:
    """Whether a try that succeeds can first have gone on without bound, in vain. Errs towards True."""
    return _rescans(_normal(pattern), SURE, False)


def _rescans(node: rx.Node, follow: Follow, has_forked: bool) -> bool:
    if not has_long_part(node):
        return False
    match node:
        case rx.Seq():
            for item, after in zip(node.items, _follows(node, follow), strict=True):
                if _rescans(item, after, has_forked):
                    return True
                has_forked = has_forked or not _is_deterministic(item, after)
            return False
        case rx.Alt():
            forks = not are_exclusive(node.options, follow)
            *earlier, last = node.options
            return any(_rescans(each, follow, has_forked or forks) for each in earlier) or _rescans(
                last, follow, has_forked
            )
        case rx.Loop():
            # A repetition that fails is given up for what follows.
            may_give_up = node.least != node.most and first_characters(node).overlaps(follow.first)
            is_vain = is_long(node) and has_forked and not follow.sure
            return is_vain or _rescans(node.body, follow.repeating(node), has_forked or may_give_up)
        case rx.Atomic():
            return (has_forked and not follow.sure) or _rescans(node.body, SURE, has_forked)
    return True


@kept_on_node
def _normal(pattern: rx.Node) -> rx.Node:
    return with_one_sided_boundaries(bare(pattern))


@kept_on_node
def _is_flexible(node: rx.Node) -> bool:
    is_wide = isinstance(node, rx.Loop) and (node.most is None or node.most > _FEW)
    return is_wide or any(map(_is_flexible, rx.children(node)))


@kept_on_node
def _looks_far(node: rx.Node) -> bool:
    return _is_flexible(node) if isinstance(node, rx.Look) else any(map(_looks_far, rx.children(node)))


def _before(follow: Follow, node: rx.Node) -> Follow:
    """A long lookaround runs before the next character has a say."""
    known = follow.before(node)
    return Follow(sure=known.sure) if _looks_far(node) else known


@kept_for_each
def _follows(sequence: rx.Seq, follow: Follow) -> list[Follow]:
    follows = [follow]
    for item in reversed(sequence.items[1:]):
        follows.append(_before(follows[-1], item))
    return follows[::-1][: len(sequence.items)]


@kept_for_each
def _is_deterministic(node: rx.Node, follow: Follow) -> bool:
    """At most one of its solutions gets past the next character."""
    return is_settled(node, follow) or is_settled(with_greedy_runs(node, Follow(follow.first)), follow)


class _Paths(NamedTuple):
    """How many paths can get to a point of the pattern.

    `here`: at one place in the text. `ways`: from one start, ending at most `spread` characters apart.
    `fenced[chars]`: between one of these characters and the next. No character is in `NO_CHAR`: that is the whole text.
    """

    here: float
    ways: float
    spread: float
    fenced: dict[CharSet, float]

    def within(self, chars: CharSet, length: float) -> float:
        """How many can be at one place in a run of these characters."""
        fences = (count for fence, count in self.fenced.items() if not fence.overlaps(chars))
        return min([self.here * length, self.ways * (self.spread + length), *fences])

    def past(self, chars: CharSet, exits: float, spread: float, here: float) -> _Paths:
        """After a part that takes only these characters, and that each path can leave in `exits` ways."""
        fenced = {fence: count * exits for fence, count in self.fenced.items() if not fence.overlaps(chars)}
        ways, spread = self.ways * exits, self.spread + spread
        return _Paths(min(here, ways * (spread + 1), *fenced.values()), ways, spread, fenced)

    def behind(self, chars: CharSet) -> _Paths:
        """Where each path has one of these characters just before it."""
        return _Paths(*self[:3], self.fenced | {chars: min(self.here, self.fenced.get(chars, math.inf))})


@lru_cache(maxsize=256)
def _analysed(pattern: rx.Node, follow: Follow, pinned: bool, text_length: float) -> _Analysis:
    analysis = _Analysis(text_length)
    analysis.through(_normal(pattern), _Paths(1, 1, 0, {NO_CHAR: 1} if pinned else {}), follow, follow.sure)
    return analysis


class _Analysis:
    """Adds up the `steps` for each character of a text that is no longer than `text_length`."""

    def __init__(self, text_length: float) -> None:
        self.text_length, self.steps = text_length, 0.0

    def through(self, node: rx.Node, paths: _Paths, follow: Follow, is_final: bool) -> _Paths:
        """`is_final`: a path for which the rest is sure is the match, and no other try starts inside that."""
        if self.steps == math.inf:
            return paths
        if (fence := _fence_of(node)) is not None:
            self.steps += paths.here / (_SHORTEST_TRY if NO_CHAR in paths.fenced else 1)
            return paths.behind(fence)
        if isinstance(node, rx.Seq):
            ways = paths.ways
            for item, after in zip(node.items, _follows(node, follow), strict=True):
                paths = self.through(item, paths, after, is_final)
                if after.sure and ways < paths.ways and not follow.before(node).sure:
                    # Only the first path to get this far goes on.
                    is_alone = is_final or paths.fenced.get(NO_CHAR) == paths.ways
                    paths = _Paths(1, 1, 0, {NO_CHAR: ways} if NO_CHAR in paths.fenced else {}) if is_alone else paths
            return paths
        if not _is_flexible(node):
            return self._rigid(node, paths, follow)
        match node:
            case rx.Alt():
                return self._choice(node.options, paths, follow, is_final)
            case rx.Loop():
                return self._loop(node, paths, follow, is_final)
            case rx.Look(behind=True):
                loops = [part for part in rx.walk(node.body) if isinstance(part, rx.Loop)]
                lengths = [self._length(loop) if is_run(loop) else math.inf for loop in loops]
                choices = [len(part.options) or 1 for part in rx.walk(node.body) if isinstance(part, rx.Alt)]
                self.steps += paths.here * math.prod(lengths + choices)
                return paths
        (body,) = rx.children(node)
        inner = self.through(body, paths, SURE, is_final and follow.sure and isinstance(node, rx.Atomic))
        if isinstance(node, rx.Look):
            return paths
        chars, spread = all_characters(node), min(width(node).most - width(node).least, self.text_length)
        past = paths.past(chars, 1, spread, inner.here if is_run(body) else paths.here * (spread + 1))
        return past.behind(chars) if width(body).least else past

    def _rigid(self, node: rx.Node, paths: _Paths, follow: Follow) -> _Paths:
        steps, ways = _steps_and_ways(node, follow)
        self.steps += paths.here * steps / (_SHORTEST_TRY if NO_CHAR in paths.fenced else 1)
        least, most = width(node)
        if isinstance(node, rx.Text):
            if len(node.text) > _LONGEST_FENCE:
                paths = paths.past(all_characters(node), 1, 0, paths.here)
            return _past_each(paths, [characters_of(node, char) for char in node.text[-_LONGEST_FENCE:]])
        if isinstance(node, rx.Chars):
            return _past_each(paths, [node.set])
        past = paths.past(all_characters(node), ways, most - least, paths.here * ways * (most - least + 1))
        return past.behind(all_characters(node)) if least else past

    def _choice(self, options: tuple[rx.Node, ...], paths: _Paths, follow: Follow, is_final: bool) -> _Paths:
        ends = [self.through(option, paths, follow, is_final) for option in options]
        join = max if follow.sure or are_exclusive(options, follow) else sum
        kept = {
            fence: join([end.fenced[fence] for end in ends])
            for fence in paths.fenced
            if all(
                fence in end.fenced and not fence.overlaps(all_characters(each))
                for end, each in zip(ends, options, strict=True)
            )
        }
        leasts = [width(option).least for option in options]
        spread = max(end.spread + least for end, least in zip(ends, leasts, strict=True)) - min(leasts)
        ways = join([end.ways for end in ends])
        past = _Paths(min(sum(end.here for end in ends), ways * (spread + 1), *kept.values()), ways, spread, kept)
        for fence in set.intersection(*(set(end.fenced) for end in ends)) - kept.keys():
            past.fenced[fence] = sum(end.fenced[fence] for end in ends)
        return past

    def _length(self, loop: rx.Loop) -> float:
        return min(width(loop).most, self.text_length)

    def _loop(self, node: rx.Loop, paths: _Paths, follow: Follow, is_final: bool) -> _Paths:
        body, chars, (least, most) = node.body, all_characters(node), width(node)
        is_committed = follow.sure and node.least <= 1
        is_plain = width(body).least > 0 and _is_deterministic(body, Follow(first_characters(body)))
        if node.most is not None and node.most <= _FEW and not is_run(node):
            for count in range(node.most):
                after = follow if count == node.most - 1 else follow.repeating(node)
                paths = self._choice((body, rx.EMPTY)[: 1 + (count >= node.least)], paths, after, is_final)
            return paths
        if not (is_plain or (is_committed and width(body).least)):
            self.steps = math.inf
            return paths
        if is_final and follow.sure and (is_committed or is_run(node)):
            inside = paths.within(chars, max(1, least)) if node.least > 1 else 1
        else:
            if paths.within(chars, self._length(node)) < paths.within(chars, most):
                most = max(least, self._length(node))
            inside = paths.within(chars, most)
        if is_run(node):
            self.steps += inside
        elif is_plain and not _rescans(body, follow.repeating(node), False):
            self.steps += inside * (1 + _analysed(body, Follow(first_characters(body)), True, math.inf).steps)
        else:
            self.through(body, _Paths(inside, inside, math.inf, {}), follow.repeating(node), is_final)
        exits = 1.0
        if not _is_deterministic(node, follow):
            exits = min(self._length(node), most - least + 1)
        past = paths.past(chars, exits, most - least, min(inside, paths.here * (most - least + 1)))
        return past.behind(chars) if least else past


def _past_each(paths: _Paths, classes: list[CharSet]) -> _Paths:
    """After one character of each in turn. Only the paths that stood just before a fence can cross it."""
    fenced = dict(paths.fenced)
    for chars in classes:
        for fence in filter(chars.overlaps, fenced):
            fenced[fence] += paths.here
        fenced[chars] = min(paths.here, fenced.get(chars, math.inf))
    return _Paths(*paths[:3], fenced)


@kept_on_node
def _fence_of(node: rx.Node) -> CharSet | None:
    """What can stand before the cursor, if the node is a test of that."""
    match node:
        case rx.Look(behind=True) if (members := rx.single_char(node.body)) is not None:
            return ~members if node.negated else members
        case rx.Edge("start"):
            return NO_CHAR
    return None


@kept_for_each
def _steps_and_ways(node: rx.Node, follow: Follow) -> tuple[float, float]:
    """For one path that enters a part with only small counts: the steps in it, and the ways out of it."""
    steps, ways = 1.0, 1.0
    match node:
        case rx.Text():
            # Tries at different places overlap only as often as the text repeats its beginning.
            steps = min(len(node.text), node.text.count(node.text[:2]))
        case rx.Seq():
            for item, after in zip(node.items, _follows(node, follow), strict=True):
                inner_steps, inner_ways = _steps_and_ways(item, after)
                steps, ways = steps + ways * inner_steps, 1 if after.sure else ways * inner_ways
        case rx.Alt() if node.options:
            each_steps, each_ways = zip(*(_steps_and_ways(option, follow) for option in node.options), strict=True)
            if are_exclusive(node.options, follow):
                steps, ways = len(node.options) / 2 + max(each_steps), max(each_ways)
            else:
                steps, ways = sum(each_steps), min(sum(each_ways), _most_side_by_side(node))
        case rx.Loop():
            inner_steps, inner_ways = _steps_and_ways(node.body, follow.repeating(node))
            counts = range(node.least, (node.most or 0) + 1)
            steps = inner_steps * sum(inner_ways**count for count in range(counts[-1]))
            is_cut = first_characters(node).overlaps(follow.first) or not width(node.body).least
            ways = sum(inner_ways**count for count in (counts if is_cut else counts[-1:]))
            if steps > _MANY_STEPS and (moves := moves_if_unambiguous(node)):
                # Only one path can be at each place in the pattern after each length of text.
                lengths = width(node).most - width(node).least + 1
                steps, ways = min(steps, moves * lengths), min(ways, lengths)
        case rx.Look(behind=True) if not width(node.body).is_fixed:
            steps = math.prod(_steps_and_ways(node.body, Follow())) * (width(node.body).most + 1)
        case rx.Atomic() | rx.Look():
            steps = _steps_and_ways(node.body, SURE)[0]
    return min(steps, 1e18), 1 if follow.sure else min(ways, 1e18)


def _most_side_by_side(node: rx.Alt) -> float:
    """Different words can match at one place only if their lengths differ."""
    if all(isinstance(option, rx.Text) or option == rx.EMPTY for option in node.options):
        words = set(node.options)
        return len({width(word) for word in words}) * (1 + len(node.options) - len(words))
    return math.inf

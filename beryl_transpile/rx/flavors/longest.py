r"""For an engine that takes the longest match, as POSIX does: lookaheads leave only the solution that Perl would take.

a|ab  →  a|(?!a)ab          .*?b  →  (?:(?!b).)*b          [0-9]++.  →  [0-9]+(?![0-9]).
"""

from __future__ import annotations

from dataclasses import dataclass

from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.charset import NO_CHAR
from beryl_transpile.rx.flavors.catalog import Flavor
from beryl_transpile.rx.follow import UNKNOWN, Follow, cannot_fail, is_settled
from beryl_transpile.rx.guards import absent
from beryl_transpile.rx.measures import first_characters, kinds_in, width, written_size

_MOST_NODES = 5_000
_MOST_COPIES = 16


@dataclass(frozen=True)
class _Rest:
    """`ahead` must match for a choice to stand: all that follows, up to the end of the pattern or of an atomic part.

    `follow` is what is known of all that follows. `rival` differs in that it ignores a match which ends at the
    cursor, where one that goes on would win by its length.
    """

    ahead: rx.Node
    follow: Follow
    rival: Follow

    def before(self, node: rx.Node) -> _Rest:
        return _Rest(rx.seq(node, self.ahead), self.follow.before(node), self.rival.before(node))


def with_first_solution_longest(pattern: rx.Node, flavor: Flavor, exact: bool) -> rx.Node:
    """Unless it is to be `exact`, only atomic parts are held to their first solution. Raises `NoRegex`."""
    if kinds_in(pattern) & {rx.Backref, rx.IfSet}:
        raise flavor.lacks("a backreference")
    if not exact:
        return _Guards(flavor).without_atomics(pattern, UNKNOWN)
    return _Guards(flavor).first(pattern, _Rest(rx.EMPTY, UNKNOWN, Follow(NO_CHAR)))


class _Guards:
    def __init__(self, flavor: Flavor) -> None:
        self.refusal = flavor.lacks("preferring one match to a longer one, in a part as large as this")
        self.room = _MOST_NODES

    def first(self, node: rx.Node, rest: _Rest) -> rx.Node:
        """Only the first solution after which `rest.ahead` matches."""
        if is_settled(node, rest.rival):
            return self.without_atomics(node, rest.follow)
        match node:
            case rx.Seq():
                items = []
                for item in reversed(node.items):
                    items.append(self.first(item, rest))
                    rest = rest.before(item)
                return rx.seq(*reversed(items))
            case rx.Alt():
                return self._choice(node.options, rest)
            case rx.Loop():
                return self._loop(node, rest)
        return rx.rebuilt(node, [self.first(child, rest) for child in rx.children(node)])

    def without_atomics(self, node: rx.Node, follow: Follow) -> rx.Node:
        """All the solutions, in any order."""
        if rx.Atomic not in kinds_in(node):
            return node
        match node:
            case rx.Atomic():
                return self.first(node.body, _Rest(rx.EMPTY, follow, follow))
            case rx.Seq():
                items = []
                for item in reversed(node.items):
                    items.append(self.without_atomics(item, follow))
                    follow = follow.before(item)
                return rx.seq(*reversed(items))
            case rx.Loop():
                follow = follow.repeating(node)
            case rx.Look():
                follow = UNKNOWN
        return rx.rebuilt(node, [self.without_atomics(child, follow) for child in rx.children(node)])

    def _choice(self, options: tuple[rx.Node, ...], rest: _Rest) -> rx.Node:
        guarded = []
        for index, option in enumerate(options):
            preferred = [earlier for earlier in options[:index] if _compete(earlier, option, rest)]
            guard = self._unless(rx.seq(rx.alt(*preferred), rest.ahead))
            guarded.append(rx.seq(guard, self.first(option, rest)))
        return rx.alt(*guarded)

    def _loop(self, loop: rx.Loop, rest: _Rest) -> rx.Node:
        body, least, most = loop.body, loop.least, loop.most
        is_plain = is_settled(body, UNKNOWN)
        if least > _MOST_COPIES and not is_plain:
            raise self.refusal
        if least > 1 or (least and (loop.lazy or most is not None)):
            copies = least if is_plain else 1
            others = rx.loop(body, least - copies, most and most - copies, loop.lazy)
            return self.first(rx.seq(rx.loop(body, copies, copies), others), rest)
        if most is None:
            again = rest.before(rx.loop(body, 0, None))
            if loop.lazy:
                guard = self._unless(rest.ahead) if _compete(rest.ahead, body, None) else rx.EMPTY
                return rx.loop(rx.seq(guard, self.first(body, again)), 0, None)
            guard = self._unless(rx.seq(body, again.ahead)) if _compete(body, rx.EMPTY, rest) else rx.EMPTY
            return rx.seq(rx.loop(self.first(body, again), least, None), guard)
        if most > 1 and is_plain and (loop.lazy or cannot_fail(rest.ahead)):
            once = self.without_atomics(body, UNKNOWN)
            if loop.lazy:
                return rx.loop(rx.seq(self._unless(rest.ahead), once), 0, most)
            return rx.alt(rx.loop(once, most, most), rx.seq(rx.loop(once, 0, most - 1), self._unless(body)))
        if most > _MOST_COPIES:
            raise self.refusal
        more = rx.seq(body, rx.loop(body, 0, most - 1, loop.lazy))
        return self._choice((rx.EMPTY, more) if loop.lazy else (more, rx.EMPTY), rest)

    def _unless(self, pattern: rx.Node) -> rx.Node:
        if pattern == rx.FAIL:
            return rx.EMPTY
        self.room -= written_size(pattern)
        if self.room < 0:
            raise self.refusal
        while isinstance(pattern, rx.Seq) and pattern.items and cannot_fail(pattern.items[-1]):
            pattern = rx.seq(*pattern.items[:-1])
        return absent(self.without_atomics(pattern, UNKNOWN))


def _compete(preferred: rx.Node, other: rx.Node, rest: _Rest | None) -> bool:
    """Whether the other could win at a place where the preferred one matches. Errs towards True."""
    if isinstance(preferred, rx.Text) and isinstance(other, rx.Text) and not (preferred.caseless or other.caseless):
        return preferred.text.startswith(other.text) or other.text.startswith(preferred.text)
    follow = rest.rival if rest else UNKNOWN
    return not width(preferred).least or first_characters(preferred).overlaps(follow.before(other).first)

"""A printed regex as a program for the core's backtracker: a graph in which each instruction names the `next`."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from typing import Any

from beryl_runtime.core.symbols import EDGE, Symbols, UnsupportedRegex, atom_ranges
from beryl_runtime.engines.nfa import Bracketed, Quantified

_MOST_INSTRUCTIONS = 300_000
_FEWEST_OPTIONS_TO_SWITCH = 4
# The first slots of a match; two for each group follow.
_MATCH_START, _LAST_NOTE, _FIRST_GROUP = 0, 3, 4


class Op:
    """What an instruction does with its sets `chars` and `guard`, its numbers `x` and `y`, and its `other` way on."""

    FAIL, MATCH = 0, 1
    # Take the character x; one of `chars`; one of `chars`, going backwards.
    CHAR, SET, SET_BACKWARDS = 2, 3, 4
    # Test that the next symbol, or the last, is one of `chars`.
    AHEAD, BEHIND = 5, 6
    # Take from x to y of `chars`: for good, or giving back down to where one of `guard` follows.
    RUN, GREEDY_RUN = 7, 8
    # Take up to y of `guard`, as few as will do. It need not stop before one of `chars`.
    LAZY_RUN = 9
    # Try `next` if one of `chars` follows, and then `other` if one of `guard` does. Or look up the way in table x.
    SPLIT, SWITCH = 10, 11
    # Set slot x, until backtracking undoes that: to the position; to slot y; to the number y.
    SAVE, COPY, NOTE = 12, 13, 14
    # Keep the stack's height in slot x and the position in y; drop the choices above x; go back to position x.
    MARK, CUT, REWIND = 15, 16, 17
    # Go to `next` if slot x is not the position, or if it is set; otherwise to `other`.
    IF_MOVED, IF_SET = 18, 19
    # Take the text between slots x and y.
    BACKREFERENCE = 20


# No dataclass: that needs its module in `sys.modules`, and a standalone module may be loaded by its path.
class CoreInstruction:
    """A try from here gets on only by taking a symbol of `taking`, or by a CUT or a MATCH before one of `passing`.

    At a MARK, `other` is what follows the whole construct, and `opening` says which that is.
    """

    __slots__ = ("chars", "guard", "next", "op", "opening", "other", "passing", "taking", "x", "y")

    def __init__(
        self, op: int, next: int = 0, other: int = 0, chars: int = 0, guard: int = 0, x: int = 0, y: int = 0,
        opening: str = "", taking: int = 0, passing: int = 0,
    ) -> None:  # fmt: skip
        self.op, self.next, self.other, self.chars, self.guard, self.x, self.y = op, next, other, chars, guard, x, y
        self.opening, self.taking, self.passing = opening, taking, passing

    @property
    def first(self) -> int:
        return self.taking | self.passing


def regex_parts(item: Any) -> Iterator[Any]:
    """The item and all that it holds, in the order written."""
    pending = [item]
    while pending:
        yield (item := pending.pop())
        if isinstance(item, Quantified):
            pending.append(item.body)
        elif isinstance(item, Bracketed):
            pending += [part for option in item.options for part in option][::-1]


def is_atom(item: Any) -> bool:
    """It takes one character."""
    return isinstance(item, str) and item != r"\K" and not item.startswith("(?P=")


class ProgramWriter:
    """Writes from the end backwards, so that what follows an item is known. Instructions 0 and 1 are FAIL and MATCH.

    `spine` has the items that every match goes through, in order, each with its first instruction.
    """

    def __init__(self, *regexes: Bracketed) -> None:
        parts = [part for each in regexes for part in regex_parts(each)]
        self.symbols = Symbols({part for part in parts if is_atom(part)})
        bracketed = [part for part in parts if isinstance(part, Bracketed)]
        names = dict.fromkeys(part.opening[4:-1] for part in bracketed if part.opening.startswith("(?P<"))
        self.groups = {name: _FIRST_GROUP + 2 * index for index, name in enumerate(names)}
        # A group without a name only says, as `lastindex`, which way a match went.
        groups = (part for part in bracketed if part.opening == "(" or part.opening.startswith("(?P<"))
        self.numbers = {id(part): number for number, part in enumerate(groups, 1)}
        self.reads_groups = any(isinstance(part, str) and part.startswith("(?P=") for part in parts)
        self.reads_groups |= any(part.opening.startswith("(?(") for part in bracketed)
        self.captures = self.slots = _FIRST_GROUP + 2 * len(names)
        self.registers: dict[object, int] = {}
        self.code, self.has_loops = [CoreInstruction(Op.FAIL), CoreInstruction(Op.MATCH)], False
        self.spine: deque[tuple[int, Any]] = deque()

    def add(self, op: int, then: int, **operands: Any) -> int:
        if len(self.code) > _MOST_INSTRUCTIONS:
            raise UnsupportedRegex("too long a program")
        self.code.append(CoreInstruction(op, then, **operands))
        return len(self.code) - 1

    def register(self, *purpose: object) -> int:
        """Constructs at one depth are never at work together, and so share their registers."""
        if purpose not in self.registers:
            self.registers[purpose], self.slots = self.slots, self.slots + 1
        return self.registers[purpose]

    def written(self, item: Any, then: int, depth: int = 0, backwards: bool = False) -> int:
        if isinstance(item, str):
            return self._single(item, then, backwards)
        if isinstance(item, Quantified):
            return self._repeated(item, then, depth + 1, backwards)
        if item.opening[:3] not in ("(", "(?:", "(?P"):
            return self._special_group(item, then, depth + 1, backwards)
        if item.opening.startswith("(?P<"):
            self._slot(item.opening[4:-1], backwards)
        return self._opening(item, self._options(item, self._closing(item, then), depth, backwards))

    def along_the_spine(self, item: Any, then: int) -> int:
        if isinstance(item, Bracketed) and item.opening[:3] in ("(?:", "(?P") and len(item.options) == 1:
            entry = self._closing(item, then)
            for part in reversed(item.options[0]):
                entry = self.along_the_spine(part, entry)
            return self._opening(item, entry)
        self.spine.appendleft((entry := self.written(item, then), item))
        return entry

    def _single(self, item: str, then: int, backwards: bool) -> int:
        if item == r"\K":
            return self.add(Op.SAVE, then, x=_MATCH_START)
        if not is_atom(item):
            slot = self._slot(item[4:-1], backwards)
            return self.add(Op.BACKREFERENCE, then, x=slot, y=slot + 1)
        chars, ranges = self.symbols.sets[item], atom_ranges(item)
        if not backwards and len(ranges) == 1 and ranges[0][0] + 1 == ranges[0][1]:
            return self.add(Op.CHAR, then, chars=chars, x=ranges[0][0])
        return self.add(Op.SET_BACKWARDS if backwards else Op.SET, then, chars=chars)

    def _slot(self, name: str, backwards: bool) -> int:
        if backwards or name not in self.groups:
            raise UnsupportedRegex("a group in a lookbehind, or an unknown one")
        return self.groups[name]

    def _sequence(self, items: list[Any], then: int, depth: int, backwards: bool) -> int:
        for item in items if backwards else reversed(items):
            then = self.written(item, then, depth, backwards)
        return then

    def _options(self, item: Bracketed, then: int, depth: int, backwards: bool) -> int:
        *earlier, entry = [self._sequence(option, then, depth, backwards) for option in item.options]
        for option in reversed(earlier):
            entry = self.add(Op.SPLIT, option, other=entry)
        is_many = len(item.options) >= _FEWEST_OPTIONS_TO_SWITCH
        return self.add(Op.SWITCH, entry, y=len(earlier)) if is_many else entry

    def _opening(self, group: Bracketed, then: int) -> int:
        """Where groups are read, one keeps its old text until it closes."""
        if not group.opening.startswith("(?P<"):
            return then
        slot = self.groups[group.opening[4:-1]]
        return self.add(Op.SAVE, then, x=self.register("opened", slot) if self.reads_groups else slot)

    def _closing(self, group: Bracketed, then: int) -> int:
        if not group.opening.startswith("(?P<"):
            return self.add(Op.NOTE, then, x=_LAST_NOTE, y=self.numbers[id(group)]) if group.opening == "(" else then
        slot = self.groups[group.opening[4:-1]]
        then = self.add(Op.SAVE, then, x=slot + 1)
        return self.add(Op.COPY, then, x=slot, y=self.register("opened", slot)) if self.reads_groups else then

    def _special_group(self, item: Bracketed, then: int, depth: int, backwards: bool) -> int:
        opening = item.opening
        if opening.startswith("(?("):
            yes, no = (self._sequence(option, then, depth, False) for option in item.options)
            return self.add(Op.IF_SET, yes, other=no, x=self._slot(opening[3:-1], backwards) + 1)
        if opening[-1] not in "=!>" or (opening == "(?>" and backwards):
            raise UnsupportedRegex(opening)
        behind, negated = "<" in opening, "!" in opening
        match item.options:
            case [[atom]] if is_atom(atom) and opening != "(?>":
                chars = self.symbols.sets[atom] ^ (self.symbols.all if negated else 0)
                return self.add(Op.BEHIND if behind else Op.AHEAD, then, chars=chars)
        height, position = self.register("height", depth), self.register("position", depth)
        after = then if opening == "(?>" else 0 if negated else self.add(Op.REWIND, then, x=position)
        body = self._options(item, self.add(Op.CUT, after, x=height), depth, behind)
        body = self.add(Op.SPLIT, body, other=then) if negated else body
        return self.add(Op.MARK, body, other=then, x=height, y=position, opening=opening)

    def _repeated(self, loop: Quantified, then: int, depth: int, backwards: bool) -> int:
        if loop.mode == "+" and backwards:
            raise UnsupportedRegex("an atomic part in a lookbehind")
        if is_atom(loop.body) and not backwards:
            chars, least, most = self.symbols.sets[loop.body], loop.least, -1 if loop.most is None else loop.most
            if max(least, most) >= 1 << 31:
                raise UnsupportedRegex("too large a count")
            if loop.mode != "?":
                return self.add(Op.RUN if loop.mode else Op.GREEDY_RUN, then, chars=chars, x=least, y=most)
            entry = self.add(Op.LAZY_RUN, then, chars=chars, y=max(most - least, -1))
            return self.add(Op.RUN, entry, chars=chars, x=least, y=least) if least else entry
        if loop.mode != "+" and (loop.mode or backwards or loop.most or not self.cannot_fail(then)):
            return self._loop(loop, then, depth, backwards, None)
        height, position = self.register("height", depth), self.register("position", depth)
        body = self._loop(loop, self.add(Op.CUT, then, x=height), depth, backwards, height)
        return self.add(Op.MARK, body, other=then, x=height, y=position, opening="(?>")

    def _loop(self, loop: Quantified, then: int, depth: int, backwards: bool, height: int | None) -> int:
        """A possessive loop is cut back to `height` after each repetition, so that it takes no room on the stack."""

        def choice(again: int) -> int:
            return self.add(Op.SPLIT, then, other=again) if loop.mode == "?" else self.add(Op.SPLIT, again, other=then)

        entry, least = then, loop.least
        if loop.most is None:
            self.has_loops, head = True, choice(0)
            end = head if height is None else self.add(Op.CUT, head, x=height)
            if self.extent(loop.body)[1]:
                body = self.written(loop.body, end, depth, backwards)
            else:  # an empty repetition ends the loop
                began = self.register("began", depth)
                end = self.add(Op.IF_MOVED, end, other=then, x=began)
                body = self.add(Op.SAVE, self.written(loop.body, end, depth, backwards), x=began)
            setattr(self.code[head], "other" if loop.mode == "?" else "next", body)
            entry, least = body if least else head, least - 1
        for _ in range((loop.most or 0) - loop.least):
            entry = choice(self.written(loop.body, entry, depth, backwards))
        for _ in range(least):
            entry = self.written(loop.body, entry, depth, backwards)
        return entry

    def cannot_fail(self, place: int) -> bool:
        """From here a try gets to its match, or to a cut; so no choice before it is ever taken up again."""
        while self.code[place].op == Op.SAVE:
            place = self.code[place].next
        return self.code[place].op in (Op.MATCH, Op.CUT)

    def extent(self, item: Any) -> tuple[int, int, float]:
        """The symbols that a match of it can hold, and its least and most length."""
        if isinstance(item, Quantified):
            chars, least, most = self.extent(item.body)
            return chars, least * item.least, most and item.most != 0 and most * (item.most or float("inf"))
        if isinstance(item, str):
            return (self.symbols.sets[item], 1, 1) if is_atom(item) else (self.symbols.all ^ EDGE, 0, float("inf"))
        chars, leasts, mosts = 0, [], []
        for option in item.options if item.opening[-1] not in "=!" else [[]]:
            extents = list(map(self.extent, option))
            for inner, _, _ in extents:
                chars |= inner
            leasts.append(sum(extent[1] for extent in extents))
            mosts.append(sum(extent[2] for extent in extents))
        return chars, min(leasts), max(mosts)

"""Finding repetition that can split the same text in two ways, as `(a|aa)+` and `(a+)+` can."""

from __future__ import annotations

from dataclasses import dataclass, field

from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.charset import CharSet
from beryl_transpile.rx.measures import characters_of, kinds_in

_MOST_POSITIONS = 300
_MOST_COPIES = 20


class _Undecided(Exception):
    pass


@dataclass
class _Automaton:
    """A state for each character of the pattern; `moves` lists a move twice if the pattern has two ways to make it."""

    characters: list[CharSet] = field(default_factory=list)
    moves: list[list[int]] = field(default_factory=list)

    def add(self, node: rx.Node) -> tuple[list[int], list[int], bool]:
        """The node's first states, its last states, and whether it can be empty."""
        match node:
            case rx.Text() if len(node.text) > 1:
                return self.add(rx.Seq(tuple(rx.Chars(characters_of(node, char)) for char in node.text)))
            case rx.Text() | rx.Chars():
                if len(self.characters) == _MOST_POSITIONS:
                    raise _Undecided
                self.characters.append(characters_of(node, node.text) if isinstance(node, rx.Text) else node.set)
                self.moves.append([])
                return [len(self.moves) - 1], [len(self.moves) - 1], False
            case rx.Alt():
                parts = [self.add(option) for option in node.options]
                firsts = [state for part in parts for state in part[0]]
                lasts = [state for part in parts for state in part[1]]
                return firsts, lasts, any(part[2] for part in parts)
            case rx.Loop():
                return self._add_loop(node)
        first: list[int] = []
        last: list[int] = []
        can_be_empty = True
        for item in rx.children(node):
            starts, ends, is_optional = self.add(item)
            self._connect(last, starts)
            first += starts if can_be_empty else []
            last = ends + last if is_optional else ends
            can_be_empty = can_be_empty and is_optional
        return first, last, can_be_empty

    def _add_loop(self, node: rx.Loop) -> tuple[list[int], list[int], bool]:
        if node.most is not None and node.most <= _MOST_COPIES:
            optional: rx.Node = rx.EMPTY
            for _ in range(node.most - node.least):
                optional = rx.Alt((rx.Seq((node.body, optional)), rx.EMPTY))
            return self.add(rx.Seq((*[node.body] * node.least, optional)))
        if node.least == node.most:
            raise _Undecided
        first, last, can_be_empty = self.add(node.body)
        self._connect(last, first)
        return first, last, can_be_empty or node.least == 0

    def _connect(self, sources: list[int], targets: list[int]) -> None:
        for source in sources:
            self.moves[source] += targets

    def has_two_paths(self) -> bool:
        """Whether two walks over the same text can part and meet again."""
        pending = [(state, state, False) for state in range(len(self.moves))]
        seen = set(pending)
        while pending:
            left, right, have_parted = pending.pop()
            for index, one in enumerate(self.moves[left]):
                for other_index, other in enumerate(self.moves[right]):
                    parts = have_parted or index != other_index
                    if parts and one == other:
                        return True
                    if (one, other, parts) not in seen and self.characters[one].overlaps(self.characters[other]):
                        seen.add((one, other, parts))
                        pending.append((one, other, parts))
        return False


def is_ambiguous(loop: rx.Loop) -> bool:
    """Errs towards False: it says nothing of a body that is large, looks round or is partly atomic."""
    if (loop.most is not None and loop.most <= _MOST_COPIES) or kinds_in(loop) - _PLAIN_KINDS:
        return False
    automaton = _Automaton()
    try:
        automaton.add(rx.Loop(loop.body, 1, None))
    except _Undecided:
        return False
    return automaton.has_two_paths()


_PLAIN_KINDS = {rx.Text, rx.Chars, rx.Seq, rx.Alt, rx.Loop, rx.Group, rx.Mark, rx.Gap}

"""The program-level IR. Each node stands for the runtime combinator of the same name.

Lowering has already settled what is tight and what is loose: a node starts at the cursor, or where an enclosing
`Search` aims, unless it is a `Search` itself or holds one.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

from beryl_runtime.text.equivalence import Equivalence
from beryl_transpile.check import model
from beryl_transpile.diagnostics import Span
from beryl_transpile.plan.annotations import CaptureLayout, Facts
from beryl_transpile.plan.searching import SearchPlan
from beryl_transpile.rx import nodes as rx

ResultKind = Literal["text", "scope", "repeats", "joined", "fuzzy", "list", "symbol", "items", "item", "none"]


@dataclass(frozen=True, eq=False)
class Leaf:
    pattern: rx.Node
    optimised: bool = False


@dataclass(frozen=True, eq=False)
class VariableText:
    """With `beside`, a test that the text stands on that side of the cursor, window or no window."""

    variable: model.Variable
    equivalence: Equivalence
    beside: Literal["ahead", "behind"] | None = None


@dataclass(frozen=True, eq=False)
class Dictionary:
    """With `words`, only whole words match."""

    source: model.Dictionary
    words: bool = False


@dataclass(frozen=True, eq=False)
class Fuzzy:
    """In a list, `others` are the words after the first, which are compared as it is. `words` is WORDS."""

    phrase: model.Phrase
    others: tuple[str, ...] = ()
    words: bool = False


@dataclass(frozen=True, eq=False)
class LineStart:
    """Matches the empty string when pinned. Under a search it does so only at the origin and where a line starts.

    Unless it `minds_crlf`, what follows cannot match between a CR and its LF.
    """

    minds_crlf: bool


@dataclass(frozen=True, eq=False)
class Balanced:
    pass


@dataclass(frozen=True, eq=False)
class Json:
    pass


@dataclass(frozen=True, eq=False)
class Nothing:
    pass


@dataclass(frozen=True, eq=False)
class Call:
    """A definition that recurses or is too large to copy."""

    name: model.Name
    facts: Facts


@dataclass(frozen=True, eq=False)
class Instruction:
    """Enters the body in `results`. Without a `source` it is an ER's repetition, an ES's symbol or a list's item."""

    body: Node
    kind: ResultKind
    source: model.Instruction | None = None


@dataclass(frozen=True, eq=False)
class EveryStart:
    """Of a fuzzy leaf or a dictionary behind tests such as `!BOUNDARY`. They pin it, so it passes over no start."""

    leaf: Fuzzy | Dictionary


Starts = SearchPlan | Fuzzy | Dictionary | EveryStart | VariableText


@dataclass(frozen=True, eq=False)
class Search:
    """`starts`, chosen by the optimiser, says where the body can start: a regex, or the leaf that knows.

    It `remembers` where it has failed if the body is not pure, and yet nothing can change what that reads.
    """

    body: Node
    once: bool = False
    starts: Starts | None = None
    remembers: bool = False


@dataclass(frozen=True, eq=False)
class Window:
    body: Node
    window: model.Window


@dataclass(frozen=True, eq=False)
class Atomic:
    body: Node


@dataclass(frozen=True, eq=False)
class OncePerStart:
    body: Node


@dataclass(frozen=True, eq=False)
class TestsFirst:
    body: Node


@dataclass(frozen=True, eq=False)
class Consuming:
    body: Node


@dataclass(frozen=True, eq=False)
class Neighbour:
    """What is `sought` is matched apart from the program, and so is no child. The optimiser chooses its `starts`."""

    sought: Node
    command: model.Neighbour
    starts: SearchPlan | None = None


@dataclass(frozen=True, eq=False)
class InContext:
    body: Node
    words: bool
    neighbours: tuple[Neighbour, ...]


@dataclass(frozen=True, eq=False)
class Not:
    body: Node
    only_tests: bool = False


@dataclass(frozen=True, eq=False)
class Repeat:
    """Contiguous. The body of every kind of repetition always consumes."""

    body: Node
    counts: model.Between
    shortest: bool = False
    atomic: bool = False


@dataclass(frozen=True, eq=False)
class RepeatSet:
    body: Node
    counts: model.OneOf


@dataclass(frozen=True, eq=False)
class Scattered:
    """The body is a `Search`."""

    body: Node
    counts: model.Between | model.OneOf
    shortest: bool = False
    once: bool = False
    anchored: bool = False


@dataclass(frozen=True, eq=False)
class Chain:
    members: tuple[Node, ...]


@dataclass(frozen=True, eq=False)
class Or:
    members: tuple[Node, ...]


@dataclass(frozen=True, eq=False)
class Either:
    """A loose OR. `starts`, chosen by the optimiser, says where those members can start that are no `Search`."""

    members: tuple[Node, ...]
    span: Span
    starts: tuple[tuple[int, SearchPlan], ...] = ()


@dataclass(frozen=True, eq=False)
class Unordered:
    """`independent`, found by the optimiser, are the members whose scripts and variables no earlier one can sway."""

    members: tuple[Node, ...]
    tight: bool
    span: Span
    independent: tuple[int, ...] = ()


@dataclass(frozen=True, eq=False)
class AsMany:
    members: tuple[Node, ...]
    tight: bool
    source: model.Group


@dataclass(frozen=True, eq=False)
class Truth:
    """A condition. "holds" tries its member at the cursor, and "earlier" in all that precedes the cursor."""

    operator: Literal["true", "false", "variable", "holds", "earlier", "and", "or", "not"]
    members: tuple[Node, ...] = ()
    variable: model.Variable | None = None
    note: str | None = None


@dataclass(frozen=True, eq=False)
class Conditional:
    """The members are conditions and bodies in turn; with an odd number, the last is the else."""

    members: tuple[Node, ...]
    searching: bool

    @property
    def branches(self) -> list[tuple[Node | None, Node]]:
        paired: list[tuple[Node | None, Node]] = list(zip(self.members[::2], self.members[1::2], strict=False))
        return [*paired, (None, self.members[-1])] if len(self.members) % 2 else paired


@dataclass(frozen=True, eq=False)
class Fused:
    """Put in by partitioning: `original` as one regex."""

    layout: CaptureLayout
    search: SearchPlan
    original: Node


@dataclass(frozen=True, eq=False)
class CharacterRun:
    """Put in by partitioning: a repetition of one character, whose results stand under `each`."""

    loop: rx.Loop
    original: Node
    atomic: bool = False
    before: str = ""
    each: model.Instruction | None = None


Wrapper = (
    Instruction
    | Search
    | Window
    | Atomic
    | OncePerStart
    | TestsFirst
    | Consuming
    | InContext
    | Not
    | Repeat
    | RepeatSet
    | Scattered
)
Compound = Chain | Or | Either | Unordered | AsMany | Truth | Conditional
Node = (
    Leaf
    | VariableText
    | Dictionary
    | Fuzzy
    | LineStart
    | Balanced
    | Json
    | Nothing
    | Call
    | Fused
    | CharacterRun
    | Wrapper
    | Compound
)


@dataclass(frozen=True, eq=False)
class Lowered:
    """`rules` holds the rules' bodies, searching, and `tokens` the same bodies, tight. `declared` has formulas too."""

    main: Node | None
    definitions: dict[model.Name, Node] = field(default_factory=dict)
    rules: dict[model.Name, Node] = field(default_factory=dict)
    tokens: dict[model.Name, Node] = field(default_factory=dict)
    declared: tuple[model.Rule, ...] = ()
    tight_main: Node | None = None
    effects: Mapping[Span, model.Effects] = field(default_factory=dict)


def children(node: Node) -> tuple[Node, ...]:
    return (node.body,) if isinstance(node, Wrapper) else node.members if isinstance(node, Compound) else ()


def with_children(node: Node, parts: Sequence[Node]) -> Node:
    """Over its own children it is itself, and keeps its analyses."""
    if tuple(parts) == children(node):
        return node
    if isinstance(node, Wrapper):
        return replace(node, body=parts[0])
    return replace(node, members=tuple(parts)) if isinstance(node, Compound) else node


def walk(*roots: Node) -> Iterator[Node]:
    """Each node once, parents first, left to right; a definition that was copied in is shared, not repeated."""
    seen: set[Node] = set()
    pending = list(reversed(roots))
    while pending:
        if (node := pending.pop()) not in seen:
            seen.add(node)
            yield node
            pending += reversed(children(node))


def reached(root: Node, definitions: Mapping[model.Name, Node]) -> Iterator[Node]:
    """The nodes of a program, and then those of the definitions that it calls."""
    bodies, called = [root], set()
    for body in bodies:
        for node in walk(body):
            yield node
            if isinstance(node, Call) and node.name not in called:
                called.add(node.name)
                bodies.append(definitions[node.name])

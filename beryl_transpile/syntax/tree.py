"""A program as it is written. Words are kept as spans; what they mean is for the checker to say."""

from __future__ import annotations

from dataclasses import dataclass

from beryl_transpile.diagnostics import Span


@dataclass(frozen=True)
class Broken:
    """Text that was skipped after a syntax error."""

    span: Span


@dataclass(frozen=True, slots=True)
class Text:
    """A bare word or pattern with its escapes, or a raw literal with its `~"` and `"`."""

    span: Span
    raw: bool = False


@dataclass(frozen=True)
class Command:
    """REPEAT has its keyword alone in `words`; `counter` is its `[ _name ]`. A list in `( )` is one of the words."""

    span: Span
    words: tuple[Text, ...]
    repeat: Repeat | None = None
    counter: Span | None = None
    listed: Bracket | None = None


@dataclass(frozen=True)
class Bracket:
    """Part of an ensemble. `opener` is empty for the whole pattern; `&` and `-` are among the parts."""

    span: Span
    opener: str
    parts: tuple[Text | Bracket, ...]


@dataclass(frozen=True)
class Kind:
    """One choice of a field. With a `separator` it is a list of the `item`."""

    span: Span
    item: Text | Bracket
    separator: Span | None = None


@dataclass(frozen=True, eq=False)
class Field:
    """`{name:kind|kind|placeholder}` in a template. A placeholder has its quotes."""

    span: Span
    name: Span | None
    kinds: tuple[Kind, ...]
    placeholders: tuple[Span, ...]


@dataclass(frozen=True)
class OptionalPart:
    """`{? … ?}`, or what `{name?}` stands for."""

    span: Span
    parts: tuple[TemplatePart, ...]


TemplatePart = Text | Field | OptionalPart


@dataclass(frozen=True)
class Repeat:
    """`REPEAT M N`, `REPEAT N` with an optional `+` or `-` as its `sign`, or `REPEAT ( … )`, whose sign is `(`."""

    span: Span
    amounts: tuple[Span, ...]
    sign: str


@dataclass(frozen=True)
class Encore:
    repeat: Repeat
    counter: Span | None
    body: Item


@dataclass(frozen=True)
class Nearby:
    """`LOOKFORWARD text` and its kin; `keyword` is the first word, in upper case."""

    keyword: str
    text: Text


@dataclass(frozen=True)
class Logic:
    """Conditions or rules joined. `operator` is a lower-case keyword; `count` belongs to `at_least`."""

    span: Span
    operator: str
    operands: tuple[Term, ...]
    count: Span | None = None


@dataclass(frozen=True)
class Noted:
    """`condition [$name]`."""

    condition: Term
    capture: Span


# A span is a truth value or a variable in a condition, and a rule's name in a formula.
Term = Span | Nearby | Logic | Noted


@dataclass(frozen=True)
class Block:
    """One `{{ }}` of an EN."""

    span: Span
    condition: Term | None
    body: Item | None


@dataclass(frozen=True)
class Enquiry:
    blocks: tuple[Block, ...]


@dataclass(frozen=True)
class Instruction:
    """`type` is the short name, and `script` what the bars enclose."""

    span: Span
    reference: Span | None
    type: str
    commands: tuple[Command, ...]
    pattern: Text | Bracket | Encore | Enquiry
    captures: tuple[Span, ...]
    script: Span | None


@dataclass(frozen=True)
class Group:
    """`opener` is `{` (also for a body), `(`, `((`, or `&` for a chain."""

    span: Span
    opener: str
    members: tuple[Item, ...]
    at_least: Span | None = None


Item = Instruction | Group | Broken


@dataclass(frozen=True)
class Include:
    span: Span
    target: Text


@dataclass(frozen=True)
class Definition:
    span: Span
    name: Span
    body: Item


@dataclass(frozen=True)
class Rule:
    span: Span
    hidden: bool
    name: Span
    body: Item | Term


@dataclass(frozen=True)
class Test:
    """A subject, or a value that is text, is raw literals and escapes in a row."""

    span: Span
    name: Span | None
    subject: tuple[Text, ...]
    matches: bool
    variables: tuple[tuple[Span, Span | tuple[Text, ...]], ...]


Declaration = Include | Definition | Rule


@dataclass(frozen=True)
class Program:
    declarations: tuple[Declaration, ...]
    main: Item | None
    tests: tuple[Test, ...] = ()

"""A checked program: names resolved, table files read, ranges expanded, includes merged.

Whatever can be built from these types is valid, so later passes report no user errors about it.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal
from zlib import crc32

from beryl_runtime.text.equivalence import Equivalence
from beryl_runtime.words.rows import cells_of_row, with_single_spaces
from beryl_transpile.diagnostics import Span

Name = int | str
# The reference of an instruction that has none, and so no entry in `results`.
NO_REFERENCE = ""


@dataclass(frozen=True)
class Variable:
    """`#name`, read when the instruction runs."""

    name: str
    span: Span


Amount = int | Variable


@dataclass(frozen=True)
class Window:
    offset: Amount | None = None
    range: Amount | None = None
    fence: Amount | None = None
    retreat: Amount | None = None
    anchor: Amount | None = None

    @property
    def releases_pin(self) -> bool:
        return self.offset is not None or self.retreat is not None or self.anchor is not None


@dataclass(frozen=True)
class Phrase:
    """EX and EQ. `edits` is FUZZY's k, `percent` its p, and `only` its list. Beside a p, k is the most it comes to."""

    text: str | Variable
    equivalence: Equivalence
    edits: int = 0
    transpose: bool = False
    percent: int = 0
    only: Ensemble | None = None


@dataclass(frozen=True, eq=False)
class Embedded:
    """`EQ {INTERPRET dialect;}`. Character `i` of `pattern` stands at `offsets[i]`; one more offset marks its end."""

    dialect: Literal["regex", "pcre", "tregexpr", "npu", "lexer"]
    pattern: str
    ignore_case: bool
    span: Span
    offsets: tuple[int, ...]


@dataclass(frozen=True)
class Alphabet:
    """What the echelons of one instruction stand for. `None` is `USE LANGUAGE ANY`: Unicode's own class."""

    lower: tuple[str, ...] | None
    upper: tuple[str, ...] | None
    digits: tuple[str, ...] | None
    decimal_mark: str
    implemented: tuple[str, ...] = ()


@dataclass(frozen=True)
class Symbol:
    text: str


@dataclass(frozen=True)
class Echelon:
    """`!name`: `c`, `C`, `d`, `w`, `s`, `o`, `p`, `u`, `START`, `END`, `LINESTART`, `LINEEND` or `BOUNDARY`."""

    name: str


@dataclass(frozen=True)
class CodePoints(Echelon):
    """A range of code points that is too wide to be spliced in as symbols. Its `name` is the range as written."""

    first: str
    last: str


@dataclass(frozen=True)
class Elements:
    """`( )`, `{ }` or an `&` sequence. A range is spliced in as symbols; a digit of either case is an "any" of both."""

    relation: Literal["any", "all", "ordered"]
    elements: tuple[Element, ...]


Element = Symbol | Echelon | Elements


@dataclass(frozen=True)
class Ensemble:
    """ES and EC. With `excepted`, the element holds no `{ }` or `&`; with `edits`, it is a plain list."""

    element: Element
    alphabet: Alphabet
    equivalence: Equivalence
    excepted: bool = False
    edits: int = 0
    transpose: bool = False
    percent: int = 0
    only: Ensemble | None = None

    @property
    def words(self) -> tuple[str, ...]:
        """The symbols, each once, if it is a plain list of them; otherwise none."""
        words, pending = [], [self.element]
        while pending:
            element = pending.pop()
            if isinstance(element, Symbol):
                words.append(element.text)
            elif isinstance(element, Elements) and element.relation == "any":
                pending += reversed(element.elements)
            else:
                return ()
        return () if self.excepted else tuple(dict.fromkeys(words))


@dataclass(frozen=True)
class Dictionary:
    """An ES with FROM, or a long list `as_written`. The runtime's `words/rows.py` describes its `table`."""

    key: str
    table: str = field(repr=False)
    equivalence: Equivalence
    edits: int = 0
    transpose: bool = False
    percent: int = 0
    only: Ensemble | None = None
    as_written: bool = False

    @property
    def columns(self) -> list[str]:
        """The variables that an entry sets."""
        return self.table[: self.table.index("\n")].split("\t")[1:]

    def entries(self) -> list[str]:
        """As they are compared."""
        listed = [cells_of_row(row)[0] for row in self.table.split("\n")[1:]]
        return listed if self.as_written else list(map(with_single_spaces, listed))

    @property
    def size(self) -> int:
        return self.table.count("\n")


@dataclass(frozen=True)
class Everything:
    """EV. `stops` holds UNTIL's characters."""

    extent: Literal["one", "shortest", "longest", "until", "balanced"]
    stops: str = ""


@dataclass(frozen=True)
class Between:
    least: Amount
    most: Amount | None


@dataclass(frozen=True)
class OneOf:
    counts: tuple[Amount, ...]


@dataclass(frozen=True)
class Encore:
    """ER. `counts` is `None` for a negation; `scattered` is `None` where tightness decides.

    A `joined` one stands for REPEAT as a command: its result is the whole text.
    """

    counts: Between | OneOf | None
    body: Item
    scattered: bool | None = None
    shortest: bool = False
    atomic: bool = False
    joined: bool = False


@dataclass(frozen=True)
class Nearby:
    """LOOKFORWARD, LOOKBACKWARD, FOLLOWED BY and PRECEDED BY."""

    where: Literal["forward", "backward", "followed", "preceded"]
    phrase: Phrase


@dataclass(frozen=True)
class Logic:
    """Conditions joined; "not" has one operand."""

    operator: Literal["and", "or", "not"]
    operands: tuple[Condition, ...]


@dataclass(frozen=True)
class Noted:
    """`condition [$name]`."""

    condition: Condition
    name: str


Condition = bool | Variable | Nearby | Logic | Noted


@dataclass(frozen=True)
class Branch:
    """One branch of an EN; the else has no condition."""

    condition: Condition | None
    body: Item
    span: Span


@dataclass(frozen=True)
class Enquiry:
    branches: tuple[Branch, ...]


@dataclass(frozen=True)
class Empty:
    """EY."""


@dataclass(frozen=True)
class Embed:
    """EM. The name is a key of `Program.definitions`."""

    name: Name


@dataclass(frozen=True)
class Template:
    """ET. The body is its texts and fields as a chain; a field of words or of a definition is an ES or an EM."""

    body: Item


@dataclass(frozen=True)
class TemplateText:
    """A run of spaces in it takes all the spaces and tabs that are there.

    `joins` is the end of a text that it meets at an optional part's edge, where something may be skipped between them.
    """

    text: str
    equivalence: Equivalence
    joins: str = ""


ConvertedKind = Literal["int", "float", "hex", "string", "datetime", "time", "json", "logfmt"]
FieldKind = ConvertedKind | Literal["bare", "rest", "placeholder", "nothing"]


@dataclass(frozen=True)
class Field:
    """A field of a built-in kind, which `opens` a path through its template or not. `M..N` is an "int" with `bounds`.

    `following` are the whole texts that can come next, though a field may instead, or the template's end.
    A "bare" or "logfmt" field is never just one of its `placeholders`, and a "placeholder" is always.
    The first part `starts_line` if a bare field can open the template; it may be "nothing" else.
    """

    kind: FieldKind
    opens: bool = False
    after_spaces: bool = False
    following: tuple[TemplateText, ...] = ()
    can_end: bool = True
    before_field: bool = False
    starts_line: bool = False
    placeholders: tuple[TemplateText, ...] = ()
    bounds: tuple[int, int] | None = None
    # A "time" has the `parts` of its conversion, and compares the literals among them in this way.
    format: tuple[str, ...] = ()
    equivalence: Equivalence = field(default_factory=Equivalence)

    @property
    def may_be_empty(self) -> bool:
        return self.kind in ("bare", "logfmt", "rest", "placeholder", "nothing")


@dataclass(frozen=True)
class Items:
    """A list in a template: one or more of the `body`, each its first solution."""

    body: Instruction
    separator: TemplateText
    opens: bool


Operand = (
    Phrase
    | Embedded
    | Ensemble
    | Dictionary
    | Everything
    | Encore
    | Enquiry
    | Empty
    | Embed
    | Template
    | TemplateText
    | Field
    | Items
)


@dataclass(frozen=True)
class Conversion:
    """A "time" has the arguments of the runtime's `TimeField`. A "list" has its separator as its one part.

    A "choice" is of times whose texts show which of the `options` reads them.
    """

    kind: ConvertedKind | Literal["list", "choice"]
    parts: tuple[str, ...] = ()
    item: Conversion | None = None
    loose: bool = False
    options: tuple[Conversion, ...] = ()

    @property
    def key(self) -> str:
        """What a layout calls it."""
        return f"{self.kind}_{crc32(ascii(self).encode()):08x}" if self.parts or self.options else self.kind

    @property
    def lacks_a_year(self) -> bool:
        is_own = self.kind == "time" and not {"%Y", "%y", "%s", "%Q"} & {*self.parts}
        return is_own or any(option.lacks_a_year for option in self.options)

    @property
    def type(self) -> str:
        """Of the value. A time is "naive" or "zoned" where its format says which, and else "time"."""
        if self.kind == "list":
            return f"list[{self.item.type if self.item else 'str'}]"
        if self.kind == "choice":
            return self.options[0].type if len({option.type for option in self.options}) == 1 else "time"
        if self.kind == "time":
            return "zoned" if {"%z", "%s", "%Q"} & {*self.parts} else "naive"
        return {"hex": "int", "string": "str", "datetime": "time"}.get(self.kind, self.kind)


@dataclass(frozen=True)
class Capture:
    """A typed field is a `%` capture whose text goes through a `conversion`.

    A script reads an `optional` field, one that may be absent or meet a placeholder, as NULL while it is not set.
    """

    sigil: Literal["%", "@", "_", "$"]
    name: str
    conversion: Conversion | None = None
    optional: bool = False


# No variable has these names. They stand for the contents of all arrays and maps, and for all that the host keeps.
ANY_TABLE, HOST_STATE = "[]", "()"


@dataclass(frozen=True)
class Effects:
    """What a script can do, with the functions that it may call. `reads` are those that it may not have set itself."""

    reads: frozenset[str]
    writes: frozenset[str]
    rejects: bool


@dataclass(frozen=True)
class Neighbour:
    """PRECEDED BY, FOLLOWED BY or NEAR as a command. What is `sought` is an EQ, an ES or an EM."""

    sought: Instruction
    side: Literal["before", "after", "either"]
    within: int
    in_words: bool
    negated: bool


@dataclass(frozen=True, eq=False)
class Instruction:
    """`type` is the short name. `captures` includes REPEAT's `[ _name ]`; `script` spans what the bars enclose.

    With `words`, a solution is whole words.
    """

    reference: Name
    type: str
    operand: Operand
    window: Window
    captures: tuple[Capture, ...]
    script: Span | None
    span: Span
    words: bool = False
    neighbours: tuple[Neighbour, ...] = ()

    @property
    def minds_context(self) -> bool:
        return self.words or bool(self.neighbours)


@dataclass(frozen=True, eq=False)
class Group:
    """A chain, `( )`, `{ }` or `(( ))`. Only `(( ))` can have a single member."""

    relation: Literal["chain", "or", "unordered", "as_many"]
    members: tuple[Item, ...]
    span: Span
    at_least: int = 1


Item = Instruction | Group


@dataclass(frozen=True)
class Formula:
    """Rules combined. An operand that is a name stands for that rule."""

    operator: Literal["and", "or", "not", "at_least", "anyline", "everyline"]
    operands: tuple[Formula | Name, ...]
    at_least: int = 1


@dataclass(frozen=True, eq=False)
class Rule:
    """`RULE a = b;` is the formula "and" of one operand."""

    name: Name
    body: Item | Formula
    hidden: bool
    span: Span


@dataclass(frozen=True, eq=False)
class Test:
    """`name` is a rule's, or else a key of `Program.definitions`; `None` for the main program."""

    name: Name | None
    subject: str
    matches: bool
    variables: dict[str, str | float | None]
    span: Span


@dataclass(eq=False)
class Program:
    """`main` is `None` where there are only definitions and rules. Rules stand as written."""

    main: Item | None = None
    definitions: dict[Name, Item] = field(default_factory=dict)
    rules: list[Rule] = field(default_factory=list)
    tests: list[Test] = field(default_factory=list)
    # The text of each file that it names, as `Files.texts` has them, and likewise `Files.dictionaries`.
    files: dict[str, str] = field(default_factory=dict)
    dictionaries: dict[str, str] = field(default_factory=dict)
    # Every script and embedded regex met, in a program with errors too: their own parsers add to the report.
    scripts: list[Span] = field(default_factory=list)
    embedded: list[Embedded] = field(default_factory=list)

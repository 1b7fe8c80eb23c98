"""Random texts that a part is likely to match, and small edits of them. Only the matcher can say whether it does."""

from __future__ import annotations

import re
import string
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import islice
from random import Random

from beryl_runtime.words.rows import cells_of_row
from beryl_transpile.check import model
from beryl_transpile.check.definitions import is_standard
from beryl_transpile.optimise.table.shortest import most_readable
from beryl_transpile.plan import nodes as plan
from beryl_transpile.plan.facts import only_tests
from beryl_transpile.review.questions import plausible
from beryl_transpile.review.questions.identity import scripts_of
from beryl_transpile.review.questions.parts import PartName, Parts
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.charset import CharSet, unicode_property
from beryl_transpile.rx.measures import all_characters

_LONGEST = 20_000
_MOST_STEPS = 50_000
_MOST_IN_VAIN = 2 * _MOST_STEPS
_DEEPEST_CALL = 12
_MOST_LINES = 4
_NUMBER = re.compile("[0-9]{1,18}")
_STRAY = "x7X -.:/_,é\t"


class _TooLong(Exception):
    """Its argument is the number of steps that were taken."""


def samples(
    parts: Parts, name: PartName, rng: Random, *, wild: bool = False, rows: Sequence[str] = ()
) -> Iterator[str]:
    """They end only if all come out too long. A dictionary gives one of `rows`, if there are any.

    `wild` ones follow the regex wherever it leads, and not what a reader would expect.
    """
    bodies, values = list(parts.bodies_in(name)), script_values(parts, name)
    is_formula = name is not None and bodies != [name]
    in_vain = 0
    while in_vain < _MOST_IN_VAIN:
        chosen = rng.choices(bodies, k=rng.randint(0, _MOST_LINES) if is_formula else 1) if bodies else []
        try:
            texts = [_Sampler(parts, rng, wild, rows).text(parts.roots(each)[0]) for each in chosen]
            in_vain = 0
        except _TooLong as overrun:
            texts, in_vain = [], in_vain + overrun.args[0]
        text = rng.choice(" \n").join(texts) or (plausible.phrase(rng) if rng.random() < 0.5 else "")
        yield _with_value(text, values, rng) if values and rng.random() < 0.3 else text


def script_values(parts: Parts, name: PartName) -> list[str]:
    """A script tends to change its mind at the numbers and strings that it names."""
    scripts = "\n".join(scripts_of(parts, name))
    numbers = (str(int(found) + step) for found in _NUMBER.findall(scripts) for step in (0, -1, 1))
    return list(dict.fromkeys([*numbers, *(text for _, text in re.findall(r"""(['"])(\w+)\1""", scripts))]))


def _with_value(text: str, values: Sequence[str], rng: Random) -> str:
    value = rng.choice(values)
    places = list((_NUMBER if _NUMBER.search(value) else re.compile(r"\w+")).finditer(text))
    start, end = rng.choice(places).span() if places else (0, 0)
    return text[:start] + value + text[end:]


def edited(text: str, rng: Random) -> str:
    """With one slip: a character lost, added or changed, a word lost, a number out of range, or the end cut off."""
    pieces = list(re.finditer(r"[0-9]{1,18}|[^\W\d]+|[\s\S]", text))
    if not pieces:
        return rng.choice(_STRAY)
    piece = rng.choice(pieces)
    old, at = piece[0], rng.randrange(len(piece[0]))
    options = [old[:at] + old[at + 1 :], old[:at] + rng.choice(_STRAY) + old[at + rng.randint(0, 1) :], ""]
    if _NUMBER.fullmatch(old):
        options += ["9" * len(old), old + rng.choice("09"), "0" * len(old), str(int(old) + 1), plausible.word(rng)]
    else:
        options += [old.swapcase(), old[: at + 1] + old[at:]]
    rest = text[piece.end() :] if rng.random() < 0.95 else ""
    return text[: piece.start()] + rng.choice(options) + rest


class _Sampler:
    """Makes one text. `_ahead` and `_behind` hold what lookarounds want beyond its ends."""

    def __init__(self, parts: Parts, rng: Random, wild: bool, rows: Sequence[str]) -> None:
        self._program, self._definitions = parts.analysed.program, parts.analysed.lowered.definitions
        self._rng, self._wild, self._rows = rng, wild, rows
        self._text = self._ahead = self._behind = ""
        self._variables: dict[str, str] = {}
        self._named: plausible.Maker | None = None
        self._steps = self._calls = 0

    def text(self, root: plan.Node) -> str:
        self._add(root)
        return self._behind + self._text + self._ahead

    def _write(self, text: str) -> None:
        self._text += text
        self._ahead = self._ahead[len(text) :]

    def _add(self, node: plan.Node | rx.Node) -> None:
        self._steps += 1
        if self._steps > _MOST_STEPS or len(self._text) > _LONGEST or self._calls > _DEEPEST_CALL:
            raise _TooLong(self._steps)
        if isinstance(node, rx.Node):
            self._add_regex(node)
        else:
            self._add_plan(node)

    def _add_plan(self, node: plan.Node) -> None:
        rng = self._rng
        match node:
            case plan.Leaf():
                self._add(node.pattern)
            case plan.Instruction(source=model.Instruction() as source):
                start = len(self._text)
                self._named = _maker(source) or self._named
                if not (self._wild and rng.random() < 0.7) and (text := self._expected(source)) is not None:
                    self._write(text)
                else:
                    self._add(node.body)
                self._named = None
                self._variables |= {each.name: self._text[start:] for each in source.captures if each.sigil == "%"}
            case plan.Or() | plan.Either() if node.members:
                self._add(rng.choice(node.members))
            case plan.Unordered() | plan.AsMany():
                least = len(node.members) if isinstance(node, plan.Unordered) else node.source.at_least
                self._add_apart(rng.sample(node.members, min(len(node.members), least + rng.randint(0, 1))))
            case plan.Repeat() | plan.RepeatSet():
                self._repeat(node.body, *self._bounds(node.counts))
            case plan.Scattered():
                self._add_apart([node.body] * self._count(*self._bounds(node.counts)))
            case plan.Window():
                self._add_in_window(node)
            case plan.Conditional():
                for part in filter(None, rng.choice(node.branches)):
                    self._add(part)
            case plan.Truth(operator="holds" | "earlier"):
                self._look(node.members[0], behind=node.operator == "earlier", is_far=True)
            case plan.Call():
                self._calls += 1
                self._add(self._definitions[node.name])
                self._calls -= 1
            case plan.VariableText(beside=None):
                self._write(self._variables.get(node.variable.name, ""))
            case plan.Dictionary(model.Dictionary(table=table)):
                start = table.rindex("\n", 0, rng.randint(table.index("\n") + 1, len(table))) + 1
                row = rng.choice(self._rows) if self._rows else table[start : start + _LONGEST].partition("\n")[0]
                entry = cells_of_row(row)[0]
                self._write(self._misspelt(entry) if self._wild and entry else entry)
            case plan.InContext():
                self._add_in_context(node)
            case plan.Fuzzy(model.Phrase(text=str(first))):
                self._write(self._misspelt(rng.choice([first, *node.others])))
            case plan.Json():
                self._write(plausible.BY_KIND["json"](rng))
            case plan.Balanced():
                self._write(rng.choice(["{}", "({})", "(a ({}))"]).format(plausible.word(rng)))
            case plan.Json():
                self._write(rng.choice(['{{"{}": 1}}', '["{}", null]', "[]"]).format(plausible.word(rng)))
            case plan.Not() | plan.Truth(operator="not"):
                pass
            case _:
                for child in plan.children(node):
                    self._add(child)

    def _expected(self, source: model.Instruction) -> str | None:
        """What a reader would expect of the instruction, where its regex does not say."""
        rng, operand = self._rng, source.operand
        named = _maker(source)
        match operand:
            case model.TemplateText() | model.Phrase(text=str(), edits=0):
                return self._cased(str(operand.text), operand.equivalence.case)
            case model.Field(bounds=(int(low), int(high))):
                usual = int(text) if named and (text := named(rng)).isdecimal() else low - 1
                return str(usual if low <= usual <= high else rng.choice([low, high, *[rng.randint(low, high)] * 4]))
            case model.Field(kind="bare") | model.Everything(extent="until" | "shortest" | "longest"):
                return (named or plausible.word)(rng)
            case model.Field(kind="time"):
                time = plausible.moment(rng)
                return "".join(plausible.formatted(time, part) for part in operand.format)
            case model.Field(kind="int") if named and (text := named(rng)).isdecimal():
                return text
            case model.Field() if operand.kind in plausible.BY_KIND:
                return plausible.BY_KIND[operand.kind](rng)
            case model.Embed() if is_standard(self._program.definitions[operand.name].span):
                maker = plausible.BY_KIND.get(re.findall(r"\w+", str(operand.name))[0])
                return maker and maker(rng)
        return None

    def _add_apart(self, members: Sequence[plan.Node]) -> None:
        start = len(self._text)
        for member in members:
            self._write(" " * (len(self._text) > start and not only_tests(member)))
            self._add(member)

    def _add_in_context(self, node: plan.InContext) -> None:
        wanted = [(each.sought, each.command) for each in node.neighbours if not each.command.negated]
        for sought, command in (each for each in wanted if each[1].side != "after"):
            self._add(sought)
            self._write(" " * bool(command.within or command.in_words))
        self._add(node.body)
        for sought, command in (each for each in wanted if each[1].side == "after"):
            self._write(" " * bool(command.within or command.in_words))
            self._add(sought)

    def _add_in_window(self, node: plan.Window) -> None:
        window = node.window
        anchor = self._amount(window.anchor)
        skipped = max(anchor, self._amount(window.offset))
        self._write(self._filler(skipped))
        if window.offset is not None and self._text and window.range is None:
            self._write(self._rng.choice([" ", f" {plausible.word(self._rng)} "]))
        start = len(self._text)
        self._add(node.body)
        self._ahead += self._filler(max(self._amount(window.fence), start - anchor - len(self._text)))

    def _filler(self, length: int) -> str:
        if length > _LONGEST:
            raise _TooLong(self._steps)
        return "." * length

    def _amount(self, amount: model.Amount | None) -> int:
        if not isinstance(amount, model.Variable):
            return amount or 0
        text = self._variables.get(amount.name, "")
        return int(text) if _NUMBER.fullmatch(text) else self._rng.randint(0, 5)

    def _bounds(self, counts: model.Between | model.OneOf) -> tuple[int, int | None]:
        if isinstance(counts, model.OneOf):
            return (times := self._amount(self._rng.choice(counts.counts))), times
        return self._amount(counts.least), None if counts.most is None else self._amount(counts.most)

    def _count(self, least: int, most: int | None) -> int:
        if least > _LONGEST:
            raise _TooLong(self._steps)
        if self._wild and most is not None and most < least + 300 and self._rng.random() < 0.2:
            return most
        more = self._rng.randint(0, max(0, 3 - self._calls))
        return least + more if most is None or least + more <= most else self._rng.randint(least, max(least, most))

    def _repeat(self, body: plan.Node | rx.Node, least: int, most: int | None) -> None:
        members = _one_character(body)
        if members is not None and not self._wild:
            rng, longest = self._rng, _LONGEST if most is None else most
            word = plausible.word(rng)
            usual = [word, word, word.title(), word.upper(), plausible.number(rng)]
            for choices in ([self._named(rng)] if self._named else [], usual, [" "]):
                fitting = [text for text in choices if least <= len(text) <= longest and CharSet.of(text) <= members]
                if fitting and (least or rng.random() < 0.8):
                    self._write(rng.choice(fitting))
                    return
        for _ in range(self._count(least, most)):
            self._add(body)

    def _add_regex(self, node: rx.Node) -> None:
        rng = self._rng
        match node:
            case rx.Text():
                self._write(self._cased(node.text, node.caseless))
            case rx.Chars():
                usual, others = _choices(node.set)
                self._write(rng.choice(others if others and rng.random() < (0.4 if self._wild else 0.03) else usual))
            case rx.Alt(options) if options:
                plain = [each for each in options if not self._wild and _is_usual(each)]
                self._add(rng.choice(plain if plain and rng.random() < 0.9 else options))
            case rx.Loop():
                is_left_out = not (node.least or self._wild or _is_usual(node.body))
                self._repeat(node.body, node.least, 0 if is_left_out else node.most)
            case rx.Look():
                if not node.negated:
                    self._look(node.body, behind=node.behind)
            case rx.Group():
                start = len(self._text)
                self._add(node.body)
                self._variables[node.name] = self._text[start:]
            case rx.Backref():
                self._write(self._variables.get(node.name, ""))
            case rx.IfSet():
                self._add(node.yes if node.name in self._variables else node.no)
            case rx.Fuzzy():
                self._write(self._misspelt(node.word))
            case _:
                for child in rx.children(node):
                    self._add(child)

    def _look(self, body: plan.Node | rx.Node, *, behind: bool, is_far: bool = False) -> None:
        text, ahead = self._text, self._ahead
        self._add(body)
        wanted, self._text = self._text[len(text) :], text
        if behind:
            self._ahead = ahead
            self._behind = f"{wanted} " if is_far else wanted[: max(0, len(wanted) - len(text))] or self._behind
        else:
            is_sought = is_far and isinstance(body, plan.Search)
            self._ahead = (
                f"{ahead}{' ' * 12}{wanted}" if is_sought and wanted else max(ahead, wanted + self._ahead, key=len)
            )

    def _cased(self, text: str, caseless: bool) -> str:
        return self._rng.choice([text, text, text.upper(), text.title()]) if caseless else text

    def _misspelt(self, word: str) -> str:
        at = self._rng.randrange(len(word))
        return self._rng.choice(
            [word, word[:at] + word[at + 1 :], word[:at] + self._rng.choice("aeio") + word[at + 1 :]]
        )


def _maker(source: model.Instruction) -> plausible.Maker | None:
    return next((plausible.by_name(each.name) for each in source.captures if each.sigil == "%"), None)


def _one_character(node: plan.Node | rx.Node) -> CharSet | None:
    while isinstance(node, plan.Instruction) and not (node.source and (node.source.captures or node.source.script)):
        node = node.body
    pattern = node.pattern if isinstance(node, plan.Leaf) else node
    return rx.single_char(pattern) if isinstance(pattern, rx.Node) else None


def _is_usual(node: rx.Node) -> bool:
    members = all_characters(node)
    return not members or members.overlaps(CharSet.between(" ", "~"))


@lru_cache(maxsize=1024)
def _choices(members: CharSet) -> tuple[str, str]:
    """The characters to take as a rule, and those to take now and then."""
    kinds = (string.ascii_letters + string.digits, " ", string.punctuation)
    usual, *others = [*filter(None, ("".join(filter(members.__contains__, kind)) for kind in kinds)), ""]
    if not usual:
        return "".join(islice(members & unicode_property("L"), 60)) or most_readable(members)[1], ""
    return usual, "".join(others)

"""Railroad diagrams of a program as its author wrote it."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any, Literal

import railroad

from beryl_runtime.text.equivalence import Equivalence
from beryl_transpile.check import model
from beryl_transpile.diagnostics import columns
from beryl_transpile.review import wording
from beryl_transpile.review.wording import quoted, shortened

Track = Any

_WIDEST_ROW = 980
_MARGIN_PER_LEVEL = 70
_DEEPEST = 7
_MOST_SYMBOLS = 10
_LONGEST_CAPTION = 48
_ECHELONS = {
    "c": "lower-case letter",
    "C": "upper-case letter",
    "d": "digit",
    "w": "white space",
    "s": "punctuation or symbol",
    "o": "operator",
    "p": "punctuation",
    "u": "implemented symbol",
    "START": "start of text",
    "END": "end of text",
    "LINESTART": "start of line",
    "LINEEND": "end of line",
    "BOUNDARY": "word boundary",
}
_FIELDS = {
    "int": "integer",
    "float": "number",
    "hex": "hexadecimal number",
    "string": "text in quotes",
    "rest": "all the rest",
    "datetime": "ISO 8601 time",
    "json": "JSON object or array",
    "logfmt": "key=value pairs",
    "nothing": "start of line",
}
_EXTENTS = {
    "one": "any character, or none",
    "shortest": "any text, shortest first",
    "longest": "any text, longest first",
    "balanced": "text balanced in ( )",
}


@dataclass(frozen=True)
class Figure:
    """`detail` numbers a part that nests too deep to be drawn in its place. The SVG's text is escaped."""

    svg: str
    detail: int | None = None


class Draughtsman:
    """`links` gives the address of each definition that is drawn; `repetitions` says which ERs are scattered."""

    def __init__(self, links: Mapping[model.Name, str], repetitions: Mapping[model.Instruction, str]) -> None:
        self.links, self.repetitions = links, repetitions
        self._numbers = count(1)
        self._pending: list[tuple[int | None, Callable[[], Track]]] = []

    def figures(self, item: model.Item) -> Iterator[Figure]:
        self._pending = [(None, lambda: self._item(item, 0))]
        while self._pending:
            detail, draw = self._pending.pop(0)
            pieces: list[str] = []
            railroad.Diagram(draw()).format(8).writeSvg(pieces.append)
            yield Figure("".join(pieces), detail)

    def _set_apart(self, draw: Callable[[], Track]) -> Track:
        number = next(self._numbers)
        self._pending.append((number, draw))
        return railroad.NonTerminal(f"detail {number}", href=f"#detail-{number}", cls="link")

    def _item(self, item: model.Item, depth: int) -> Track:
        has_parts = isinstance(item, model.Group) or isinstance(
            item.operand, model.Encore | model.Enquiry | model.Template
        )
        if has_parts and depth > _DEEPEST:
            return self._set_apart(lambda: self._item(item, 0))
        if isinstance(item, model.Instruction):
            track, caption = self._operand(item, depth + 1), self._caption(item)
            for neighbour in item.neighbours:
                track = _labelled(track, shortened(wording.neighbour_text(neighbour), 2 * _LONGEST_CAPTION))
            return railroad.Group(track, caption) if caption.text else track
        members = [self._item(member, depth + 1) for member in item.members]
        match item.relation:
            case "chain":
                return _in_rows(members, depth)
            case "or":
                return _fork(members)
            case "unordered":
                return _labelled(_fork(members, "all"), "all, in any order")
        return _labelled(_fork(members, "any"), f"as many as match, at least {item.at_least}")

    def _caption(self, instruction: model.Instruction) -> Track:
        words = [
            str(instruction.reference),
            *wording.capture_texts(instruction),
            *wording.window_commands(instruction.window),
            *_ways_of_comparing(instruction.operand),
            *(["whole words"] if instruction.words else []),
            *(["+ script"] if instruction.script else []),
        ]
        title = f"line {instruction.span.line}: {wording.instruction_label(instruction)}"
        return railroad.Comment(shortened(" ".join(filter(None, words)), _LONGEST_CAPTION), title=title, cls="caption")

    def _operand(self, instruction: model.Instruction, depth: int) -> Track:
        match operand := instruction.operand:
            case model.Phrase(text=model.Variable() as variable):
                return _box(f"text of #{variable.name}")
            case model.Phrase(text=str(text)):
                return _literal(text)
            case model.TemplateText(""):
                return railroad.Skip()
            case model.Items():
                return railroad.OneOrMore(self._item(operand.body, depth), _literal(operand.separator.text))
            case model.TemplateText():
                return _literal(operand.text)
            case model.Field():
                return _box(_field_text(operand))
            case model.Template():
                return self._item(operand.body, depth)
            case model.Embedded():
                return _box(f"/{operand.pattern}/")
            case model.Ensemble():
                symbols = self._element(operand.element, depth, operand.equivalence.case)
                return _labelled(symbols, "any one character except") if operand.excepted else symbols
            case model.Dictionary():
                return _box(f"one of {operand.size:,} in {operand.key}")
            case model.Everything():
                return _box(_EXTENTS.get(operand.extent) or f"text up to any of {quoted(operand.stops)}")
            case model.Encore():
                return _loop(operand, self._item(operand.body, depth), self.repetitions.get(instruction) == "scattered")
            case model.Enquiry():
                return _fork([self._branch(branch, depth) for branch in operand.branches])
            case model.Embed() if operand.name not in self.links:
                return _box(str(operand.name))
            case model.Embed():
                return railroad.NonTerminal(wording.visible(str(operand.name)), self.links[operand.name], cls="link")
        return railroad.Comment("nothing")

    def _branch(self, branch: model.Branch, depth: int) -> Track:
        condition = railroad.Comment(shortened(wording.branch_label(branch), _LONGEST_CAPTION))
        return _in_rows([condition, self._item(branch.body, depth)], depth)

    def _element(self, element: model.Element, depth: int, caseless: bool) -> Track:
        if isinstance(element, model.Symbol):
            return _literal(element.text)
        if isinstance(element, model.Echelon):
            return _box(
                "letter" if caseless and element.name in ("c", "C") else _ECHELONS.get(element.name, element.name)
            )
        if depth > _DEEPEST + 2:
            return self._set_apart(lambda: self._element(element, 0, caseless))
        characters = [each.text for each in element.elements if isinstance(each, model.Symbol) and len(each.text) == 1]
        if element.relation == "any" and len(characters) == len(element.elements) > 3:
            return _box(f"one of {quoted(''.join(characters))}")
        shown = element.elements if len(element.elements) <= _MOST_SYMBOLS else element.elements[: _MOST_SYMBOLS - 2]
        tracks = [self._element(inner, depth + 1, caseless) for inner in shown]
        if len(shown) < len(element.elements):
            tracks.append(railroad.Comment(f"… {len(element.elements) - len(shown):,} more"))
        if element.relation == "ordered":
            return _labelled(_in_rows(tracks, depth), "in order, gaps allowed")
        return _fork(tracks, None if element.relation == "any" else "all")


def _field_text(field: model.Field) -> str:
    if field.bounds:
        return "integer from {} to {}".format(*field.bounds)
    if field.format:
        return f"time as {''.join(part if part != '%' else '%%' for part in field.format)}"
    if field.kind == "placeholder":
        return f"just {' or '.join(quoted(each.text) for each in field.placeholders)}"
    return _FIELDS.get(field.kind) or ("text up to what follows" if field.following else "rest of the line")


def _literal(text: str) -> Track:
    """A space at either end would not show."""
    shown = shortened(text, _LONGEST_CAPTION)
    return _fitted(railroad.Terminal(shown.replace(" ", "␣") if shown != shown.strip() else shown))


def _box(text: str) -> Track:
    return _fitted(railroad.NonTerminal(shortened(text, _LONGEST_CAPTION)))


def _fitted(box: Track) -> Track:
    """The library counts characters, but some take two columns."""
    box.width += railroad.CHAR_WIDTH * (columns(box.text) - len(box.text))
    return box


def _fork(tracks: Sequence[Track], several: Literal["any", "all"] | None = None) -> Track:
    fork = railroad.MultipleChoice(0, several, *tracks) if several else railroad.Choice(0, *tracks)
    if len(tracks) > 1:
        # The library leaves no room for a last track that runs over several rows.
        fork.down += tracks[-1].height
    return fork


def _labelled(track: Track, label: str) -> Track:
    return railroad.Group(track, railroad.Comment(label))


def _loop(encore: model.Encore, body: Track, is_scattered: bool) -> Track:
    counts = encore.counts
    if counts is None:
        return _labelled(body, "not")
    least = counts.least if isinstance(counts, model.Between) else 0 if 0 in counts.counts else 1
    if not isinstance(counts, model.Between) or counts.most != 1 or is_scattered:
        manner = ["scattered"] * is_scattered + ["fewest first"] * encore.shortest + ["atomic"] * encore.atomic
        body = railroad.OneOrMore(body, railroad.Comment(", ".join([_times(counts), *manner])))
    return railroad.Choice(1, railroad.Skip(), body) if least == 0 else body


def _times(counts: model.Between | model.OneOf) -> str:
    text = wording.counts_text(counts)
    return f"{text.replace(' ', ' or ' if isinstance(counts, model.OneOf) else ' to ').strip('()')} times"


def _ways_of_comparing(operand: model.Operand) -> Iterator[str]:
    equivalence = (
        operand.equivalence
        if isinstance(operand, model.Phrase | model.Ensemble | model.Dictionary | model.TemplateText)
        else Equivalence()
    )
    ignored = {
        "case": equivalence.case or (isinstance(operand, model.Embedded) and operand.ignore_case),
        "accents": equivalence.accents,
        "adornments": equivalence.adornments,
        "digit separators": equivalence.separators,
        "look-alikes": equivalence.lookalikes,
    }
    if names := [name for name, is_ignored in ignored.items() if is_ignored]:
        yield f"ignoring {', '.join(names)}"
    if isinstance(operand, model.Phrase | model.Ensemble | model.Dictionary) and operand.edits:
        yield (
            f"within {operand.percent}% edits"
            if operand.percent
            else f"within {wording.counted(operand.edits, 'edit')}"
        )
    if isinstance(operand, model.Embedded):
        yield operand.dialect.upper()


def _in_rows(tracks: Sequence[Track], depth: int) -> Track:
    """One after another, broken into rows that fit the page."""
    rows: list[list[Track]] = []
    room = 0.0
    for track in tracks:
        if not rows or track.width > room:
            rows.append([])
            room = _WIDEST_ROW - depth * _MARGIN_PER_LEVEL
        rows[-1].append(track)
        room -= track.width + 20
    sequences = [railroad.Sequence(*row) for row in rows]
    return sequences[0] if len(sequences) == 1 else railroad.Stack(*sequences)

"""A fused regex, split into the quick pattern that runs first and the detailed one that `results` is read from."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable

from beryl_transpile.caching import kept_on_node
from beryl_transpile.check import model
from beryl_transpile.plan.annotations import CaptureLayout, LayoutEntry
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.guards import NoRegex
from beryl_transpile.rx.marks import Marked, source_of
from beryl_transpile.rx.measures import is_long, items_of, kinds_in, rewrite_kinds, width
from beryl_transpile.rx.tries import with_tries

# Up to so many, a regex's numbered groups stay in the searched one. More would slow every match for few reads.
_MOST_GROUPS_KEPT = 24


def capture_layout_of(pattern: rx.Node) -> CaptureLayout:
    """Raises `NoRegex` where groups cannot report on it."""
    outline, pattern = _outline(pattern), _with_marks_that_are_read(pattern)
    layout = _Numbering(pattern)
    captured = Counter(capture.name for part in layout.indexes for capture in _captures(part))
    if captured.keys() & layout.groups.keys():
        raise NoRegex("a regex group and a capture with one name")
    direct: dict[str, str | int] = {}
    numbered: dict[int, str] = {}
    names = [*layout.groups, *captured]
    keeps_numbers = len(layout.groups) <= _MOST_GROUPS_KEPT and not any(name.startswith("_") for name in names)

    def quick(node: rx.Node) -> rx.Node:
        if isinstance(node, rx.Group) and layout.groups[node.name] == 1 and _can_name_a_group(node.name):
            direct[node.name] = "%"
            if isinstance(node.body, rx.Group) and numbered.get(_number_in(node.body.name)):
                numbered[_number_in(node.body.name)] = node.name  # a named group has a number too
                return rx.Group(node.body.body, node.name)
            return node
        if isinstance(node, rx.Group) and layout.groups[node.name] == 1 and node.name.isdigit() and keeps_numbers:
            return rx.Group(node.body, numbered.setdefault(int(node.name), f"_{node.name}"))
        if not isinstance(node, rx.Mark):
            return node.body if isinstance(node, rx.Group | rx.Gap) else node
        assert isinstance(node.part, Marked)
        body = node.body
        for capture in _captures(node.part) if layout.occurrences[node.part] == 1 else ():
            how = layout.units.get(node.part) if capture.sigil == "_" else _conversion_key(capture) or capture.sigil
            if captured[capture.name] == 1 and _can_name_a_group(capture.name) and how:
                direct[capture.name] = how
                body = rx.Group(body, capture.name)
        return body

    def detailed(node: rx.Node) -> rx.Node:
        if isinstance(node, rx.Mark) and isinstance(node.part, Marked):
            return rx.Group(node.body, f"p{layout.indexes[node.part]}")
        return rx.Group(node.body, f"g_{node.name}") if isinstance(node, rx.Group) else node

    def rewritten(node: rx.Node, rule: Callable[[rx.Node], rx.Node]) -> rx.Node:
        return with_tries(rewrite_kinds(node, {rx.Mark, rx.Group, rx.Gap}, rule))

    solid = [item for item in items_of(pattern) if width(item).most]
    is_whole = len(layout.indexes) == 1 and len(solid) == 1 and isinstance(solid[0], rx.Mark) and not layout.groups
    searched, rows = rewritten(pattern, quick), layout.rows()
    if not layout.groups and captured.keys() <= direct.keys():
        # Where `results` holds nothing, or just the text of the match, the searched regex says it all.
        if all(map(_reports_nothing, _outer_marks(pattern))):
            is_whole, rows = True, ()
        elif len(solid) == 1 and isinstance(solid[0], rx.Mark) and rows[0][3] == (1,) and rows[1][0] == "text":
            is_whole, rows = True, (rows[0], ("text", rows[1][1], "", ()))
    conversions = {each.conversion for part in layout.indexes for each in _captures(part) if each.conversion}
    return CaptureLayout(
        searched,
        direct,
        None if is_whole else rewritten(pattern, detailed),
        rows,
        tuple(layout.groups),
        tuple(dict.fromkeys(layout.sources)),
        bool(captured.keys() - direct.keys()) and any(map(_is_long_marked_loop, rx.walk(pattern))),
        tuple(sorted(conversions, key=lambda conversion: conversion.key)),
        tuple((rewritten(mark, quick), _instructions(mark)) for mark in outline),
        numbered,
    )


def _number_in(name: str) -> int:
    return int(name[1:]) if name[0] == "_" and name[1:].isdigit() else 0


def _reports_nothing(mark: rx.Node) -> bool:
    source = source_of(mark)
    return source is not None and source.reference == model.NO_REFERENCE


def _outline(pattern: rx.Node) -> list[rx.Node]:
    """The marks at the outermost level that has several; or none."""
    marks = _outer_marks(pattern)
    while len(marks) == 1:
        marks = _outer_marks(rx.children(marks[0])[0])
    return marks


def _outer_marks(node: rx.Node) -> list[rx.Node]:
    if isinstance(node, rx.Mark):
        return [node]
    return [mark for child in rx.children(node) if rx.Mark in kinds_in(child) for mark in _outer_marks(child)]


def _instructions(mark: rx.Node) -> tuple[model.Instruction, ...]:
    """The mark's own instruction; for an OR or an option of one, those in it."""
    if source := source_of(mark):
        return (source,)
    return tuple(each for inner in _outer_marks(rx.children(mark)[0]) for each in _instructions(inner))


def _with_marks_that_are_read(node: rx.Node, is_reported: bool = True, is_counted: bool = False) -> rx.Node:
    """Inside a text, or an instruction without a reference, only the marks on the way to a capture are read.

    `is_counted`: the mark round this one reads each of its repetitions, or must tell its options apart.
    """
    if rx.Mark not in kinds_in(node):
        return node
    if isinstance(node, rx.Mark) and isinstance(part := node.part, Marked):
        if not (is_reported or is_counted or _holds_a_capture(node)):
            return _with_marks_that_are_read(node.body, False)
        is_unnamed = part.source is not None and part.source.reference == model.NO_REFERENCE
        is_reported = is_reported and part.kind not in ("text", "joined") and not is_unnamed
        counts = part.kind != "text" and any(capture.sigil == "_" for capture in _captures(part))
        is_counted = part.kind == "choice" or counts
    return rx.rebuilt(node, [_with_marks_that_are_read(child, is_reported, is_counted) for child in rx.children(node)])


@kept_on_node
def _holds_a_capture(node: rx.Node) -> bool:
    source = source_of(node)
    return bool(source and source.captures) or any(map(_holds_a_capture, rx.children(node)))


def _captures(part: Marked) -> tuple[model.Capture, ...]:
    return part.source.captures if part.source else ()


def _capture_entry(capture: model.Capture) -> str:
    return capture.sigil + capture.name + (f":{capture.conversion.key}" if capture.conversion else "")


def _conversion_key(capture: model.Capture) -> str | None:
    return capture.conversion.key if capture.conversion else None


def _can_name_a_group(name: str) -> bool:
    return name.isascii() and name.isidentifier()


def _repetition_width(node: rx.Node) -> int:
    while isinstance(node, rx.Atomic):
        node = node.body
    is_even = isinstance(node, rx.Loop) and isinstance(node.body, rx.Mark) and width(node.body).is_fixed
    return width(rx.children(node)[0]).least if is_even else 0


def _is_long_marked_loop(node: rx.Node) -> bool:
    return isinstance(node, rx.Loop) and rx.Mark in kinds_in(node) and is_long(node)


class _Numbering:
    """Numbers the marks from 1, and counts how often each mark and group can match: 1, or more.

    `units` is the width of each thing that a mark's `_name` counts; 0 where that varies.
    """

    def __init__(self, pattern: rx.Node) -> None:
        self.indexes: dict[Marked, int] = {}
        self.children: list[dict[int, None]] = [{}]
        self.occurrences: Counter[Marked] = Counter()
        self.groups: Counter[str] = Counter()
        self.units: dict[Marked, int] = {}
        self.sources: list[model.Instruction] = []
        self._visit(pattern, 0, 1, True)

    def _visit(self, node: rx.Node, parent: int, times: int, is_outermost: bool) -> None:
        if isinstance(node, rx.Group):
            self.groups[node.name] += times
        if isinstance(node, rx.Mark) and isinstance(part := node.part, Marked):
            if part not in self.indexes:
                self.indexes[part] = len(self.children)
                self.children.append({})
            self.occurrences[part] += times
            self.children[parent][self.indexes[part]] = None
            parent = self.indexes[part]
            self.units[part] = 1 if part.kind == "text" else _repetition_width(node.body)
            if part.source and is_outermost:
                self.sources.append(part.source)
                is_outermost = False
        # A group in a loop or a lookaround is left to the detailed pattern: `re` can keep a stale one.
        is_unsure = isinstance(node, rx.Look) or (isinstance(node, rx.Loop) and node.most != 1)
        for child in rx.children(node):
            self._visit(child, parent, 2 if is_unsure else times, is_outermost)

    def rows(self) -> tuple[LayoutEntry, ...]:
        parts = [Marked("option"), *self.indexes]
        return tuple(
            (
                part.kind,
                part.source.reference if part.source else None,
                " ".join(map(_capture_entry, _captures(part))),
                tuple(children),
            )
            for part, children in zip(parts, self.children, strict=True)
        )

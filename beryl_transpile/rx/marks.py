"""What an `rx.Mark` stands for."""

from __future__ import annotations

from dataclasses import dataclass

from beryl_transpile.check import model
from beryl_transpile.rx import nodes as rx


@dataclass(frozen=True, eq=False)
class Marked:
    """What an `rx.Mark` stands for: a kind of result, or the "choice" of an OR and each "option" of it."""

    kind: str
    source: model.Instruction | None = None


def source_of(node: rx.Node) -> model.Instruction | None:
    """The instruction that a mark stands for."""
    return node.part.source if isinstance(node, rx.Mark) and isinstance(node.part, Marked) else None


def definition_of(node: rx.Node) -> model.Name | None:
    """The definition that the instruction of a mark uses."""
    source = source_of(node)
    return source.operand.name if source and isinstance(source.operand, model.Embed) else None


def captured_names(node: rx.Node) -> list[str]:
    """The `%` captures of the instruction that a mark stands for."""
    source = source_of(node)
    return [capture.name for capture in source.captures if capture.sigil == "%"] if source else []


def has_captures(pattern: rx.Node) -> bool:
    return any(isinstance(node, rx.Group) or captured_names(node) for node in rx.walk(pattern))

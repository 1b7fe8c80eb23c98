"""Python names for the user's rules and references. None holds a running count, so an edit renames no other."""

from __future__ import annotations

import keyword
from typing import get_args
from zlib import crc32

from beryl_transpile.check import model
from beryl_transpile.emit.python_text import identifier

_LONGEST = 64
# What a function's own code may use. Linters take `l` for a digit.
_RESERVED = {*keyword.kwlist, "re", "regex", "possessive_re", "any", "all", "beryl_script", "l"}
_RESERVED |= {"imported_variables", "exported_variables", "commit_pushes"}
_RESERVED |= {f"{conversion}_field" for conversion in get_args(model.ConvertedKind)}


def label_of(instruction: model.Instruction, outer: str) -> str:
    """Its reference if that is a word, else what it captures, else its number after the label round it."""
    reference = instruction.reference
    if isinstance(reference, str) and reference:
        return identifier(reference)
    if instruction.captures:
        return identifier(instruction.captures[0].name)
    kind = instruction.type.lower()
    if kind == "et":
        kind = {model.Template: "template", model.TemplateText: "text"}.get(type(instruction.operand), "field")
    return f"{outer[-_LONGEST:]}_{reference or kind}" if outer else f"{kind}_{reference}".rstrip("_")


class Namespace:
    def __init__(self) -> None:
        self._taken: set[str] = set()

    def new(self, *wanted: str, content: str) -> str:
        """The first that is free; if none is, the first with a checksum of what it names."""
        name = next((each[:_LONGEST] for each in wanted if each[:_LONGEST] not in self._taken), None)
        while name is None or name in self._taken:
            content = f"{crc32(content.encode(errors='replace')):08x}"
            name = f"{wanted[0][:_LONGEST]}_{content[:4]}"
        self._taken.add(name)
        return name


def as_local(name: str) -> str:
    """Kept apart from all that the code round it calls. Classes and constants open with a capital."""
    is_taken = name in _RESERVED or name.startswith(("_", "define_")) or "A" <= name[0] <= "Z"
    return f"the_{name}" if is_taken or name[0].isdigit() else name

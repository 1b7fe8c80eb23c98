"""Names each script for where it stands, so that adding one renames no other, and notes what is captured for it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import fields, is_dataclass, replace

from beryl_transpile.check import model
from beryl_transpile.diagnostics import Span
from beryl_transpile.syntax.script.tree import Script

_MOST_REFERENCES = 4


def labelled(scripts: Sequence[Script], program: model.Program) -> list[Script]:
    """A label is the rule or definition, and then the references of the instructions that lead to the script."""
    labels: dict[Span, str] = {}
    texts: dict[Span, frozenset[str]] = {}
    optional: set[str] = set()
    owners = [*program.definitions.items(), *((rule.name, rule) for rule in program.rules), ("", program.main)]
    for owner, root in owners:
        waiting: list[tuple[object, tuple[object, ...]]] = [(root, ())]
        seen = set()
        while waiting:
            part, path = waiting.pop()
            if isinstance(part, model.Instruction):
                path = (*path, part.reference)[-_MOST_REFERENCES:]
                optional.update(capture.name for capture in part.captures if capture.optional)
                if part.script is not None:
                    labels.setdefault(part.script, "_".join(map(str, (owner, *path))).lstrip("_"))
                    last = {capture.name: capture for capture in part.captures}.values()
                    own = frozenset(each.name for each in last if each.sigil == "%" and not each.conversion)
                    texts[part.script] = texts.get(part.script, own) & own
            if isinstance(part, tuple | list):
                waiting += ((member, path) for member in part)
            elif is_dataclass(part) and type(part).__module__ == model.__name__ and id(part) not in seen:
                seen.add(id(part))
                waiting += ((getattr(part, field.name), path) for field in fields(part))
    scripts = [replace(script, optional_fields=frozenset(optional)) for script in scripts]
    return [
        replace(script, label=labels.get(script.span, ""), texts=texts.get(script.span, frozenset()))
        for script in scripts
    ]

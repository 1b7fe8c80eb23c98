"""The one pattern for a plan."""

from __future__ import annotations

from collections.abc import Callable

from beryl_transpile.diagnostics import Source
from beryl_transpile.emit.flavor_text import flavor_text, spaced_text
from beryl_transpile.emit.flavors import Flavor
from beryl_transpile.ir import plan, rx
from beryl_transpile.ir.guards import NoRegex
from beryl_transpile.ir.whole_regex import anchored_form, searching_form


def equivalent_text(root: plan.Node, flavor: Flavor, layout: Source | None = None) -> str:
    """A pattern to search a whole subject with; in the `(?x)` layout if given the program. Raises `NoRegex`."""
    forms: list[Callable[[], rx.Node]] = [
        lambda: searching_form(root, running=False),
        lambda: rx.seq(rx.START, anchored_form(root, running=False)),
    ]
    for form in forms:
        try:
            return spaced_text(form(), flavor, layout) if layout else flavor_text(form(), flavor)
        except NoRegex as refusal:
            last = refusal
    raise last

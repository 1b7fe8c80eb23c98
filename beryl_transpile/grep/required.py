"""The literal that every line which a program matches must hold."""

from __future__ import annotations

import re

from beryl_transpile.grep.literals import Literals
from beryl_transpile.plan import nodes as plan
from beryl_transpile.plan.prefixes import required_in
from beryl_transpile.rx import nodes as rx

# No line holds a line end, and U+FFFD also stands for bytes that are not its own.
_NOT_IN_THE_BYTES = re.compile("[\r\n\ufffd\ud800-\udfff]")


def literals_of(main: plan.Node | None) -> Literals | None:
    usable = [text for text in required_in(main) if not _NOT_IN_THE_BYTES.search(text)] if main else []
    if not main or not usable:
        return None
    text = max(usable, key=len)
    return Literals((text,), _is_search_for(text, main))


def _is_search_for(text: str, main: plan.Node) -> bool:
    match main:
        case plan.Search(plan.Instruction(plan.Leaf(pattern), _, source)):
            return pattern == rx.Text(text) and not (source and source.script)
    return False

"""A linked module: the generated code for the runtime of today, and the Beryl program for any other."""

from __future__ import annotations

import re
from collections.abc import Mapping

from beryl_runtime.linked import interface_number
from beryl_transpile.emit.bundler.entries import ENTRIES, split_at_entries
from beryl_transpile.emit.layout import INDENT, statement_lines
from beryl_transpile.emit.python_text import Code, call, value
from beryl_transpile.emit.templates import template

_FUTURE = "\nfrom __future__ import annotations\n\n"


def linked_module(module: str, stored: Mapping[str, object], *, is_read: bool) -> str:
    """`module` imports from the runtime. Unless the result `is_read`, no time is spent on laying out `stored`."""
    head, _, code = module.partition(_FUTURE)
    code, entries, ending = split_at_entries(code)
    if entries:
        program = value({**stored, "dictionaries": Code(ENTRIES)})
    else:
        program = value(stored) if is_read else ascii(stored)
    again = call("transpile_again", "globals()", program)
    return template("linked.py.jinja").render(
        head=head + _FUTURE.rstrip(),
        interface=interface_number(),
        code=_indented(code),
        entries=entries.rstrip(),
        ending=_indented(ending),
        again=statement_lines(INDENT, "", again, "") if is_read else [INDENT + again],
    )


def _indented(code: str) -> str:
    return re.sub("(?m)^(?=.)", INDENT, code.rstrip())

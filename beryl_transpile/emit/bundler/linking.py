"""A linked module: the generated code for the runtime of today, and the Beryl program for any other."""

from __future__ import annotations

import re
from collections.abc import Mapping

from beryl_runtime.linked import interface_number
from beryl_transpile.emit.layout import INDENT, statement_lines
from beryl_transpile.emit.python_text import call, value
from beryl_transpile.emit.templates import template

_FUTURE = "\nfrom __future__ import annotations\n\n"


def linked_module(module: str, stored: Mapping[str, object], *, is_read: bool) -> str:
    """`module` imports from the runtime. Unless the result `is_read`, no time is spent on laying out `stored`."""
    head, _, code = module.partition(_FUTURE)
    again = call("transpile_again", "globals()", value(stored) if is_read else ascii(stored))
    return template("linked.py.jinja").render(
        head=head + _FUTURE.rstrip(),
        interface=interface_number(),
        code=re.sub("(?m)^(?=.)", INDENT, code.rstrip()),
        again=statement_lines(INDENT, "", again, "") if is_read else [INDENT + again],
    )

"""The entries of a module's dictionaries, which stand below its fence as plain text."""

from __future__ import annotations

from collections.abc import Mapping

from beryl_transpile.emit.python_text import string

ENTRIES = "_ENTRIES"
_HEAD = f"""\
# Each dictionary has a line for each entry, with tabs between its cells, below a line that names them.
{ENTRIES}: dict[str, str] = {{}}
"""
_TAIL = '\\\n"""  # noqa: E501, RUF001, RUF100, W291\n'


class _Escapes(dict[int, str]):
    def __missing__(self, code: int) -> str:
        return self.setdefault(code, string(f"-{chr(code)}")[2:-1])


def entries_code(tables: Mapping[str, str]) -> str:
    """One literal for each, however long: Python reads that far faster than many."""
    escapes = _Escapes({ord("\n"): "\n", ord("\t"): "\t", ord("\\"): r"\\", ord('"'): r"\""})
    literals = (f'{ENTRIES}[{string(key)}] = """\\\n{table.translate(escapes)}{_TAIL}' for key, table in tables.items())
    return "".join([_HEAD, *literals]) if tables else ""


def split_at_entries(code: str) -> tuple[str, str, str]:
    """What stands before `entries_code`, that, and what follows. An entry cannot hold the quotes that end it."""
    if (start := code.find("\n" + _HEAD) + 1) == 0:
        return code, "", ""
    end = code.rindex(_TAIL) + len(_TAIL)
    return code[:start], code[start:end], code[end:]

"""What the commands have in common: the standard streams, and reading the program.

What only some runs need is imported where it is used, to keep start-up short.
"""

from __future__ import annotations

import errno
import os
import sys
from collections.abc import Iterable
from contextlib import nullcontext
from typing import IO, TYPE_CHECKING, Any

from beryl_runtime.loading import compiled_core
from beryl_runtime.text.reading import decode_text
from beryl_transpile.limits import MAX_SOURCE_CHARACTERS

if TYPE_CHECKING:
    from beryl_transpile.diagnostics import Diagnostic

# More than the longest program takes in any encoding, so that an endless stream is refused too.
_MOST_BYTES = 8 * (MAX_SOURCE_CHARACTERS + 1)
TEMPLATE_HELP = """in a template:
  {name}                       text, up to what follows it
  {n:int}  {n:1..12}           also float, hex, string, rest, json, logfmt,
                               words such as (a b), and definitions such as ip
  {at:datetime}  {at:%F %T}    a time: ISO 8601, or any format with a date,
                               such as %d/%b/%Y:%T %z or %s
  {size:int|-}  {ids:int,...}  a dash for nothing; a list
  {name?}  {?[{pid:int}]?}     an optional field; an optional part

"""


def wants_colour(stream: IO[Any]) -> bool:
    return stream.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"


def argument_text(argument: str, option: str, encoding: str | None = None) -> str:
    """An argument that the locale could not decode is read as UTF-8, or else in `encoding`. Raises EncodingError."""
    try:
        return argument.encode("utf-8", "surrogateescape").decode()
    except UnicodeDecodeError:
        return decode_text(os.fsencode(argument), option, encoding)


def read_program(path: str | None, text: str | None, encoding: str | None) -> tuple[str, str | None]:
    """`text` if given, or else the file's text and path; "-" and None are standard input.

    Raises OSError or EncodingError.
    """
    if text is not None:
        return argument_text(text, "-e", encoding), None
    file = None if path == "-" else path
    name = "standard input" if file is None else file
    if file is None and sys.stdin is None:
        raise OSError(errno.EBADF, "it is closed", name)
    with nullcontext(sys.stdin.buffer) if file is None else open(file, "rb") as stream:
        data = stream.read(_MOST_BYTES)
    if len(data) == _MOST_BYTES:
        raise OSError(errno.EFBIG, f"longer than the limit of {MAX_SOURCE_CHARACTERS:,} characters", name)
    return decode_text(data, name, encoding), file


def report(diagnostics: Iterable[Diagnostic], *, apart: bool = False) -> None:
    """`apart` sets them off from earlier ones."""
    from beryl_transpile.diagnostics import printable

    if text := "\n\n".join(map(str, diagnostics)):
        print(*[""] * apart, *map(printable, text.split("\n")), sep="\n", file=sys.stderr)


def note_missing_engines(command: str) -> None:
    """For `--backend native`, which gives the same answers without Hyperscan."""
    from importlib.util import find_spec

    if not find_spec("hyperscan"):
        need = "--backend native needs the fast extra, beryl-transpile[fast], for its speed"
        print(f"{command}: note: {need}: pip install hyperscan", file=sys.stderr)


def version_and_core() -> str:
    return f"{version()} ({'compiled core' if compiled_core() else 'pure Python'})"


def version() -> str:
    from importlib import metadata

    return metadata.version("beryl-transpile")

"""The `beryl-lsp` command."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from importlib import metadata
from importlib.util import find_spec

from beryl_runtime.cli.arguments import CommandParser


def main(argv: Sequence[str] | None = None) -> int:
    version = metadata.version("beryl-transpile")
    parser = CommandParser(
        prog="beryl-lsp", description="A language server for Beryl. An editor starts it, on standard input and output."
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {version}")
    parser.add_argument("--stdio", action="store_true", help="changes nothing; some editors pass it")
    parser.parse_args(argv)
    if not (find_spec("pygls") and find_spec("pygments")):
        print(
            "beryl-lsp: this needs the editor extra, beryl-transpile[editor]: pip install pygls pygments",
            file=sys.stderr,
        )
        return 2
    from beryl_transpile.editor.session import Session

    return Session(version).serve()

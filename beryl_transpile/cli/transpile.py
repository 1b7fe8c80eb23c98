"""The `beryl-transpile` command."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Sequence

from beryl_runtime.reading import EncodingError
from beryl_transpile.cli import console
from beryl_transpile.cli.output import write_result
from beryl_transpile.diagnostics import CompileError
from beryl_transpile.pipeline import BACKENDS, analyse, generate


def main(argv: Sequence[str] | None = None) -> int:
    console.use_utf8()
    return console.quietly(lambda: _run(argv))


def _run(argv: Sequence[str] | None) -> int:
    parser = argparse.ArgumentParser(prog="beryl-transpile")
    program = parser.add_mutually_exclusive_group(required=True)
    program.add_argument("file", nargs="?")
    program.add_argument("-e", dest="text")
    parser.add_argument("-o", "--output")
    parser.add_argument("--backend", choices=BACKENDS, default="auto")
    parser.add_argument("--link", action="store_true")
    parser.add_argument("--encoding")
    options = parser.parse_args(argv)
    try:
        analysed = analyse(console.read_program(options.file, options.text, options.encoding), options.encoding)
        console.report(analysed.warnings)
        write_result(options.output, generate(analysed, options.backend, link=options.link))
    except CompileError as error:
        console.report(error.diagnostics)
        return 1
    except (OSError, EncodingError) as error:
        print(f"beryl-transpile: {error}", file=sys.stderr)
        return 2
    return 0

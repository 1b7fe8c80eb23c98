"""`python matcher.py [--json] [FILE ...]`."""

from __future__ import annotations

import json
import sys
from collections.abc import Callable, Iterator

from beryl_runtime.cli.arguments import CommandParser
from beryl_runtime.cli.streams import run_with_streams
from beryl_runtime.errors import MatchError
from beryl_runtime.match import Match
from beryl_runtime.text.controls import spell_controls
from beryl_runtime.text.reading import EncodingError, read_lines

TOO_DEEP = "the match is nested past the limit of Python's JSON writer"


def run_command(match: Callable[[str], Match]) -> int:
    """Exits as grep does: 0 if a line matched, 1 if none did, 2 after an error."""
    return run_with_streams(lambda: _print_matching_lines(match))


def _print_matching_lines(match: Callable[[str], Match]) -> int:
    parser = CommandParser(description="Print the lines that match.")
    parser.add_argument("files", nargs="*", default=["-"], metavar="FILE", help="default, or -: standard input")
    parser.add_argument("--json", action="store_true", help="print each match as a line of JSON")
    parser.add_argument("--encoding", help="for files that are not UTF-8 or UTF-16, such as cp1252")
    options = parser.parse_intermixed_args()
    matched = failed = False

    def complain(problem: str) -> None:
        nonlocal failed
        failed = True
        print(spell_controls(problem), file=sys.stderr)

    def lines_of(name: str) -> Iterator[str]:
        try:
            with open(0 if name == "-" else name, "rb", closefd=name != "-") as stream:
                yield from read_lines(stream, name, options.encoding)
        except (OSError, EncodingError) as error:
            complain(f"{name}: {error.strerror}" if isinstance(error, OSError) else str(error))

    for name in options.files:
        prefix = f"{name}:" if len(options.files) > 1 and not options.json else ""
        for number, line in enumerate(lines_of(name), 1):
            try:
                if not (found := match(line)):
                    continue
                row = json.dumps(found.to_dict() | {"file": name, "line": number}) if options.json else line
            except (MatchError, RecursionError, ValueError) as error:
                complain(f"{name}:{number}: {TOO_DEEP if isinstance(error, RecursionError) else error}")
                continue
            matched = True
            sys.stdout.write(f"{prefix}{row}\n")
            if name == "-":
                sys.stdout.flush()
        sys.stdout.flush()
    return 2 if failed else 0 if matched else 1

"""`python matcher.py [--json] [FILE ...]`."""

from __future__ import annotations

import json
import os
import sys
from collections.abc import Callable

from beryl_runtime.cli.arguments import CommandParser
from beryl_runtime.errors import MatchError
from beryl_runtime.match import Match
from beryl_runtime.text.controls import spell_controls
from beryl_runtime.text.reading import EncodingError, read_lines

TOO_DEEP = "the match is nested past the limit of Python's JSON writer"


def run_command(match: Callable[[str], Match]) -> int:
    """Exits as grep does: 0 if a line matched, 1 if none did, 2 after an error."""
    parser = CommandParser(description="Print the lines that match.")
    parser.add_argument("files", nargs="*", default=["-"], metavar="FILE", help="default, or -: standard input")
    parser.add_argument("--json", action="store_true", help="print each match as a line of JSON")
    parser.add_argument("--encoding", help="for files that are not UTF-8 or UTF-16, such as cp1252")
    options = parser.parse_intermixed_args()
    output, matched, failed = sys.stdout.buffer, False, False
    for name in options.files:
        try:
            with open(0 if name == "-" else name, "rb", closefd=name != "-") as stream:
                for number, line in enumerate(read_lines(stream, name, options.encoding), 1):
                    try:
                        if not (found := match(line)):
                            continue
                        row = json.dumps(found.to_dict() | {"file": name, "line": number}) if options.json else line
                    except (MatchError, RecursionError, ValueError) as error:
                        failed = True
                        reason = TOO_DEEP if isinstance(error, RecursionError) else error
                        print(spell_controls(f"{name}:{number}: {reason}"), file=sys.stderr)
                        continue
                    matched = True
                    prefix = f"{name}:" if len(options.files) > 1 and not options.json else ""
                    output.write(f"{prefix}{row}\n".encode(errors="surrogateescape"))
                    if name == "-":
                        output.flush()
            output.flush()
        except (BrokenPipeError, KeyboardInterrupt) as error:
            os.dup2(os.open(os.devnull, os.O_WRONLY), output.fileno())
            return 0 if isinstance(error, BrokenPipeError) else 130
        except (OSError, EncodingError) as error:
            failed = True
            problem = f"{name}: {error.strerror}" if isinstance(error, OSError) else str(error)
            print(spell_controls(problem), file=sys.stderr)
    return 2 if failed else 0 if matched else 1

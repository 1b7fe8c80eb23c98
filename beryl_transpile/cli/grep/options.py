"""The command line of `beryl-grep`."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import datetime
from itertools import pairwise
from typing import Any

from beryl_runtime.cli.arguments import CommandParser
from beryl_transpile.cli import console
from beryl_transpile.optimise.backends import BACKENDS

_USAGE = """beryl-grep [OPTION ...] PROGRAM.beryl [PATH ...]
       beryl-grep [OPTION ...] -e PROGRAM [PATH ...]
       beryl-grep [OPTION ...] -t TEMPLATE [PATH ...]"""
_DESCRIPTION = """Print the lines that a Beryl program matches. A PATH is a file (plain, gzip,
bzip2 or xz), a glob, or - for standard input, which is the default."""
_EPILOG = """examples:
  beryl-grep --csv -t 'password for {user} from {ip:ipv4} port {port:int}' auth.log
  beryl-grep -t '{path} {status:int}' --where 'status >= 500' --count-by path app.log
  beryl-grep -in -C2 -e 'EX : timeout ;;' app.log
  beryl-grep --csv request.beryl 'logs/**/*.log.gz' > requests.csv
  beryl-grep --replace '$user@example.org' --passthru mail.beryl app.log
  beryl-grep --rules -r --jobs 4 alerts.beryl logs

exit status: 0 if something was selected, 1 if nothing was, 2 after an error"""
_WHEN = ("auto", "always", "never")

_NO_RECORDS = "-c -l -L -v -A -B -C --replace"
_ENTRIES = "--entry-start --entry-template"
_CANNOT_GO_WITH = {
    "--json": f"--csv --tsv --records --parquet --fields --count-by {_NO_RECORDS}",
    "--csv": f"--tsv --records --parquet {_NO_RECORDS}",
    "--tsv": f"--records --parquet {_NO_RECORDS}",
    "--records": f"--parquet --rules --tokens {_NO_RECORDS}",
    "--parquet": f"--count-by --rules --tokens -q {_NO_RECORDS}",
    "--fields": f"--count-by --rules --tokens {_NO_RECORDS}",
    "--count-by": f"--rules --tokens {_NO_RECORDS}",
    "--stats": "--whole --rules --tokens -v -l -L -q",
    "--rejects": "--whole --rules --tokens -v -l -L -q",
    "--why": f"--whole --rules --tokens --parquet --count-by -m -o -q {_NO_RECORDS}",
    "--rules": f"--tokens -o -v -n -m -A -B -C --replace {_ENTRIES}",
    "--tokens": f"--where -o -v -m -w -x -A -B -C --replace {_ENTRIES}",
    "--replace": "-c -l -L -v",
    "--passthru": "-o -m -A -B -C",
    "--whole": f"-m {_ENTRIES}",
    "--entry-start": "--entry-template",
    "-e": "-t",
    "-o": "-v",
    "-l": "-L",
    "--jobs": "--cluster",
}
_NEEDS_ONE_OF = {
    "--passthru": "--replace",
    "--raw": "--csv --tsv",
    "--no-header": "--csv --tsv",
    "--max-entry-size": _ENTRIES,
    "--entry-timeout": _ENTRIES,
}
_RECORD_FORMATS = {"--json", "--records", "--csv", "--tsv", "--parquet"}


def parse_options(argv: Sequence[str] | None) -> argparse.Namespace:
    """Exits after `--help`, `--version` or a usage error. `program` is None with `-e` or `-t`."""
    parser, destinations = _parser()
    arguments = list(sys.argv[1:] if argv is None else argv)
    # argparse loses `--` when options and operands are mixed, and would take an operand for the value of `--color`.
    end = arguments.index("--") if "--" in arguments else len(arguments)
    spelt_out = [
        "--color=auto" if argument in ("--color", "--colour") and following not in _WHEN else argument
        for argument, following in pairwise([*arguments[:end], ""])
    ]
    options = parser.parse_intermixed_args(spelt_out)
    if options.version:
        print(f"beryl-grep {console.version_and_core()}")
        parser.exit()
    options.paths += arguments[end + 1 :]
    if not (options.texts or options.templates or options.paths):
        parser.error("give a program: a file, -e PROGRAM or -t TEMPLATE")
    options.program = None if options.texts or options.templates else options.paths.pop(0)
    values = {flag: getattr(options, name, None) for flag, name in destinations.items()}
    given = {flag for flag, value in values.items() if value not in (None, []) and value is not False}
    if problem := _clash(given):
        parser.error(problem)
    if given & {"--fields", "--count-by"} and not given & _RECORD_FORMATS:
        given.add("--csv")
    if problem := _problem(options, given):
        parser.error(problem)
    options.writes_records, options.has_entries = bool(given & _RECORD_FORMATS), bool(given & {*_ENTRIES.split()})
    return options


def _clash(given: set[str]) -> str | None:
    for flag, others in _CANNOT_GO_WITH.items():
        if flag in given and (clash := next((other for other in others.split() if other in given), None)):
            return f"{flag} cannot be combined with {clash}"
    return None


def _problem(options: argparse.Namespace, given: set[str]) -> str | None:
    if len(options.texts) > 1:
        return "-e can be given once; write alternatives as `( 1 : EX : this ;; 2 : EX : that ;; )`"
    if {options.rejects, options.parquet} & {"", "-"}:
        return "--rejects and --parquet need the name of a file"
    if options.cluster is not None and not options.cluster.strip():
        return "--cluster needs the scheduler's address, such as tcp://scheduler:8786"
    for flag, needed in _NEEDS_ONE_OF.items():
        if flag in given and not given & {*needed.split()}:
            return f"{flag} needs {needed.replace(' ', ' or ')}"
    if "--whole" in given and given & {"-A", "-B", "-C"} and given & {"-o", "--replace"}:
        return "with --whole, only lines have context: not -o or --replace"
    if {"--whole", "--replace", "-n"} <= given and "-o" not in given:
        return "--whole --replace prints the file as one text, which -n cannot number"
    if options.program == "-" and ("-" in options.paths or not (options.paths or options.recursive)):
        return "standard input cannot be both the program and the text to search"
    return None


def _at_least(least: int) -> Callable[[str], int]:
    def number(text: str) -> int:
        if not text.isdecimal() or int(text) < least:
            raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from {least} up")
        return int(text)

    return number


def _seconds(text: str) -> float:
    with suppress(ValueError):
        if (seconds := float(text)) >= 0:
            return seconds
    raise argparse.ArgumentTypeError(f"{text!r} is not a number of seconds")


def _time(text: str) -> datetime:
    try:
        return datetime.fromisoformat(text.removesuffix("Z"))
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a time such as 2031-03-09 or 2031-03-09T04:05") from None


def _glob(includes: bool) -> Callable[[str], tuple[bool, str]]:
    return lambda glob: (includes, glob)


def _parser() -> tuple[argparse.ArgumentParser, dict[str, str]]:
    """With it, where each flag's value lands."""
    parser = CommandParser(
        "beryl-grep",
        _USAGE,
        _DESCRIPTION,
        console.TEMPLATE_HELP + _EPILOG,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        add_help=False,
    )
    # Outside a group, argparse would load shutil to measure the terminal, which slows every start.
    parser.add_argument_group().add_argument("paths", nargs="*", default=[], help=argparse.SUPPRESS)
    destinations: dict[str, str] = {}

    def section(title: str) -> Callable[..., None]:
        group = parser.add_argument_group(title)

        def add(flags: str, help: str, **details: Any) -> None:
            details = details if "metavar" in details else {"action": "store_true", **details}
            destination = group.add_argument(*flags.split(), help=help, **details).dest
            destinations.update(dict.fromkeys(flags.split(), destination))

        return add

    add = section("what matches")
    listed = {"action": "append", "default": []}
    add("-e", "the program itself, in place of a file", metavar="PROGRAM", dest="texts", **listed)
    template = "text with {name} and {name:kind} fields; several are tried in turn"
    add("-t --template", template, metavar="TEMPLATE", dest="templates", **listed)
    add("-i --ignore-case", "in upper or lower case")
    add("-w --word-regexp", "whole words only")
    add("-x --line-regexp", "whole lines only")
    add("-v --invert-match", "select what does not match")
    add("--where", "only matches for which this holds, such as 'status >= 500'", metavar="EXPRESSION", **listed)
    add("-m --max-count", "stop after N selected lines in a file", metavar="N", type=_at_least(0))

    add = section("what is searched")
    add("-r --recursive", "search directories; without a PATH, the current one")
    globs = {"metavar": "GLOB", **listed}
    add("--include", "only files with such a name", dest="file_globs", type=_glob(True), **globs)
    add("--exclude", "no file with such a name", dest="file_globs", type=_glob(False), **globs)
    add("--exclude-dir", "no directory with such a name", **globs)
    add("--whole", "the subject is the whole file, not each line")
    add("--entry-template", "the subjects are entries, which open with a line that starts so", metavar="TEMPLATE")
    add("--entry-start", "likewise, with a line that this program matches", metavar="PROGRAM")
    add("--entry-timeout", "search a pipe's last entry after so long a silence", metavar="SECONDS", type=_seconds)
    add("--max-entry-size", "the most characters in an entry (default: 10,000,000)", metavar="N", type=_at_least(1))
    add("--encoding", "for files that are not UTF-8 or UTF-16, such as cp1252", metavar="NAME")
    add("--now", "gives times their year, if they have none (default: the file's time)", metavar="TIME", type=_time)
    add("--strip-color --strip-colour", "take colours and other terminal escapes out first")
    add("-a --text", "take binary data as text, and print it as it is")

    add = section("what is printed")
    add("-o --only-matching", "each match, not its line")
    add("-A --after-context", "N lines after each selected one", metavar="N", type=_at_least(0))
    add("-B --before-context", "N lines before it", metavar="N", type=_at_least(0))
    add("-C --context", "N lines on both sides", metavar="N", type=_at_least(0))
    add("-c --count", "how many lines each file has selected")
    add("-l --files-with-matches", "the names of the files with a match")
    add("-L --files-without-match", "the names of the files without one")
    add("-q --quiet", "nothing; stop at the first match")
    add("--rules", "the rules that each file meets")
    add("--tokens", "each file cut into tokens by the rules")
    add("--count-by", "how many records have each value of these fields, most first", metavar="FIELDS")
    add("--replace", "each match replaced; knows $0, $name, ${name}, $rule and $$", metavar="TEMPLATE")
    add("--passthru", "with --replace, the other lines too")
    add("--stats", "at the end, on standard error, how many lines did not match")
    add("--why", "in place of the matches, where the other lines fail, in groups")
    add("--rejects", "keep the lines that did not match in this file", metavar="FILE")

    add = section("how it is printed")
    add("-n --line-number", "with line numbers")
    add("-H --with-filename", "with file names, as for several files", dest="with_names", default=None)
    add("-h --no-filename", "without file names", dest="with_names", action="store_false", default=None)
    add("-Z --null", "with a NUL after each file name")
    add("--json", "as JSON Lines")
    add("--records", "as JSON Lines of the captures alone")
    add("--csv", "as CSV: the file, the line and the captures")
    add("--tsv", "likewise, with tabs")
    add("--parquet", "likewise, to a Parquet file with typed columns", metavar="FILE")
    add("--fields", "only these columns, such as line,user,attrs.level", metavar="FIELDS")
    add("--no-header", "with --csv or --tsv, no line of names")
    add("--raw", "with --csv or --tsv, no apostrophe before what a spreadsheet would run")
    add("--color --colour", "auto (the default), always or never", metavar="WHEN", choices=_WHEN, default="auto")

    add = section("where it runs")
    add("-j --jobs", "in N processes", metavar="N", type=_at_least(1))
    add("--cluster", "on the Dask cluster with this scheduler", metavar="ADDRESS")
    engines = "auto (the default: native on large files, if installed), native, dfa or combinators"
    add("--backend", engines, metavar="NAME", choices=BACKENDS, default="auto")

    add = section("about")
    add("--help", "show this help", action="help")
    add("-V --version", "show the version")
    return parser, destinations

"""The command line of `beryl-grep`."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Callable, Sequence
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
  beryl-grep -in -C2 -e 'EX : timeout ;;' app.log
  beryl-grep --csv request.beryl 'logs/**/*.log.gz' > requests.csv
  beryl-grep --replace '$user@example.org' --passthru mail.beryl app.log
  beryl-grep --rules -r --jobs 4 alerts.beryl logs

exit status: 0 if something was selected, 1 if nothing was, 2 after an error"""
_WHEN = ("auto", "always", "never")

_CANNOT_GO_WITH = {
    "--json": "--csv --records -c -l -L -v -A -B -C --replace",
    "--csv": "--records -c -l -L -v -A -B -C --replace",
    "--records": "--rules --tokens -c -l -L -v -A -B -C --replace",
    "--rules": "--tokens -o -v -n -m -A -B -C --replace --entry-start",
    "--tokens": "-o -v -m -w -x -A -B -C --replace --entry-start",
    "--replace": "-c -l -L -v",
    "--passthru": "-o -m -A -B -C",
    "--whole": "-m --entry-start",
    "-o": "-v",
    "-l": "-L",
    "--jobs": "--cluster",
}
_NEEDS = {"--passthru": "--replace", "--raw": "--csv", "--max-entry-size": "--entry-start"}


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
        print(f"beryl-grep {console.version()}")
        parser.exit()
    options.paths += arguments[end + 1 :]
    if not (options.texts or options.templates or options.paths):
        parser.error("give a program: a file, -e PROGRAM or -t TEMPLATE")
    options.program = None if options.texts or options.templates else options.paths.pop(0)
    values = {flag: getattr(options, name, None) for flag, name in destinations.items()}
    if problem := _problem(
        options, {flag for flag, value in values.items() if value is not None and value is not False}
    ):
        parser.error(problem)
    return options


def _problem(options: argparse.Namespace, given: set[str]) -> str | None:
    for flag, others in _CANNOT_GO_WITH.items():
        if flag in given and (clash := next((other for other in others.split() if other in given), None)):
            return f"{flag} cannot be combined with {clash}"
    if len(options.texts) > 1:
        return "-e can be given once; write alternatives as `( 1 : EX : this ;; 2 : EX : that ;; )`"
    if len(options.texts + options.templates) > 1:
        return "-t can be given once, and not with -e; for several formats write a RULE with an ET for each"
    if options.cluster is not None and not options.cluster.strip():
        return "--cluster needs the scheduler's address, such as tcp://scheduler:8786"
    for flag, needed in _NEEDS.items():
        if flag in given and needed not in given:
            return f"{flag} needs {needed}"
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


def _glob(includes: bool) -> Callable[[str], tuple[bool, str]]:
    return lambda glob: (includes, glob)


def _parser() -> tuple[argparse.ArgumentParser, dict[str, str]]:
    """With it, where each flag's value lands."""
    parser = CommandParser(
        "beryl-grep",
        _USAGE,
        _DESCRIPTION,
        _EPILOG,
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
    add("-t --template", "text with {name} and {name:kind} fields", metavar="TEMPLATE", dest="templates", **listed)
    add("-i --ignore-case", "in upper or lower case")
    add("-w --word-regexp", "whole words only")
    add("-x --line-regexp", "whole lines only")
    add("-v --invert-match", "select what does not match")
    add("-m --max-count", "stop after N selected lines in a file", metavar="N", type=_at_least(0))

    add = section("what is searched")
    add("-r --recursive", "search directories; without a PATH, the current one")
    globs = {"metavar": "GLOB", **listed}
    add("--include", "only files with such a name", dest="file_globs", type=_glob(True), **globs)
    add("--exclude", "no file with such a name", dest="file_globs", type=_glob(False), **globs)
    add("--exclude-dir", "no directory with such a name", **globs)
    add("--whole", "the subject is the whole file, not each line")
    add("--entry-start", "the subjects are entries, which open with a line that this matches", metavar="PROGRAM")
    add("--max-entry-size", "the most characters in an entry (default: 10,000,000)", metavar="N", type=_at_least(1))
    add("--encoding", "for files that are not UTF-8 or UTF-16, such as cp1252", metavar="NAME")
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
    add("--replace", "each match replaced; knows $0, $name, ${name}, $rule and $$", metavar="TEMPLATE")
    add("--passthru", "with --replace, the other lines too")

    add = section("how it is printed")
    add("-n --line-number", "with line numbers")
    add("-H --with-filename", "with file names, as for several files", dest="with_names", default=None)
    add("-h --no-filename", "without file names", dest="with_names", action="store_false", default=None)
    add("-Z --null", "with a NUL after each file name")
    add("--json", "as JSON Lines")
    add("--records", "as JSON Lines of the captures alone")
    add("--csv", "as CSV: the file, the line and the captures")
    add("--raw", "with --csv, no apostrophe before what a spreadsheet would run")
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

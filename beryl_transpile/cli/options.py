"""The command line of `beryl-transpile`."""

from __future__ import annotations

import argparse
from collections.abc import Iterator, Sequence

from beryl_runtime.cli.arguments import CommandParser
from beryl_transpile.cli import console
from beryl_transpile.optimise.backends import BACKENDS
from beryl_transpile.review.regex.patterns import FLAVORS
from beryl_transpile.rx.flavors.catalog import BY_NAME
from beryl_transpile.rx.parse.catalog import DIALECTS

_USAGE = """\
%(prog)s (FILE | - | -e PROGRAM | -t TEMPLATE) [-o FILE] [options]
       %(prog)s FILE (--pcre | --regex FLAVOR | --explain | --html PAGE | --examples N | --overlaps) [options]
       %(prog)s --diff OLD NEW
       %(prog)s (--check [--strict] | --format [--check]) (FILE | FOLDER) ...
       %(prog)s --from DIALECT (FILE | - | -e REGEX) [--patterns PATH]"""

_EXAMPLES = r"""examples:
  beryl-transpile rules.beryl -o matcher.py          write a module; then: python matcher.py app.log
  beryl-transpile -t 'port {port:int}' --pcre        print the equivalent PCRE2 pattern
  beryl-transpile rules.beryl --explain --test 'x'   show how it runs, and what it makes of a text
  beryl-transpile rules.beryl --html review.html     write a page for a reviewer
  beryl-transpile --diff old.beryl new.beryl         show texts that the two treat differently
  beryl-transpile rules.beryl --check -o matcher.py  fail if matcher.py is out of date
  beryl-transpile --check --strict rules/            run every TEST in a folder, and fail on warnings too
  beryl-transpile --format rules/                    rewrite the files in the standard layout
  beryl-transpile --from pcre -e '\d{4}-\d\d'        turn a regex into Beryl

exit status:
  0  success, warnings or not
  1  an error in the program, or --check found a failed test, a stale module or an unformatted file;
     --diff: the programs differ
  2  wrong usage, or a file that cannot be read or written; --diff: an error in a program too
  3  --pcre or --regex: there is no single exact pattern; --diff: undecided"""

_TEXT_OPTIONS = ("-e", "-t", "--template", "--test")
# No argument can hold a NUL, so one in front tells argparse that a text such as `-?\d+` is no option.
_TEXT_MARK = "\0"


def parse_options(arguments: Sequence[str]) -> argparse.Namespace:
    """Exits, as argparse does, after `--help`, `--version` and wrong usage."""
    parser = _parser()
    options = parser.parse_intermixed_args(list(_with_texts_marked(arguments)))
    options.takes_many = (options.check or options.format) and options.output is None
    question = options.diff or options.examples or options.overlaps
    other_view = options.flavor or options.explain or options.dialect or question
    has_view = other_view or options.check or options.format
    writes_module = not has_view and options.html is None
    programs = sum(given is not None for given in (options.files or None, options.text, options.template))
    faults = {
        "--diff takes two files, OLD and NEW": options.diff and (len(options.files) != 2 or options.files == ["-"] * 2),
        "name a program: a FILE, - for standard input, -e PROGRAM or -t TEMPLATE": not programs,
        f"give either {'a FILE' if options.files else '-t'} or {'-t' if options.text is None else '-e'}, not both": (
            programs > 1
        ),
        "--patterns goes with --from grok": options.patterns and options.dialect != "grok",
        "--from reads a regex, not a template: give it with -e": options.dialect and options.template is not None,
        "only --check and --format take several files, and then no -o": len(options.files) > 1
        and not (options.takes_many or options.diff),
        "--check is not allowed with --diff, --examples or --overlaps": options.check and question,
        "--tokens goes with --check": options.tokens and not (options.check and not options.format),
        "--seed goes with --examples": options.seed is not None and not options.examples,
        "--check is not allowed with --pcre, --regex, --explain, --html or --from": options.check
        and (other_view or options.html),
        "--dfa writes a table, so --link and --backend have no use": options.dfa
        and (options.link or options.backend != "auto"),
        "--strict goes with --check": options.strict and not options.check,
        "--format --check writes nothing, so -o has no use": options.format and options.check and options.output,
        "--test goes with --explain or --html": options.tests and not options.explain and options.html is None,
        "--expand goes with --explain or --html": options.expand and not options.explain and options.html is None,
        "--superset goes with --pcre or --regex, and not with --layout": options.superset
        and (options.layout or not options.flavor),
        "--rule goes with --pcre, --regex, --explain, --examples or --diff": options.rule is not None
        and not (options.flavor or options.explain or options.examples or options.diff),
        "--layout goes with --pcre or --regex": options.layout and not options.flavor,
        f"{options.flavor} has no (?x) layout": options.layout and not BY_NAME[options.flavor or "pcre2"].free_spacing,
        "--json goes with --check, --format, --explain, --pcre, --regex or another view": options.json and not has_view,
        "--link goes with writing or checking a module": options.link
        and not (writes_module or (options.check and not options.format)),
        "--html names its own file, so -o has no use": options.html is not None and options.output is not None,
        "--check compares the module with a file, not with standard output": options.check and options.output == "-",
        "a file name is empty": "" in (*options.files, options.output, options.html),
    }
    for message, is_at_fault in faults.items():
        if is_at_fault:
            parser.error(message)
    return options


def _with_texts_marked(arguments: Sequence[str]) -> Iterator[str]:
    remaining = iter(arguments)
    for argument in remaining:
        option, equals, text = argument.partition("=")
        if equals and option in ("--template", "--test"):
            yield from (option, _TEXT_MARK + text)
            continue
        if argument == "--":
            yield from (_TEXT_MARK + name for name in remaining)
            continue
        yield argument
        if argument in _TEXT_OPTIONS and (following := next(remaining, None)) is not None:
            yield _TEXT_MARK + following


def _unmarked(text: str) -> str:
    return text.removeprefix(_TEXT_MARK)


def _positive(text: str) -> int:
    if not text.isdecimal() or not int(text):
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from 1 up")
    return int(text)


def _parser() -> argparse.ArgumentParser:
    parser = CommandParser(
        prog="beryl-transpile",
        usage=_USAGE,
        description="Transpile a Beryl program to a Python matcher, or review it.",
        epilog=console.TEMPLATE_HELP + _EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {console.version_and_core()}")

    add = parser.add_argument_group("input and output").add_argument
    files = "the program; - is standard input; --check and --format take many, and folders"
    add("files", nargs="*", type=_unmarked, metavar="FILE", help=files)
    add("-e", dest="text", type=_unmarked, metavar="PROGRAM", help="the program itself")
    template = "the program is this text with {name} and {name:kind} fields; several are rules, tried in turn"
    add("-t", "--template", action="append", type=_unmarked, help=template)
    add("--encoding", metavar="NAME", help="of program and table files that are not UTF-8 or UTF-16, such as cp1252")
    add("-o", "--output", metavar="FILE", help="write here, whole or not at all (default: standard output)")

    add = parser.add_argument_group("the module").add_argument
    add("--backend", choices=BACKENDS, default="auto", help="none changes a result; combinators has no optimisation")
    add("--link", action="store_true", help="import beryl_runtime instead of embedding it")

    add = parser.add_argument_group("instead of the module").add_mutually_exclusive_group().add_argument
    add("--pcre", dest="flavor", action="store_const", const="pcre2", help="print the equivalent PCRE2 pattern")
    flavors, dialects = f"likewise for {', '.join(FLAVORS)}", f"turn a regex into Beryl: {', '.join(DIALECTS)}, grok"
    add("--regex", dest="flavor", type=str.lower, choices=FLAVORS, metavar="FLAVOR", help=flavors)
    add("--explain", action="store_true", help="show how each part runs, and why")
    add("--html", metavar="PAGE", help="write a page with the source, a diagram, the PCRE and the explanation")
    add("--diff", action="store_true", help="compare two files: show texts that only one matches, or reads otherwise")
    add("--examples", type=_positive, metavar="N", help="show N texts that match, and some that nearly do")
    add("--overlaps", action="store_true", help="list the pairs of rules that can match the same whole text")
    add("--dfa", action="store_true", help="write the rules' tokenizer as a table, in a module that needs no package")
    add("--format", action="store_true", help="rewrite each file in the standard layout; -, -e and -t are printed")
    add("--from", dest="dialect", type=str.lower, choices=[*DIALECTS, "grok"], metavar="DIALECT", help=dialects)

    add = parser.add_argument_group("checking").add_argument
    check = "write nothing: report problems and run the tests; with -o, also see whether that file is up to date; "
    add("--check", action="store_true", help=f"{check}with --format, see only whether each file is formatted")
    add("--strict", action="store_true", help="with --check: fail on warnings too")
    add("--tokens", action="store_true", help="with --check: warn of a rule that can never win a token")

    add = parser.add_argument_group("for those views").add_argument
    tests = "with --explain or --html: show what each instruction matches in TEXT; may be repeated"
    add("--test", dest="tests", action="append", type=_unmarked, default=[], metavar="TEXT", help=tests)
    patterns = "with --from grok: a file of patterns, or a folder of them; may be repeated"
    add("--patterns", action="append", default=[], metavar="PATH", help=patterns)
    add("--expand", action="store_true", help="with --explain or --html: show the inside of standard definitions")
    add(
        "--layout",
        action="store_true",
        help="with --pcre or --regex: the (?x) form, with a comment for each instruction",
    )
    superset = "with --pcre or --regex: where none is exact, a pattern that loses no match; lists what it relaxes"
    add("--superset", action="store_true", help=superset)
    add("--rule", metavar="NAME", help="take this rule, not the main program")
    add("--seed", type=int, metavar="N", help="with --examples: another seed gives other texts (default: 0)")
    add("--json", action="store_true", help="print one JSON object, diagnostics included")
    return parser

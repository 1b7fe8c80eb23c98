"""The records of lines, or of entries: subjects of several lines, such as a message with its stack trace."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from functools import lru_cache, partial
from importlib import import_module
from typing import Any

from beryl_runtime.errors import LimitError, MatchError
from beryl_runtime.loading import compiled_core

LONGEST_ENTRY = 10_000_000
OnMiss = Callable[[str], object] | None
# The number of its first line, and its text. That is None for a missing value in a column.
NumberedSubject = tuple[int, Any]


def without_line_end(line: Any) -> Any:
    return line.rstrip("\r\n") if isinstance(line, str) else line


def heading_of(variable: str, taken: Collection[str]) -> str:
    """A variable gives way to a `file`, `line` or `rule` that stands beside it."""
    return f"%{variable}" if variable in taken else variable


def matches_at_start(matcher: Any, line: str) -> bool:
    """By `finditer`, which takes even a loose OR leftmost."""
    found = next(matcher.finditer(line), None)
    return found is not None and found.start() == 0


@lru_cache(maxsize=8)
def _template_matcher(template: str) -> Any:
    try:
        return import_module("beryl_transpile").template(template)
    except ImportError:
        raise ImportError("a template as entry_start needs beryl-transpile; pass a generated module instead") from None


def entry_matcher(entry_start: Any) -> Any:
    if isinstance(entry_start, str):
        return _template_matcher(entry_start)
    if not hasattr(entry_start, "finditer"):
        raise TypeError(f"entry_start must be a template or a matcher, not {type(entry_start).__name__}")
    return entry_start


def joined_entries(lines: Iterable[str], opening: Any) -> Iterator[NumberedSubject]:
    """Lines before the first start are an entry too."""
    held: list[str] = []
    first = length = 0
    for number, line in enumerate(lines, 1):
        if matches_at_start(opening, line) or not held:
            if held:
                yield first, "\n".join(held)
            held, first, length = [], number, -1
        held.append(line)
        if (length := length + len(line) + 1) > LONGEST_ENTRY:
            raise LimitError(f"the entry at line {first} is longer than the limit of {LONGEST_ENTRY:,} characters")
    if held:
        yield first, "\n".join(held)


def record_or_none(parse: Callable[[str], Any], subject: str) -> Any:
    """A value that cannot be read, such as 30 February, makes its line a miss."""
    try:
        return parse(subject)
    except MatchError as error:
        if error.field is None:
            raise
        return None


def core_record_search(program: Any, options: Mapping[str, Any]) -> Any:
    """The program's `CoreSearch`, if the core can make its records with these options."""
    search = program.core_search
    is_plain = all(name == "now" or value is None for name, value in options.items())
    return search.at_time(options.get("now")) if search and search.has_records and is_plain else None


def program_records(
    program: Any, lines: Iterable[str], on_miss: OnMiss, entry_start: Any, numbered: bool, with_rule: bool,
    options: Mapping[str, Any],
) -> Iterator[dict[str, Any]]:  # fmt: skip
    if isinstance(lines, str):
        raise TypeError("records() takes lines, not one str; pass text.splitlines() or an open file")
    if with_rule and (program.chooses_a_rule or program.rule is not None):
        parse = partial(_record_with_rule, program, options)
    else:
        parse = partial(program.parse, **options) if options else program.parse
    if (search := core_record_search(program, options)) and not (entry_start is not None or numbered or with_rule):

        def parse_line(line: str) -> Any:
            return next(_each_record(parse, [(0, without_line_end(line))], on_miss, False), None)

        return compiled_core().Records(search.finder, lines, on_miss, parse_line, MatchError)  # type: ignore[no-any-return]
    lines = map(without_line_end, lines)
    subjects = enumerate(lines, 1) if entry_start is None else joined_entries(lines, entry_matcher(entry_start))
    return _each_record(parse, subjects, on_miss, numbered)


def _each_record(
    parse: Callable[[str], Any], subjects: Iterable[NumberedSubject], on_miss: OnMiss, numbered: bool
) -> Iterator[dict[str, Any]]:
    for number, subject in subjects:
        if (record := record_or_none(parse, subject)) is None:
            if on_miss is not None:
                on_miss(subject)
        elif numbered:
            yield {heading_of(name, ["line"]): value for name, value in record.items()} | {"line": number}
        else:
            yield record


def _record_with_rule(program: Any, options: Mapping[str, Any], subject: str) -> dict[str, Any] | None:
    if not (found := program.match(subject, **options)):
        return None
    names = (name for name in program.names if not name.isdigit())
    return {"rule": found.rule} | {heading_of(name, ["rule"]): found.variables.get(name) for name in names}

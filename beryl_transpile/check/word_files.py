"""Reads a dictionary's file, as people and spreadsheets save it, into the form that `words/rows.py` describes."""

from __future__ import annotations

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import chain, islice

import regex

from beryl_runtime.words.rows import packed_row, with_single_spaces
from beryl_transpile.limits import MAX_ENTRIES
from beryl_transpile.syntax.report import quote

# A line's number, and its cells.
_Row = tuple[int, list[str]]

_PADDING = "\t\n\v\f\r \x85\xa0\u1680\u2028\u2029\u202f\u205f\u3000" + "".join(map(chr, range(0x2000, 0x200B)))
_SEPARATORS = "\t;,"
_NO_SEPARATOR = "\uffff"
_ROWS_SAMPLED = 50
_SEPARATOR_LINE = re.compile(r'"?sep=([,;\t|])"?[,;\t ]*(?=\n|\Z)', re.IGNORECASE)
_TITLE_HELP = "the first line must name the columns: delete what stands above them"


class BadDictionary(Exception):
    """`line` is 0 where the whole file is to blame."""

    def __init__(self, line: int, cause: str, help: str) -> None:
        self.line, self.cause, self.help = line, cause, help


def packed_dictionary(text: str, suffix: str, warn: Callable[[int, str, str], None]) -> str:
    """`warn` is called as `BadDictionary` is, at most once for each kind of slip."""
    # Counting lines is far quicker than reading them, and refuses most files that are too long.
    if text.count("\n") > MAX_ENTRIES and '"' not in text:
        _refuse_too_many(sum(1 for _ in islice(re.finditer(r"[^\s,;].*", text), MAX_ENTRIES + 2)) - 1)
    if suffix.lower() in (".csv", ".tsv"):
        rows = _table(text)
    else:
        rows = chain([(0, [""])], ((number, [line.strip(_PADDING)]) for number, line in _lines(text)))
    packed, first_lines = [packed_row(next(rows, (0, []))[1])], dict[str, int]()
    slips: dict[str, list[tuple[int, str]]] = {}
    for line, cells in rows:
        if not cells[0]:
            if any(cells):
                slips.setdefault("fill its first cell, or delete it", []).append((line, "this row has no entry"))
        elif (first := first_lines.setdefault(with_single_spaces(cells[0]), line)) != line:
            cause = f"{quote(cells[0])} is already on line {first}"
            slips.setdefault("the first counts; delete the others", []).append((line, cause))
        else:
            packed.append(packed_row(cells))
            _refuse_too_many(len(first_lines))
    if not first_lines:
        cause = "its first column, which holds the entries, is empty" if slips else "it has no entries"
        raise BadDictionary(0, cause, "list one on each line; in a .csv or .tsv file, below a header")
    for help, ((line, cause), *others) in slips.items():
        warn(line, cause + f" (and {len(others):,} more like it)" * bool(others), help)
    return "\n".join(packed)


def _refuse_too_many(entries: int) -> None:
    if entries > MAX_ENTRIES:
        raise BadDictionary(0, f"it has more than the limit of {MAX_ENTRIES:,} entries", "split it into several")


def _lines(text: str) -> Iterator[tuple[int, str]]:
    return enumerate((line[0] for line in re.finditer(".*\n|.+", text)), 1)


def _table(text: str) -> Iterator[_Row]:
    """The header, with the names of the variables, and then the rows, without the columns that are empty."""
    if named := _SEPARATOR_LINE.match(text):
        text = text[named.end() :]
    separator = named[1] if named else _separator_of(text)
    rows = _rows(_without_padding_after_quotes(text, separator), separator)
    if (header := next(rows, None)) is None:
        return
    at, names = header
    while not names[-1]:
        names.pop()
    sample = list(islice(rows, _ROWS_SAMPLED))
    if 2 * sum(any(cells[len(names) :]) for _, cells in sample) > len(sample):
        cause = f"the header names {_counted(len(names), 'column')}, but the rows have more; it may be a title"
        raise BadDictionary(at, cause, f"{_TITLE_HELP}; and put quotes round a cell that holds a {separator!r}")
    kept = [index for index, name in enumerate(names) if name]
    unnamed = [index for index, name in enumerate(names) if not name]
    yield at, ["", *_variables([names[index] for index in kept], at)]
    for line, cells in chain(sample, rows):
        if len(cells) < len(names) or any(cells[len(names) :]):
            cause = f"this row has {_counted(len(cells), 'cell')}, and the header on line {at} has {len(names)}"
            help = f"give each row a cell for each column, and put quotes round a cell that holds a {separator!r}"
            raise BadDictionary(line, cause, help)
        for index in filter(cells.__getitem__, unnamed):
            cause = f"column {index + 1} has no name, but is filled on line {line}"
            raise BadDictionary(at, cause, f"name it, or delete it; {_TITLE_HELP}")
        yield line, [cells[index] for index in kept]


def _counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"


def _rows(text: str, separator: str, strict: bool = True) -> Iterator[_Row]:
    """Without those that are empty."""
    lines = (line for _, line in _lines(text))
    reader, line = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict), 1
    try:
        for row in reader:
            if any(cells := [cell.strip(_PADDING) for cell in row]):
                yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        if strict:
            cause = "text follows a closing quote" if "expected after" in str(error) else "a quote is not closed"
            raise BadDictionary(
                line, cause, 'put quotes round the whole cell, and write a quote in it as `""`'
            ) from None


def _without_padding_after_quotes(text: str, separator: str) -> str:
    """`csv` takes it for text."""
    padding, end = f"[{_PADDING.replace(separator, '').replace(chr(10), '')}]", rf"(?![^{re.escape(separator)}\n])"
    if not re.search(f'"{padding}+{end}', text):
        return text
    return regex.sub(rf'(?<![^{separator}\n])( *+"[^"]*+(?:""[^"]*+)*+"){padding}*+{end}', r"\1", text)


def _separator_of(text: str) -> str:
    """The header's, and of several the one that fits most rows. If it has none but the rows agree on one, that."""
    samples = {each: list(islice(_rows(text, each, strict=False), _ROWS_SAMPLED)) for each in _SEPARATORS}
    widths = {each: [len(cells) for _, cells in rows] or [1] for each, rows in samples.items()}
    if in_header := [each for each in _SEPARATORS if widths[each][0] > 1]:
        return max(in_header, key=lambda each: (widths[each].count(widths[each][0]), widths[each][0]))
    for each, (_, *below) in widths.items():
        if any(width > 1 and count > max(1, len(below) / 2) for width, count in Counter(below).items()):
            return each
    return _NO_SEPARATOR


def _variables(names: list[str], line: int) -> list[str]:
    variables = [regex.sub(r"\W|^(?=\d)", "_", name) for name in names]
    for name, count in Counter(variables).items():
        if count > 1:
            raise BadDictionary(line, f"two columns are named {quote(name)}", "rename one of them")
    return variables[1:]

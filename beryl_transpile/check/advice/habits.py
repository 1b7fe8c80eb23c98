"""Warnings about notation from other languages, which in Beryl is plain text."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator

import regex

from beryl_transpile.diagnostics import Source, Span
from beryl_transpile.syntax.report import Report, quote
from beryl_transpile.syntax.tree import Bracket, Text

NO_BREAK_SPACE = regex.compile(r"(?<!\\)[\u00a0\u2007\u202f]")
# Most programs need few of these, so they are compiled when first used.
_ESCAPE = r"\\(?:[nrtsdw]|x\{?[0-9A-Fa-f]{2})"
_ONLY_ESCAPES = r"(?:\\[nrt])++"
_NUMBER = r"-?[0-9]++|(?:0[xX])?[0-9A-Fa-f]{2}"
_RANGE = r"(?:[a-z]-[a-z]|[A-Z]-[A-Z]|[0-9]-[0-9])"
_CLASS_MEMBERS = rf"(?:{_RANGE}|\\.|[^\w\]\\]|_)"
_CLASS = rf"(?:\[(?:\^[^\]]++|(?={_CLASS_MEMBERS}*?{_RANGE}){_CLASS_MEMBERS}++)\](?:[*+?]|\{{[0-9,]++\}})?)++"
_WORDS_WITH_BARS = r"\w[^|\\]*+(?:\|\w[^|\\]*+)++"
_WORDS_WITH_COMMAS = r"(?![0-9]{1,3}(?:,[0-9]{3})++$|[0-9]++,[0-9]++$)\w++(?:,\w++)++"
_CHOICE_IN_TEXT = r"(?<!\w)\(\w++(?:\|\w++)++\)"
_CLASS_IN_TEXT = r"\[(?:a-z|A-Z|0-9)++[._-]*+\][*+]|\[(?:a-z|A-Z)(?:a-z|A-Z|0-9)*+[._-]*+\]|\\[dsw][*+]"
_NAMED_GROUP = r"\(\?P?<(\w++)>"
# A `%` after a field or a number is a percentage. `%{code:hex}` is a URL's escape, and `%{facility}-{…}` Cisco's tag.
_GROK_FIELD = r"%\{([A-Z][A-Z0-9_]++)(?::(\w++))?\}|(?<![}0-9] ?)%\{(?!\{)(\w*+)(?::(?!hex\})([^{}]*+))?\}(?!-\{)"
_PLACEHOLDER = r"(?i)\W++|n/a"
_LONGEST_PHRASE = 6
_SEPARATOR_HELP = "separate symbols with white space alone, as in `(GET POST)`; for the character itself, write `\\{}`"


def warn_of_raw_escapes(text: str, span: Span, report: Report) -> None:
    r"""For raw text that is no more than `\n`, `\r` and `\t`. In a longer one, such as a path, they are meant."""
    if text.startswith("\\") and regex.fullmatch(_ONLY_ESCAPES, text):
        _raw_escape(text, span, report)


def warn_of_stops(stops: str, written: Text, report: Report) -> None:
    """UNTIL's characters."""
    if written.raw and (found := regex.search(_ESCAPE, stops)):
        _raw_escape(found[0], written.span, report)
    elif len(set(stops)) < len(stops):
        help = (
            "to run up to a whole text, use a template, as in `ET : {name}--> ;;`, or chain an `EV {SHORTEST;}` to it"
        )
        report.add("W218", written.span, "UNTIL stops at any one of these characters, not at the text", help)


def _raw_escape(escape: str, span: Span, report: Report) -> None:
    help = r'escapes work only outside `~"…"`: write `\n` or `,\t` bare; for a backslash and an n, write `\\n`'
    report.add("W213", span, f"in a raw literal {quote(escape)} is plain text, and no escape", help)


def warn_of_template_text(span: Span, report: Report, *, raw: bool) -> None:
    """The text between two fields."""
    if raw and span.text.startswith("\\") and regex.fullmatch(_ONLY_ESCAPES, span.text):
        help = r"give the character itself, as `$'\t'` does in a shell; in a program, write it bare: `ET : {a}\t{b} ;;`"
        report.add("W213", span, f"in this template {quote(span.text)} is plain text, and no escape", help)
    if found := "|" in span.text and regex.compile(_CHOICE_IN_TEXT).search(span.source.text, span.start, span.end):
        help = f"for one of these words, write the field `{{:{found[0].replace('|', ' ')}}}`"
        report.add("W215", Span(span.source, *found.span()), "this `|` is text to match, and separates no words", help)
    if found := regex.compile(_CLASS_IN_TEXT).search(span.source.text, span.start, span.end):
        help = "write a field, such as `{name}`, `{name:int}` or `{name:word}`"
        message = f"{quote(found[0])} is text to match, and no class of characters"
        report.add("W216", Span(span.source, *found.span()), message, help)


def warn_of_template(template: Source, report: Report, *, raw: bool) -> None:
    """One warning of each kind at most."""
    text = template.text
    if found := "%{" in text and regex.search(_GROK_FIELD if raw else rf"(?<!\\)(?:{_GROK_FIELD})", text):
        field = f"{{{found[2] or 'name'}}}" if found[1] else found[0][1:]
        meant = "`{:(%)}`" if raw else r"`\%`"
        help = f"write `{field}`, with the name first and any kind after a `:`; for a percent sign here, write {meant}"
        report.add("W220", Span(template, *found.span()), "this `%` is text to match, and opens no field", help)
    if found := "(?" in text and regex.search(_NAMED_GROUP, text):
        message = f"{quote(found[0])} is text to match, and opens no group"
        report.add("W220", Span(template, *found.span()), message, f"write the field `{{{found[1]}}}`")
    if found := raw and NO_BREAK_SPACE.search(text):
        help = rf"type a plain space; if it is meant, write the field `{{:(\x{{{ord(found[0]):X}}})}}`"
        report.add("W208", Span(template, *found.span()), "this no-break space matches no plain space", help)


def warn_of_kinds_in_list(bracket: Bracket, kinds: Callable[[], Collection[str]], report: Report) -> None:
    """`{size:(int -)}`. Without a placeholder, as in `(int float)`, the words are likely to be meant."""
    symbols = [symbol for part in bracket.parts for symbol in part.span.text.split("|") if symbol]
    placeholders = [symbol for symbol in symbols if regex.fullmatch(_PLACEHOLDER, symbol)]
    names = [symbol for symbol in symbols if symbol not in placeholders]
    if names and (placeholders or len(names) == 1) and set(names) <= set(kinds()):
        choices = "|".join([*names, *(each if each == "-" else f"'{each}'" for each in placeholders)])
        help = f'write `{{name:{choices}}}`; for the word itself, `~"{names[0]}"`'
        report.add("W222", bracket.span, f"in a list {quote(names[0])} is a word to match, and no kind", help)


def line_like_a_phrase(table: Source) -> Span | None:
    """In a table file of a few words to a line: `New York` among others, or `ice cream` among single words."""
    lines = list(regex.finditer(r"\S(?:.*\S)?", table.text))
    counts = [len(line[0].split()) for line in lines]
    if len(lines) < 2 or max(counts) > _LONGEST_PHRASE:
        return None
    word = r"\p{L}{2,}+" if 2 * counts.count(1) >= len(lines) else r"\p{Lu}\p{Ll}{2,}+"
    phrases = (line for line in lines if regex.fullmatch(rf"{word}[ \p{{L}}.'-]* {word}", line[0]))
    return next((Span(table, *line.span()) for line in phrases), None)


def warn_of_regex(span: Span, report: Report) -> None:
    """The bare pattern of an EX or EQ."""
    if span.text.startswith("[") and regex.fullmatch(_CLASS, span.text):
        _class(span, report)
    elif span.text.startswith("(") and regex.fullmatch(rf"\((?=.*\)$){_WORDS_WITH_BARS}", span.text):
        help = 'for one of several words, write `ES : (GET POST)`; for this very text, a raw literal: `~"…"`'
        report.add("W215", span, "this `|` is text to match, and separates no alternatives", help)


def _class(span: Span, report: Report) -> None:
    help = r"write `ES : (a - z 0 - 9)`, with `{EXCEPT;}` for `^` and `{REPEAT 1+;}` for `+`; for a bracket, `\[`"
    report.add("W216", span, f"{quote(span.text)} is text to match, and no class of characters", help)


def warn_of_symbols(bracket: Bracket, report: Report) -> None:
    """One warning of each kind at most: a long list may hold thousands."""
    words = [part.span for part in bracket.parts]
    bare = [part.span for part in bracket.parts if isinstance(part, Text) and not part.raw]
    if span := next(_number_ranges(words, bare), None):
        help = r"for a number in a range, write `ET : {name:1..65535}`; for the hyphen itself, `\-`"
        report.add("W214", span, f"{quote(span.text)} is no range: a range's ends are single characters", help)
    for sign, found in (("|", _bars(words, bare)), (",", _commas(words, bare))):
        if span := next(found, None):
            message = f"this `{sign}` is text to match, and separates no symbols"
            report.add("W215", span, message, _SEPARATOR_HELP.format(sign))
    if span := next(_classes(bare), None):
        _class(span, report)


def _from_to(first: Span, last: Span) -> Span:
    return Span(first.source, first.start, last.end)


def _number_ranges(words: list[Span], bare: list[Span]) -> Iterator[Span]:
    for first, sign, last in zip(words, words[1:], words[2:], strict=False):
        ends = first.text, last.text
        is_long = sign.text == "-" and max(map(len, ends)) > 1 and not "".join(ends).isalpha()
        if is_long and all(regex.fullmatch(_NUMBER, end) for end in ends):
            yield _from_to(first, last)
    # Among other symbols, `18-24` is a label.
    unspaced = r"[0-9]++\.\.[0-9]++" + r"|(?![0-9]-[0-9]$)[0-9]++-[0-9]++" * (len(words) == 1)
    yield from (word for word in bare if word.text[0].isdigit() and regex.fullmatch(unspaced, word.text))


def _between_words(sign: str, words: list[Span]) -> Iterator[Span]:
    """`a | b | c`, but not a list of signs such as `, . |`."""
    texts = [word.text for word in words]
    if (
        len(texts) % 2
        and set(texts[1::2]) == {sign}
        and all(regex.match(r'\w|~"|![^\W_]', text) for text in texts[::2])
    ):
        yield words[1]


def _bars(words: list[Span], bare: list[Span]) -> Iterator[Span]:
    yield from _between_words("|", words)
    yield from (word for word in bare if "|" in word.text and regex.match(r"[^\\]*[\w.]\|[\w.]", word.text))


def _commas(words: list[Span], bare: list[Span]) -> Iterator[Span]:
    yield from _between_words(",", words)
    if len(words) == 1:
        yield from (word for word in bare if regex.fullmatch(_WORDS_WITH_COMMAS, word.text))
    # `(yes, yes)` lists a word with its comma and without, and `(Hi, Hello,)` has one on each.
    listed = {word.text for word in words}
    if words and not words[-1].text.endswith(","):
        with_comma = (word for word in bare if word.text.endswith(",") and word.text[:-1] not in listed)
        yield from (word for word in with_comma if regex.search(r"""[\w"'],$""", word.text))


def _classes(bare: list[Span]) -> Iterator[Span]:
    yield from (word for word in bare if word.text.startswith("[") and regex.fullmatch(_CLASS, word.text))
    if len(bare) > 1 and bare[0].text.startswith("[") and any(word.text == "-" for word in bare):
        whole = _from_to(bare[0], bare[-1])
        if regex.fullmatch(_CLASS, "".join(whole.text.split())):
            yield whole

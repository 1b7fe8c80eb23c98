"""`scan` and `tokenize` against what a person would write with `regex`."""

from __future__ import annotations

import random
import re
from collections.abc import Iterator
from typing import NamedTuple

import regex

import beryl_transpile as beryl
from timing import Row, compared

_RULES = 200
_RULES_MET = 20
_KEYWORDS = ("if", "else", "while", "for", "in", "return", "def", "class", "import", "true", "false", "null")
_OPERATORS = ("==", "!=", "<=", ">=", "=", "<", ">", "+", "-", "*", "/", "(", ")", ",")
_DIGITS = "ER : {{ REPEAT 1+; }} {{ 1 : EC : !d ;; }}"
# Each token's regex, and the same in native Beryl. The order is the one that an alternation needs.
_TOKENS = {
    "space": (r"[ \t\n]+", r"1 : ER : {{ REPEAT 1+; }} {{ 1 : ES : (\x{20} \t \n) ;; }} ;;"),
    "comment": (r"//[^\n]*", r"1 : EX : // ;; & 2 : ER : {{ REPEAT 0+; }} {{ 1 : ES {EXCEPT;} : (\n) ;; }} ;;"),
    "real": (r"[0-9]+\.[0-9]+", f"1 : {_DIGITS} ;; & 2 : EX : . ;; & 3 : {_DIGITS} ;;"),
    "integer": (r"[0-9]+", f"1 : {_DIGITS} ;;"),
    "string": (r'"[^"]*"', '1 : EX : " ;; & 2 : EV {UNTIL ~"""";} : * ;; & 3 : EX : " ;;'),
    "name": (
        r"[A-Za-z_][A-Za-z0-9_]*",
        '1 : EC : (!c !C ~"_") ;; & 2 : ER : {{ REPEAT 0+; }} {{ 1 : EC : (!c !C !d ~"_") ;; }} ;;',
    ),
}
_HIDDEN = ("space", "comment")


class Token(NamedTuple):
    rule: str
    text: str
    span: tuple[int, int]


def _words(rng: random.Random, count: int) -> list[str]:
    syllables = [start + vowel for start in "bcdfghjklmnprstvwz" for vowel in ("a", "e", "i", "o", "u", "er", "on")]
    return ["".join(rng.choices(syllables, k=rng.randint(2, 4))) for _ in range(count)]


def _made_up_log(rng: random.Random) -> str:
    words = _words(rng, 600)
    messages = [" ".join(rng.choices([*words, *["{}"] * 100], k=rng.randint(5, 12))) for _ in range(150)]
    return "".join(
        f"2031-03-09 {number // 3600:02}:{number // 60 % 60:02}:{number % 60:02} {rng.choice(words[:9])}"
        f"[{rng.randrange(30_000)}]: {rng.choice(messages).format(*rng.sample(range(100_000), 12))}\n"
        for number in range(4_000)
    )


def _scan_rows(log: str, *, caseless: bool) -> Iterator[Row]:
    """Most rules are met nowhere, as with alerts. Every other rule is more than its literal."""
    rng = random.Random(2)
    present = sorted(set(re.findall("[A-Za-z]{5,}", log)))
    absent = [word for word in _words(rng, 3 * _RULES) if len(word) >= 5]
    literals = [*rng.sample(present, min(_RULES_MET, len(present))), *absent][:_RULES]
    kind = "EQ {IGNORE CASE;}" if caseless else "EX"
    ends = [("", ""), (" [0-9]", '& 2 : EX : ~" " ;; & 3 : EC : !d ;;')]
    matcher = beryl.compile(
        "\n".join(f"RULE {n} {{ 1 : {kind} : {word} ;; {ends[n % 2][1]} }}" for n, word in enumerate(literals))
    )
    flags = regex.IGNORECASE if caseless else 0
    searches = [(n, regex.compile(word + ends[n % 2][0], flags).search) for n, word in enumerate(literals)]

    def loop(text: str) -> list[int]:
        return [name for name, search in searches if search(text)]

    job, peer = f"scan, {_RULES} {'caseless ' * caseless}rules", "a loop over regex patterns"
    lines = log.splitlines()[:1_000]
    yield compared(f"{job}, by line", peer, lambda: list(map(loop, lines)), lambda: list(map(matcher.scan, lines)))
    yield compared(f"{job}, whole", peer, lambda: loop(log), lambda: matcher.scan(log))


def _made_up_source(rng: random.Random) -> str:
    names = [*_words(rng, 2_000), *(keyword + "x" for keyword in _KEYWORDS)]

    def operand() -> str:
        others = [str(rng.randrange(1_000)), f"{rng.random():.3f}", f'"{rng.choice(names)} {rng.choice(names)}"']
        return rng.choice([*rng.choices(names, k=4), *others])

    def line() -> str:
        terms = "".join(f" {rng.choice(_OPERATORS[:-3])} {operand()}" for _ in range(rng.randint(0, 3)))
        comment = f"  // {' '.join(rng.choices(names, k=4))}" * (rng.random() < 0.2)
        return f"    {rng.choice(_KEYWORDS)} {rng.choice(names)}({operand()}, {operand()}){terms}{comment}\n"

    return "".join(line() for _ in range(4_000))


def _tokenize_rows() -> Iterator[Row]:
    source = _made_up_source(random.Random(3))
    keywords = {f"keyword_{word}": word for word in _KEYWORDS}
    operators = {f"operator_{number}": text for number, text in enumerate(_OPERATORS)}
    patterns = {name: pattern for name, (pattern, _) in _TOKENS.items()}
    escaped = {name: re.sub(r"[+*()]", r"\\\g<0>", text) for name, text in operators.items()}
    alternatives = {name: rf"{word}\b" for name, word in keywords.items()} | patterns | escaped
    alternation = regex.compile("|".join(f"(?P<{name}>{pattern})" for name, pattern in alternatives.items()))

    def by_hand() -> list[Token]:
        found = alternation.finditer(source)
        return [Token(kind, each[0], each.span()) for each in found if (kind := each.lastgroup) not in _HIDDEN]

    native = {name: body for name, (_, body) in _TOKENS.items()}
    native |= {name: f'1 : EX : ~"{text}" ;;' for name, text in (keywords | operators).items()}
    embedded = {
        name: '1 : EQ {INTERPRET LEXER;} : ~"' + pattern.replace('"', '""') + '" ;;'
        for name, pattern in (patterns | keywords | escaped).items()
    }
    for style, bodies in (("native", native), ("LEXER", embedded)):
        rules = (f"{'HIDDEN ' * (name in _HIDDEN)}RULE {name} {{ {body} }}" for name, body in bodies.items())
        tokenize = beryl.compile("\n".join(rules)).tokenize
        job = f"tokenize, {len(bodies)} {style} rules"
        yield compared(job, "a regex alternation", by_hand, lambda tokenize=tokenize: tokenize(source))


def rows() -> Iterator[Row]:
    log = _made_up_log(random.Random(1))
    for caseless in (False, True):
        yield from _scan_rows(log, caseless=caseless)
    yield from _tokenize_rows()

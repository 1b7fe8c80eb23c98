"""Patterns built by hand, beside SNOBOL4python's C back end and pyparsing."""

from __future__ import annotations

import random
import string
from collections.abc import Iterator
from functools import partial

import pyparsing
import SNOBOL4python as snobol

from beryl_runtime import PArbno, Pattern, PPos, PRef, PRpos, PSpan
from samples import server_log
from timing import Row, compared, each_line


def _log_lines() -> Row:
    lines, letters, address = server_log(), string.ascii_lowercase, string.digits + "."
    ours = "Failed password for " + PSpan(letters).capture("user") + " from " + PSpan(address).capture("ip")
    snobol.use_c()
    assigned: dict[str, str] = {}
    snobol.GLOBALS(assigned)
    literal = snobol.σ
    theirs = (
        literal("Failed password for ")
        + snobol.SPAN(letters) % "user"
        + literal(" from ")
        + snobol.SPAN(address) % "ip"
    )

    def search(line: str) -> dict[str, str] | None:
        return assigned if snobol.SEARCH(line, theirs, exc=False) else None

    jobs = (partial(each_line, match, lines, ("user", "ip")) for match in (search, ours.match))
    return compared("combinators by hand: two captures from log lines", "SNOBOL4python (C)", *jobs)


def _nested(rng: random.Random, depth: int) -> str:
    if not depth or rng.random() < 0.3:
        return "".join(rng.choices(string.ascii_lowercase, k=rng.randint(1, 6)))
    opening, closing = rng.choice(["()", "[]"])
    return opening + ",".join(_nested(rng, depth - 1) for _ in range(rng.randint(1, 4))) + closing


def _brackets() -> Row:
    rng = random.Random(1)
    texts = [_nested(rng, 6) for _ in range(200)]
    items = PRef(lambda: item) + PArbno("," + PRef(lambda: item))
    item: Pattern = PSpan(string.ascii_lowercase) | "(" + items + ")" | "[" + items + "]"
    ours = PPos(1) + item + PRpos(0)
    theirs = pyparsing.Forward()
    listed = theirs + pyparsing.ZeroOrMore("," + theirs)
    theirs <<= pyparsing.Word(string.ascii_lowercase) | "(" + listed + ")" | "[" + listed + "]"
    assert each_line(ours.match, texts) == len(texts)
    jobs = (partial(each_line, match, texts) for match in (theirs.matches, ours.match))
    return compared("combinators by hand: a recursive bracket grammar", "pyparsing", *jobs)


def rows() -> Iterator[Row]:
    yield _log_lines()
    yield _brackets()

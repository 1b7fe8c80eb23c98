"""Every function of every kind of program stops soon after its timeout.

Work is measured in lines of Python that run, and the clock follows that count, so no load can change the outcome.
"""

import sys
from collections import deque
from contextlib import suppress

import pytest

import beryl_transpile as beryl
from support.regexes import embedded

LINES_IN_THE_TIMEOUT = 10_000
MOST_LINES = 12 * LINES_IN_THE_TIMEOUT
WORDS = "lorem ipsum ab 12\n" * 20_000
PROGRAMS = {
    "literal": ("EX : ab ;;", WORDS),
    "template": ("ET : {a} {b:word} {n:int} ;;", WORDS),
    "loose OR": ("( EX : none ;; EC : !d %n ;; )", WORDS),
    "automaton": (embedded("(?<x>a|aa)+b", "PCRE"), "a" * 3_000_000),
    "group in a lookahead": (embedded("(?=(?<x>a*))a", "PCRE"), "a" * 50_000),
    "group in a long loop": (embedded("(?:(?<x>a)|aa)+", "PCRE"), "a" * 100_000),
    "script": ("ET : {n:int} : || if #n > 0 then reject; ||;;", WORDS),
    "endless script": ("EC : !c : || while true { x = 1 } ||;;", WORDS),
    "unordered": ("EC : !d %n ;; EC : !c : || if #n != '' then reject; ||;;", WORDS),
    "regular unordered": ("EC : !d ;; EX : ab ;;", WORDS),
    "as many": ("(( EC : !d ;; EX : none ;; ))", WORDS),
    "balanced": ("EV {BALANCED} : * ;; & EC : !d ;;", "(" * 200_000),
    "fuzzy": ("ES {FUZZY 2} : (lorum dolor) ;; & EC : !s ;;", WORDS),
    "fuzzy with marks": ("EQ {FUZZY 1; IGNORE ACCENT} : hotel ;;", "h" + "\u0308" * 200_000 + "otal"),
    "scattered": ("ER {SCATTERED} : {{ REPEAT 1+ }} {{ EC : !d %n ;; }} ;;", WORDS),
    "recursion": ("DEFINE a { EX : ( ;; & EM {REPEAT 0 1} : a ;; & EX : ) ;; } EM : a ;;", "(" * 100_000 + ")"),
    "rules": ("RULE a { EX : ab ;; } RULE c { EC : !d %n ;; } RULE any { EV : * ;; }", WORDS),
    "formula": ("RULE a { EX : ab ;; } RULE c { EC : !s ;; } RULE z = ANYLINE(a AND c);", WORDS),
    "many rules": (
        "".join(f"RULE r{n} {{ ET : w{n}x{{n:int}} ;; }}" for n in range(20)),
        " ".join(f"w{n % 20}x{n}" for n in range(100_000)),
    ),
    "scripted rules": ("RULE a { EV : * %c : || x = #c ||;; } RULE b { EC : !d : || reject; ||;; }", WORDS),
}


def calls_of(source, text):
    template = "$x" if "<x>" in source else "$n" if "%n" in source or "{n:" in source else "$0"
    yield from ((name, (text,)) for name in ("match", "search", "fullmatch", "findall", "count", "split", "parse"))
    yield from ((name, (template, text)) for name in ("sub", "subn"))
    yield from (("sub", (str, text)), ("finditer", (text,)), ("records", ([text],)))
    yield from (("scan", (text,)), ("tokenize", (text,))) if "RULE" in source else ()


class Overrun(BaseException):
    pass


def lines_run_by(call, monkeypatch):
    lines = 0

    def trace(frame, event, argument):
        nonlocal lines
        lines += 1
        if lines > MOST_LINES:
            raise Overrun
        return trace

    usual = sys.gettrace()
    with monkeypatch.context() as patch, suppress(beryl.MatchError, Overrun):
        patch.setattr("time.monotonic", lambda: lines / LINES_IN_THE_TIMEOUT)
        sys.settrace(trace)
        try:
            call()
        finally:
            sys.settrace(usual)
    return lines


@pytest.mark.parametrize("backend", ["auto", "dfa", "native", "combinators"])
@pytest.mark.parametrize("kind", PROGRAMS)
def test_a_timeout_holds(kind, backend, monkeypatch):
    source, text = PROGRAMS[kind]
    matcher, late = beryl.compile(source, backend=backend), []
    for name, arguments in calls_of(source, text):

        def call(timeout, name=name, arguments=arguments):
            result = getattr(matcher, name)(*arguments, timeout=timeout)
            return deque(result, 0) if name in ("finditer", "records") else result

        with suppress(beryl.MatchError):
            call(0.003)  # compiles what it needs
        if lines_run_by(lambda call=call: call(1), monkeypatch) > MOST_LINES:
            late.append(name)
    assert late == []

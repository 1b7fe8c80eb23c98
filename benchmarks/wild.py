"""Regexes that other people wrote, and shapes that are hard on backtracking, beside the faster of `re` and `regex`."""

from __future__ import annotations

import importlib
import random
import re
import statistics
import sysconfig
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import regex
from pygments.lexer import RegexLexer
from pygments.lexers import find_lexer_class_by_name
from ua_parser.user_agent_parser import USER_AGENT_PARSERS

import beryl_transpile as beryl
from samples import prose, server_log, user_agents
from timing import best_seconds, capped_mean, each_line

_MODULES = """_pydecimal argparse configparser difflib doctest email.feedparser email.header email.utils fractions
    ftplib gettext html html.parser http.cookiejar http.cookies imaplib ipaddress json.decoder json.encoder json.scanner
    logging.config mailbox pkgutil platform pydoc shlex smtplib string textwrap tokenize urllib.parse urllib.request"""
_LEXERS = "apacheconf bash c css docker go html ini java javascript make nginx perl php python ruby rust sql toml yaml"
_RULES_SAMPLED = 150
_FLAG_LETTERS = {re.IGNORECASE: "i", re.MULTILINE: "m", re.DOTALL: "s", re.VERBOSE: "x", re.ASCII: "a"}


def _with_flags(compiled: re.Pattern[str]) -> str:
    letters = "".join(letter for flag, letter in _FLAG_LETTERS.items() if compiled.flags & flag)
    return f"(?{letters}){compiled.pattern}" if letters else compiled.pattern


def standard_library_patterns() -> list[str]:
    values = (value for name in _MODULES.split() for value in vars(importlib.import_module(name)).values())
    return sorted({_with_flags(it) for it in values if isinstance(it, re.Pattern) and isinstance(it.pattern, str)})


def lexer_patterns() -> list[str]:
    lexers = [find_lexer_class_by_name(name)() for name in _LEXERS.split()]
    states = (rules for lexer in lexers if isinstance(lexer, RegexLexer) for rules in lexer._tokens.values())
    patterns = {_with_flags(rule[0].__self__) for rules in states for rule in rules}
    return random.Random(1).sample(sorted(patterns), _RULES_SAMPLED)


def agent_patterns() -> list[str]:
    return random.Random(1).sample([_with_flags(rule.user_agent_re) for rule in USER_AGENT_PARSERS], _RULES_SAMPLED)


def source_text(size: int) -> str:
    files = sorted(Path(sysconfig.get_path("stdlib")).glob("*.py"))
    return "".join(file.read_text("ascii", "ignore") for file in files)[:size]


def hard_shapes() -> dict[str, tuple[str, str | list[str]]]:
    code, text, log = source_text(300_000), prose(), server_log()
    return {
        "whole words": (r"\b\w+\b", text[:100_000]),
        "keys and values": (r"(?P<key>\w+)=(?P<value>.*?),", code),
        "addresses": (r"[\w.+-]+@[\w.-]+\.[a-z]{2,}", code),
        "a word in context": (r"\w{8}\s+[\s\S]{0,80}default[\s\S]{0,80}\s+\w{8}", code),
        "lazy fields, by line": (r"^(.*?) (\S+) sshd\[(\d+)\]: (.*?) from (\S+)(.*)$", log),
        "a quoted string": (r"""(["']).*?\1""", code),
        "two stars": (r".*.*;.*", "x;" + "x" * 5_000),
        "nested repetition": (r"^(?:\w+\s?)+$", "some words that end badly!"),
        "trailing space": (r"\s+$", "a" + " " * 5_000 + "b "),
    }


def _work(finditer: Callable[[str], Iterator[Any]], search: Callable[[str], Any], subject: str | list[str]) -> int:
    return sum(1 for _ in finditer(subject)) if isinstance(subject, str) else each_line(search, subject)


def ratio(pattern: str, subject: str | list[str]) -> float:
    ours = beryl.compile('1 : EQ {{INTERPRET REGEX;}} : ~"{}" ;;'.format(pattern.replace('"', '""')))
    peers = [engine.compile(pattern) for engine in (re, regex)]
    jobs = [partial(_work, each.finditer, each.search, subject) for each in (ours, *peers)]
    (seconds, *theirs), counts = best_seconds(*jobs, enough=0.1)
    if len(set(counts)) > 1:
        raise SystemExit(f"{pattern}: Beryl, re and regex find {counts} matches")
    return min(theirs) / seconds


def is_comparable(pattern: str, subject: str | list[str]) -> bool:
    """Not if the peers need seconds for it, or it has an empty match, after which they go on differently."""
    try:
        return not isinstance(subject, str) or all(found[0] for found in regex.finditer(pattern, subject, timeout=1))
    except TimeoutError:
        return False


def main() -> None:
    warnings.simplefilter("ignore")
    text = source_text(60_000)
    print("| Regexes | Subject | Count | Geometric mean | Worst tenth | Best tenth |\n|---|---|--:|--:|--:|--:|")
    corpora = [
        ("Python's library", standard_library_patterns(), text),
        ("Pygments' lexers", lexer_patterns(), text),
        ("ua-parser", agent_patterns(), user_agents(500)),
    ]
    for name, patterns, sample in corpora:
        for kind, subject in ("one text", sample), ("each line", sample.splitlines()):
            found = [ratio(pattern, subject) for pattern in patterns if is_comparable(pattern, subject)]
            worst, *_, best = statistics.quantiles(found, n=10)
            print(f"| {name} | {kind} | {len(found)} | {capped_mean(found):.2f} | {worst:.2f} | {best:.2f} |")
    print("\n| Shape | Regex | × the faster |\n|---|---|--:|")
    for name, (pattern, subject) in hard_shapes().items():
        print(f"| {name} | `{pattern}` | {ratio(pattern, subject):,.2f} |")

"""Beryl matchers beside the regex a person would write, in `regex`, `re`, PCRE2 with its JIT, and RE2."""

from __future__ import annotations

import importlib
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import beryl_transpile as beryl
from samples import prose, server_log, words_of
from timing import best_seconds, capped_mean, each_line
from writing import chain, numbered, run_of


class Job(NamedTuple):
    """A text is searched with `finditer`; of a list, each line is matched and its `captures` read."""

    program: str
    pattern: str
    subject: str | list[str]
    captures: tuple[str, ...] = ()


def jobs() -> dict[str, Job]:
    text, lines = prose(), server_log()
    log, words, few = "\n".join(lines), words_of(text, 500), ["TypeError", "ValueError", "Unicode", "Boolean", "PEP"]
    letters, octet, later = run_of("!c"), run_of("!d", "1 3"), r"[0-9]{1,3}"
    address = Job(chain(octet, *["EX : .", octet] * 3), r"\.".join([later] * 4), log)
    caseless = Job("1 : EQ {IGNORE CASE;} : context manager ;;", "(?i)context manager", text)
    failed = chain(
        'EX : ~"Failed password for "', run_of("!c", captures="%user"), 'EX : ~" from "', run_of("!d .", captures="%ip")
    )
    fields = chain(
        'EV {UNTIL ~"[";} {ANCHOR 0;} : * %head',
        r"EX : \[",
        run_of("!d", captures="%pid"),
        'EX : ~"]: "',
        "EV {LONGEST;} : * %text",
    )
    return {
        "a literal": Job("1 : EX : context manager ;;", "context manager", text),
        "a caseless literal": caseless,
        "five words": Job(f"1 : ES : ({' '.join(few)}) ;;", "|".join(few), text),
        "500 words": Job(f"1 : ES : ({' '.join(words)}) ;;", "|".join(words), text),
        "a suffix": Job(chain(letters, "EX : ing"), "[a-z]+ing", text),
        "an inner literal": Job(chain(letters, r"EX : \@", letters), "[a-z]+@[a-z]+", text),
        "IPv4 addresses": address,
        "every number": Job(numbered(run_of("!d", commands="CONTIGUOUS;")), "[0-9]+", log),
        "fuzzy": Job("1 : EQ {FUZZY 2;} : context manager ;;", "(?:context manager){e<=2}", text),
        "lines: captures from some": Job(
            failed, "Failed password for (?P<user>[a-z]+) from (?P<ip>[0-9.]+)", lines, ("user", "ip")
        ),
        "lines: captures from all": Job(
            fields, r"^(?P<head>[^\[]*)\[(?P<pid>[0-9]+)\]: (?P<text>.*)", lines, ("pid", "text")
        ),
        "lines: unordered words": Job(
            numbered("EX : ssh2", "EX : Failed", "EX : root"), "^(?=.*ssh2)(?=.*Failed)(?=.*root)", lines
        ),
        "lines: an IPv4 address": address._replace(subject=lines),
        "lines: a caseless literal": Job("1 : EQ {IGNORE CASE;} : invalid user ;;", "(?i)invalid user", lines),
    }


def _work(job: Job, finditer: Callable[[str], Iterator[Any]], search: Callable[[str], Any]) -> int:
    if isinstance(job.subject, str):
        return sum(1 for _ in finditer(job.subject))
    return each_line(search, job.subject, job.captures)


def _peers(pattern: str) -> dict[str, Any]:
    names = ["regex"] if "{e<=" in pattern else ["regex", "re", "pcre2", *(["re2"] * ("(?=" not in pattern))]
    return {name: importlib.import_module(name).compile(pattern) for name in names}


def main() -> None:
    print("| Job | Matches | Beryl | × `regex` | Best peer | × best |\n|---|--:|--:|--:|---|--:|")
    ratios = []
    for name, job in jobs().items():
        matcher = beryl.compile(job.program)
        peers = _peers(job.pattern)
        theirs = (partial(_work, job, compiled.finditer, compiled.search) for compiled in peers.values())
        (ours, *times), (found, *counts) = best_seconds(partial(_work, job, matcher.finditer, matcher.match), *theirs)
        if set(counts) != {found}:
            raise SystemExit(f"{name}: {', '.join(peers)} find {counts} matches, and Beryl {found}")
        seconds = dict(zip(peers, times, strict=True))
        best = min(seconds, key=seconds.__getitem__)
        ratios.append((seconds["regex"] / ours, seconds[best] / ours))
        print(f"| {name} | {found:,} | {ours * 1e3:.2f} ms | {ratios[-1][0]:.2f} | {best} | {ratios[-1][1]:.2f} |")
    means = [capped_mean(column) for column in zip(*ratios, strict=True)]
    print(f"| geometric mean | | | {means[0]:.2f} | | {means[1]:.2f} |")

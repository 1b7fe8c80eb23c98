"""Every benchmark, as Markdown tables: `python benchmarks/run.py [matching] [wild] [peers] [growth]`."""

from __future__ import annotations

import platform
import sys
from importlib import metadata
from itertools import chain

import combinators
import grep
import growth
import matching
import records
import rule_sets
import scripts
import wild
import words
from beryl_runtime.loading import compiled_core


def peers() -> None:
    print("| Job | Beryl | Peer | × peer |\n|---|--:|---|--:|")
    for job, peer, theirs, ours in chain(
        *(each.rows() for each in (records, words, scripts, combinators, rule_sets, grep))
    ):
        print(f"| {job} | {ours * 1e3:,.1f} ms | {peer} | {theirs / ours:.2f} |")


BENCHMARKS = {
    "matching": matching.main,
    "wild": wild.main,
    "peers": peers,
    "growth": growth.main,
}


def main(names: list[str]) -> None:
    if unknown := set(names) - BENCHMARKS.keys():
        raise SystemExit(f"no benchmark {', '.join(sorted(unknown))}; there are {', '.join(BENCHMARKS)}")
    packages = ("regex", "pcre2", "google-re2", "pyparsing", "SNOBOL4python")
    engine = "with the compiled core" if compiled_core() else "without the core"
    print(
        f"Python {platform.python_version()} {engine}",
        *(f"{name} {metadata.version(name)}" for name in packages),
        sep=", ",
    )
    for name in names or BENCHMARKS:
        print()
        BENCHMARKS[name]()


if __name__ == "__main__":
    main(sys.argv[1:])

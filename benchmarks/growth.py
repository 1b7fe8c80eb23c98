"""How time and memory grow when the input grows tenfold, on subjects chosen to be hard."""

from __future__ import annotations

import tracemalloc
import warnings
from collections.abc import Callable, Iterator
from functools import partial

import beryl_transpile as beryl
from timing import best_seconds
from writing import chain, numbered, repeat, run_of

_A_OR_AA = "( 1 : EX : a ;; 2 : EX : aa ;; )"
_LATER = "EX {OFFSET 0;} : "
_LOOKING = "1 : EN : {{ LOOKFORWARD end; 1 : EX : a ;; }} ;;"

# job: (program, the subject of about a given length, the larger length, whether to count all matches)
JOBS: dict[str, tuple[str, Callable[[int], str], int, bool]] = {
    "finditer of a loose OR, one alternative absent": (
        "( 1 : EX : absent ;; 2 : EX : b ;; )", lambda n: "ab " * (n // 3), 300_000, True),
    "the same with a script": (
        "( 1 : EX : absent ;; 2 : EX : b %b : || #x := 1 || ;; )", lambda n: "ab " * (n // 3), 60_000, True),
    "scattered ER, 100,000 repetitions": (
        numbered(repeat("1+", "1 : EX : ab %last ;;", "_n")), lambda n: "ab " * (n // 3), 300_000, False),
    "scattered ER over one character": (
        numbered(run_of("!d", "1+", "_n", "SCATTERED;")), lambda n: "a1 " * (n // 3), 300_000, False),
    "contiguous ER over 1 MB": (
        numbered(run_of("!c", "1+", "_n", "CONTIGUOUS;")), lambda n: "a" * n, 1_000_000, False),
    "contiguous ER of a word over 1 MB": (
        numbered(repeat("1+", "1 : EX : ab ;;", "_n", "CONTIGUOUS;")), lambda n: "ab" * (n // 2), 1_000_000, False),
    "!c 1+ & @ & !d over letters": (
        chain(run_of("!c"), r"EX : \@", "EC : !d"), lambda n: "a" * n + "@x 1", 1_000_000, False),
    "A & B{OFFSET 0;}, no B after any A": (
        chain("EX : A", _LATER + "B"), lambda n: "B" + "A" * n, 1_000_000, False),
    "A, later B, later C, with no C": (
        chain("EX : A", _LATER + "B", _LATER + "C"), lambda n: "C" + "AB" * (n // 2), 100_000, False),
    "{a & b} with b absent": ("1 : ES : {a & b} ;;", lambda n: "b" + "a" * n, 100_000, False),
    "unordered AND, a member absent": (
        "{ 1 : EX : a ;; 2 : EX : b ;; 3 : EC : !d ;; }", lambda n: "ab" * (n // 2), 1_000_000, False),
    "the same inside a chain": (
        "{ 1 : EX : a ;; 2 : EX : b ;; 3 : EC : !d ;; } & 4 : EX : a ;;", lambda n: "ab" * (n // 2), 30_000, False),
    "LOOKFORWARD in a loop": (
        numbered(repeat("1+", _LOOKING, "_n", "CONTIGUOUS;")), lambda n: "a" * n + "end", 100_000, False),
    "a script that rejects": (
        chain(run_of("!d", "1+", "%n : || reject ||"), "EX : ."), lambda n: "12. " * (n // 4), 100_000, False),
    "a script that collects": (
        "0 : EY : NULL : || #all := [] || ;; "
        + numbered(repeat("1+", "1 : EC : !d %d : || #all += [#d] || ;;")), lambda n: "1 " * (n // 2), 200_000, False),
    "(a|aa)+$": (chain(repeat("1+", _A_OR_AA), "EC : !END"), lambda n: "a" * n + "b", 50_000, False),
    "(a+)+b": (chain(repeat("1+", numbered(run_of("a"))), "EX : b"), lambda n: "b" + "a" * n, 50_000, False),
}  # fmt: skip


def _answer(matcher: beryl.Matcher, subject: str, counts: bool, timeout: float | None = None) -> object:
    return matcher.count(subject, timeout=timeout) if counts else matcher.match(subject, timeout=timeout).variables


def rows() -> Iterator[tuple[str, float, float, int]]:
    """(job, seconds at a tenth of the length, seconds at the full length, peak bytes at the full length)."""
    for job, (source, subject_of, length, counts) in JOBS.items():
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            matcher = beryl.compile(source)
        small, large = (partial(_answer, matcher, subject_of(size), counts) for size in (length // 10, length))
        seconds, _ = best_seconds(small, large)
        tracemalloc.start()
        large(timeout=600)  # tracing makes it several times slower
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        yield job, seconds[0], seconds[1], peak


def transpiling() -> Iterator[tuple[str, float, float]]:
    """(job, seconds at a tenth of the size, seconds at the full size), loading the module included."""
    instructions = ["EX : ab{}", "EC : !d", run_of("!c", "1 3").replace("{", "{{").replace("}", "}}")]
    programs: dict[str, Callable[[int], str]] = {
        "5,000 instructions in a chain": lambda n: chain(*(instructions[i % 3].format(i) for i in range(n))),
        "5,000 alternatives": lambda n: f"( {numbered(*(f'EX : w{i}x' for i in range(n)))} )",
        "5,000 instructions with scripts": lambda n: chain(*(f"EX : w{i} : || #x := {i} ||" for i in range(n))),
        "an ES of 50,000 words": lambda n: f"1 : ES : ({' '.join(f'{i * 7919 % 10**7:x}z' for i in range(10 * n))}) ;;",
    }
    for job, program_of in programs.items():
        seconds, _ = best_seconds(*(partial(beryl.compile, program_of(size)) for size in (500, 5_000)))
        yield job, seconds[0], seconds[1]


def main() -> None:
    print("| Job | A tenth | Full size | Growth | Peak memory |\n|---|--:|--:|--:|--:|")
    for job, small, large, peak in rows():
        print(
            f"| {job} | {small * 1e3:,.2f} ms | {large * 1e3:,.2f} ms | {large / small:.1f}× | {peak / 1e3:,.0f} kB |"
        )
    print("\n| Compiling | A tenth | Full size | Growth |\n|---|--:|--:|--:|")
    for job, small, large in transpiling():
        print(f"| {job} | {small:.2f} s | {large:.2f} s | {large / small:.1f}× |")

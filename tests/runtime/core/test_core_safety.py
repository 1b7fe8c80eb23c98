"""No program, argument, failed allocation or thread can harm the compiled core, and it keeps nothing."""

import gc
import random
import signal
import subprocess
import sys
import sysconfig
import tracemalloc
from array import array
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from types import SimpleNamespace
from unittest import mock

import pytest

import beryl_transpile as beryl
from beryl_runtime.budget import Budget
from beryl_runtime.core import assembly
from beryl_runtime.records.listing import LineListing
from support.generators import core_cases as core
from support.regexes import embedded

PATTERN = r"(?P<a>ab|c|x+?|Ж{2,3})(?:(?=b)b|(?<!c[ab]*);)*+(?(a)(?P=a)|z)()\K(?:b?)*QQ"
RULES = 'RULE pair { ET : ~"{key}={n:int}/{x:float}/{h:hex}" ;; } '
RULES += f"RULE deep {{ {embedded('<(a|ab)*>', 'pcre')} }}"
TOKENS = "".join(f"RULE r{n} {{ {embedded(each, 'pcre')} }}" for n, each in enumerate(["[a-z]+", "ab", "[^a-z]"]))
TEXT = f"ж=12345/1.5/0xff\n<{'ab' * 90}> k=7/2.5/0x1\n"
TIMED = "{word} {n:int|-} {at:%b %d %z} {on:datetime} {x:float}"
TIMED_TEXT = f"ж {'9' * 19} Mar 9 +01 2031-03-09 04:05:06 1.5\nmiss\n" + "é - Mar 9 Z 2031-03-09 04:05:06Z 2\n" * 12


@pytest.fixture(autouse=True)
def compiled():
    return core.the_core()


def damaged(rng, value):
    if isinstance(value, bytes) and value:
        words = array("i", value[: len(value) // 4 * 4])
        for _ in range(rng.randint(1, 3)):
            words[rng.randrange(len(words))] = rng.choice([*range(-2, 22), 2**31 - 1, -(2**31)])
        return rng.choice([words.tobytes() + value[len(words) * 4 :]] * 9 + [value[1:]])
    if isinstance(value, tuple) and value:
        index = rng.randrange(len(value))
        return (*value[:index], damaged(rng, value[index]), *value[index + 1 :])
    if isinstance(value, dict):
        return {name: damaged(rng, slot) for name, slot in value.items()}
    return rng.choice([*range(-2, 12), 300, 2**31, 2**63 - 1, None])


def test_a_damaged_program_is_refused_or_harmless(compiled):
    programs = [assembly.core_program(PATTERN, starts) for starts in ("anywhere", "lines", "origin")]
    rng, loaded, refused = random.Random(1), 0, 0
    gave_up = SimpleNamespace(find=str, match_at=str, at_a_line_start=str)
    for _ in range(6_000):
        program = dict(rng.choice(programs), limits=(300, 5, 40))
        for key in rng.choices([*program, *["code"] * 12], k=rng.randint(1, 2)):
            program[key] = (
                damaged(rng, program[key]) if key != "limits" else (rng.randint(-1, 500), 1, rng.randint(-1, 99))
            )
        try:
            regex = compiled.Regex(**program)
        except (ValueError, TypeError, OverflowError):
            refused += 1
            continue
        loaded += 1
        text = "".join(
            rng.choices(["ab", "c", "x", ";", "b", "QQ", "ab" * 20, rng.choice("-Ж😀")], k=rng.randrange(20))
        )
        cursor = regex.over(text, None, lambda *_: gave_up)
        with suppress(ValueError):
            cursor.take_tokens(0, ("a", None, ("b", regex, {})), tuple, [])
        for found in (regex.first(text), regex.match(text, 1, 30), cursor.find(2), cursor.at_a_line_start(0)):
            if type(found) is compiled.Found:
                assert 0 <= found.start() <= found.end() <= len(text)
                assert found["a"] is None or found["a"] in text
    assert min(loaded, refused) > 1_000


def exercise(rules, tokens, on_the_dfa):
    """Goes through every type of the core, and the ways out of it."""
    return (
        [(found.span, found.text, found.groupdict(), found.groups(), found.start()) for found in rules.finditer(TEXT)],
        (rules.search(TEXT)["n"], rules.match(TEXT).results, rules.parse(TEXT), rules.count(TEXT), rules.findall(TEXT)),
        (rules.split(TEXT), rules.subn("$n ${x:raw} $0", TEXT), rules.sub("$x", TEXT), rules.sub(repr, TEXT)),
        list(rules.records([*TEXT.splitlines(), "miss\n", f"k={'9' * 5_000}/1.0/0x1"], on_miss=len)),
        (tokens.tokenize(TEXT), rules.count(TEXT, timeout=1e3), on_the_dfa.findall(TEXT)),
    )


def columns_of(matcher, text=TIMED_TEXT):
    listing = LineListing(matcher.rules.main.core_search, text, with_fields=True)
    return [(listing.field_values(name), listing.field_buffers(name)) for name in listing.search.record]


def matchers():
    return beryl.compile(RULES), beryl.compile(TOKENS), beryl.compile(RULES, backend="dfa")


@pytest.mark.parametrize("limits", core.LIMITS[2:])
def test_no_reference_and_no_memory_is_kept(limits, compiled):
    def round_of_work(times):
        for _ in range(times):
            exercise(*built)
            columns_of(timed)
            with suppress(beryl.MatchError):
                columns_of(timed, TIMED_TEXT.replace("Mar 9 Z", "Feb 30 Z"))
            with suppress(TypeError):
                built[0].sub(len, TEXT)
            with suppress(ValueError):
                compiled.Regex(**program | {"guards": (0, 0, 10**6)})
            compiled.Regex(**program).first(TEXT)
        getattr(sys, "_clear_internal_caches", sys._clear_type_cache)()  # it keeps the names that were looked up
        gc.collect()
        return tracemalloc.get_traced_memory()[0], sys.getrefcount(TEXT), sys.getrefcount(NotImplemented)

    with mock.patch.object(assembly, "_CORE_LIMITS", limits):
        built, program = matchers(), assembly.core_program(PATTERN, "anywhere")
        timed = beryl.template(TIMED)
        round_of_work(3)
        tracemalloc.start()
        try:
            # Python's own caches fill in the first rounds, but a leak shows in every one.
            before = round_of_work(30)
            for _ in range(12):
                if (after := round_of_work(40))[0] - before[0] < 40 * 16:
                    break
                before = after
            else:
                pytest.fail("memory grows in every round")
        finally:
            tracemalloc.stop()
    assert after[1:] == before[1:]


def test_a_matcher_that_is_dropped_is_freed(compiled):
    def alive():
        gc.collect()
        return sum(type(each) in (compiled.Finder, compiled.Reader, compiled.Row) for each in gc.get_objects())

    before, built = alive(), matchers()
    exercise(*built)
    assert alive() > before
    del built
    assert alive() <= before


def test_a_failed_allocation_is_a_memory_error(compiled):
    testing = pytest.importorskip("_testcapi")
    rules, program = beryl.compile(RULES), assembly.core_program(PATTERN, "anywhere")
    many_slots = compiled.Regex(**assembly.core_program("".join(f"(?P<g{n}>a?)" for n in range(40)), "anywhere"))
    finder = beryl.template(TIMED).rules.main.core_search.finder
    listing = compiled.list_lines(finder, TIMED_TEXT, "\n", False, 5)[0]
    calls = [
        (list, rules.finditer), (len, rules.findall), (len, rules.split), (dict, rules.parse), (bool, many_slots.first),
        (len, lambda text: rules.sub("[${key:raw}]", text[:17])), (bool, lambda _: compiled.Regex(**program)),
        (tuple, lambda _: compiled.list_lines(finder, TIMED_TEXT, "\n", False, 5)),
        (tuple, lambda _: compiled.column_buffers(finder, TIMED_TEXT, listing, 5, 0)),
        (tuple, lambda _: compiled.column_values(finder, TIMED_TEXT, listing, 5, 3)),
    ]  # fmt: skip
    for read, call in calls:
        expected, outcomes = repr(read(call(TEXT))), []
        for failing in range(60):
            try:
                testing.set_nomemory(failing, failing + 1)
                result = read(call(TEXT))
            except MemoryError:
                result = None
            finally:
                testing.remove_mem_hooks()
            outcomes.append(result and repr(result))
        assert set(outcomes) == {None, expected}


def test_threads_share_a_matcher():
    built = matchers()
    with ThreadPoolExecutor(6) as pool:
        answers = list(pool.map(lambda _: exercise(*built), range(120)))
    assert answers == [exercise(*matchers())] * 120


def test_threads_that_share_an_iterator_get_each_match_once():
    def drain(_):
        starts = []
        while True:
            with suppress(ValueError):  # as with a generator, one at a time
                if (found := next(matches, None)) is None:
                    return starts
                starts.append(found.start())

    matches = beryl.compile("EX : a ;;").finditer("a" * 50_000)
    with ThreadPoolExecutor(4) as pool:
        assert sorted(start for starts in pool.map(drain, range(4)) for start in starts) == list(range(50_000))


@pytest.mark.skipif(not sysconfig.get_config_var("Py_GIL_DISABLED"), reason="needs a free-threaded Python")
def test_it_leaves_the_gil_off():
    script = "import sys, beryl_runtime.core._core; print(sys._is_gil_enabled())"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "False\n"


@pytest.mark.parametrize("source", ["(?:a|[ab])*;", "[ab]x", "QQ"], ids=["backtracking", "each start", "prefilter"])
def test_the_loops_look_at_the_timeout(source, compiled):
    regex = compiled.Regex(**assembly.core_program(source, "anywhere"))
    with pytest.raises(beryl.LimitError):
        regex.over("a" * 900_000, Budget(0, 0), None).find(0)


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs a timer")
def test_a_signal_stops_the_backtracker(compiled):
    endless = compiled.Regex(
        **assembly.core_program("(?:a|a)*;", "origin") | {"limits": (2**31 - 2, 60_000, 10**6), "prefilter": ()}
    )
    before = signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        signal.setitimer(signal.ITIMER_REAL, 0.05)
        with pytest.raises(KeyboardInterrupt):
            endless.first("a" * 100_000)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, before)

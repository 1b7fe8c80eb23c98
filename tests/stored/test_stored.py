"""What a release wrote still runs. Each folder holds a version's linked modules and pickles, with their answers."""

import json
import pickle
import subprocess
import sys
import time
import types
import warnings
from pathlib import Path

import pytest

from beryl_runtime import linked

HERE = Path(__file__).parent
CASES = [
    pytest.param(folder / name, case, id=f"{folder.name}/{name}")
    for folder in sorted(HERE.glob("v*"))
    for name, case in json.loads((folder / "answers.json").read_text("utf-8")).items()
]


def opened(path):
    if path.suffix == ".pickle":
        return pickle.loads(path.read_bytes())
    module = types.ModuleType("stored")
    exec(path.read_text("utf-8"), vars(module))
    return module


def answers(matcher, case):
    """What every release can answer."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return [
            [
                matcher.match(text).to_dict(),
                [list(found.span) for found in matcher.finditer(text)],
                matcher.scan(text),
                [[token.rule, token.text] for token in matcher.tokenize(text)] if case["tokenizes"] else None,
            ]
            for text in case["subjects"]
        ]


def later_answers(matcher, case, **options):
    """What version 0.2 added. Each subject is also put at the end of a long text, where prefilters are used."""

    def ask(text):
        whole, first = matcher.fullmatch(text, **options), matcher.search(text, **options)
        return [
            matcher.parse(text, **options),
            list(matcher.records([text + "\n"], **options)),
            whole and whole.variables,
            first and [first.span, first.groups()],
            matcher.count(text, **options),
            matcher.sub("<$0>", text, **options)[-60:],
            {name: rule.match(text, **options).span for name, rule in matcher.rules.items()},
            matcher.scan(text, **options),
        ]

    subjects = case["subjects"]
    return json.loads(json.dumps([ask(text) for text in (*subjects, "- -\n" * 1_500 + "\n".join(subjects))]))


@pytest.mark.parametrize(("path", "case"), CASES)
def test_a_stored_matcher_answers_as_it_did(path, case):
    assert answers(opened(path), case) == case["answers"]


@pytest.mark.parametrize("options", [{}, {"timeout": 60}], ids=["plain", "timeout"])
@pytest.mark.parametrize(("path", "case"), [each for each in CASES if "later_answers" in each.values[1]])
def test_so_do_the_functions_that_came_later(path, case, options):
    assert later_answers(opened(path), case, **options) == case["later_answers"]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("v0.1/guarded.py", "a=" * 50_000),
        ("v0.1/first_head.pickle", "c" + "ab" * 200_000),
        ("v0.1/backed.pickle", "@" + "1" * 200_000),
        ("v0.2/run_of_digits.pickle", "1" * 200_000 + ";abc"),
        ("v0.2/inner.py", "a=" * 50_000 + "\n;"),
        ("v0.2/ambiguous.py", "a" * 100_000 + "\nb."),
        ("v0.2/ambiguous_native.pickle", "a" * 100_000 + "b"),
        ("v0.2/forks.pickle", "=ab" * 30_000),
        ("v0.2/run_start.py", "a" * 200_000 + "@"),
        ("v0.2/resuming.pickle", "a status: " * 10_000),
    ],
    ids=lambda value: value[:30],
)
def test_a_text_that_would_stall_a_backtracker_does_not(name, text):
    matcher, started = opened(HERE / name), time.process_time()
    assert (matcher.match(text).status, list(matcher.finditer(text))) == (False, [])
    assert time.process_time() - started < 10


def test_pickled_members_of_a_matcher_load():
    stored = opened(HERE / "v0.2" / "members.pickle")
    assert stored["parse"]("a=1;") == next(stored["records"](["a=1;\n"])) == {"k": "a", "n": 1}
    assert (stored["fullmatch"]("a=1;").span, stored["sub"]("$n", "a=1;b=2;")) == ((0, 4), "12")
    assert (stored["scan"]("a b=2;"), stored["tokenize"]("a")) == (["x", "y"], [stored["token"]])
    assert stored["rule"].parse("b=2;") == stored["rule_parse"]("b=2;") == stored["rules"]["x"].parse("b=2;") == {"n": 2}
    assert (stored["match"]["n"], stored["match"].start("n"), bool(stored["no_match"])) == (1, 2, False)
    assert stored["by_hand"].match("- ab=12;;").variables == {"k": "ab", "v": "12"}


def test_every_name_that_a_released_module_could_import_is_there():
    names = (HERE / "v0.2" / "names.txt").read_text("utf-8").split()
    assert [name for name in names if not hasattr(linked, name)] == []


def test_a_pickled_hand_built_pattern_loads_in_a_new_process():
    code = "import pickle, sys; print(pickle.load(sys.stdin.buffer).match('x=12;').variables)"
    stored = (HERE / "v0.1" / "by_hand.pickle").read_bytes()
    assert subprocess.run([sys.executable, "-c", code], input=stored, capture_output=True).stdout == b"{'n': '12'}\n"


def test_a_module_that_never_was_is_not_found():
    with pytest.raises(ModuleNotFoundError):
        __import__("beryl_runtime.no_such_module")

"""What a release wrote still runs. Each folder holds a version's linked modules and pickles, with their answers."""

import json
import pickle
import subprocess
import sys
import types
from pathlib import Path

import pytest

HERE = Path(__file__).parent
CASES = [
    pytest.param(folder / name, case, id=f"{folder.name}/{name}")
    for folder in sorted(HERE.glob("v*"))
    for name, case in json.loads((folder / "answers.json").read_text("utf-8")).items()
]


def answers(matcher, case):
    return [
        [
            matcher.match(text).to_dict(),
            [list(found.span) for found in matcher.finditer(text)],
            matcher.scan(text),
            [[token.rule, token.text] for token in matcher.tokenize(text)] if case["tokenizes"] else None,
        ]
        for text in case["subjects"]
    ]


@pytest.mark.parametrize(("path", "case"), CASES)
def test_a_stored_matcher_answers_as_it_did(path, case):
    if path.suffix == ".pickle":
        matcher = pickle.loads(path.read_bytes())
    else:
        matcher = types.ModuleType("stored")
        exec(path.read_text("utf-8"), vars(matcher))
    assert answers(matcher, case) == case["answers"]


def test_a_pickled_hand_built_pattern_loads_in_a_new_process():
    code = "import pickle, sys; print(pickle.load(sys.stdin.buffer).match('x=12;').variables)"
    stored = (HERE / "v0.1" / "by_hand.pickle").read_bytes()
    assert subprocess.run([sys.executable, "-c", code], input=stored, capture_output=True).stdout == b"{'n': '12'}\n"


def test_a_module_that_never_was_is_not_found():
    with pytest.raises(ModuleNotFoundError):
        __import__("beryl_runtime.no_such_module")

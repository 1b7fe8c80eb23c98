"""Backtracking takes back what scripts did, and values keep their meaning while storage is shared."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from beryl_runtime.script.boundary import commit_pushes, exported_variables
from support.script_harness import compiled, new_store

LONG = "s" * 300
START = f"a = [0]; b = a; m = [p: 0, q: 0]; s = '{LONG}'; t = s"
# Each script stands with Python that does the same to plain values.
CHANGES = {
    "a += [n]": "a = a + [n]",
    "b = a + [n, n]": "b = a + [n, n]",
    "a = b + []": "a = b + []",
    "b = a": "b = a",
    "a[0] = n": "a[0] = n",
    "b[length(b) - 1] = n": "b[-1] = n",
    "a[length(a)] = n": "a.append(n)",
    "if length(b) > 1 then map_key_delete(b, 0)": "del b[: len(b) > 1]",
    "array_fill(a, n)": "a[:] = [n] * len(a)",
    "array_resize(b, 2)": "b[:] = [*b, None][:2]",
    "map_clear(m)": "m.clear()",
    "m.p = n": "m['p'] = n",
    "m.r = b[0]": "m['r'] = b[0]",
    "map_key_delete(m, 'p')": "m.pop('p', 0)",
    "map_key_delete(m, 'r')": "m.pop('r', 0)",
    "s += string(n)": "s += str(n)",
    "t = s + 'z'": "t = s + 'z'",
    "s = t": "s = t",
}


def state(variables):
    return repr([variables[name] for name in "abmst"])


def expected_state(runs):
    variables = {"m": {"p": 0, "q": 0}, "s": LONG, "t": LONG}
    variables["a"] = variables["b"] = [0]
    for variables["n"], changes in runs:
        exec("\n".join(CHANGES[change] for change in changes), variables)
    return state(variables)


@settings(max_examples=80, deadline=None)
@given(st.lists(st.none() | st.lists(st.sampled_from(list(CHANGES)), min_size=1, max_size=5), min_size=4, max_size=14))
def test_any_changes_and_undoings_agree_with_plain_values(actions):
    store = new_store()
    compiled(START)[0](store)
    marks, runs = [], []
    for number, changes in enumerate(actions, 1):
        if changes is not None:
            marks.append(len(store.trail))
            runs.append((number, changes))
            compiled(f"n = {number}; " + "; ".join(changes))[0](store)
        elif marks:
            store.undo(marks.pop())
            runs.pop()
        assert state(exported_variables(store)) == expected_state(runs)


def test_output_pushes_and_an_array_turned_map_are_undone():
    host = {}
    store = new_store(namespaces={"ns": host})
    first, second = compiled(
        "a = []; x = 1; write(x); push x ns", "a.k = 1; x = 2; y = 3; write(x); push x ns; push y ns"
    )
    first(store)
    mark = len(store.trail)
    second(store)
    store.undo(mark)
    commit_pushes(store)
    assert (exported_variables(store), store.output, host) == ({"a": [], "x": 1}, ["1"], {"x": 1})


@pytest.mark.parametrize(
    "text",
    [
        "#a := #a + [1]",
        "a += [1]; a[0] += 1",
        "a[length(a)] = 1",
        "m.list += [1]",
        "m[length(m)] = 1; map_key_delete(m, 'gone')",
        "s += 'word '; c = s[length(s) - 1]",
        "s = '${s}word '",
    ],
)
def test_collecting_takes_constant_memory_for_each_item(text):
    prepare, collect = compiled("a = []; m = [list: []]; s = ''", text)
    store = new_store()
    prepare(store)
    for _ in range(3000):
        mark = len(store.trail)
        collect(store)
        store.undo(mark)
        collect(store)
    assert len(store.trail) < 3000 * 10
    assert store.script_run.meter.used < 3000 * 500

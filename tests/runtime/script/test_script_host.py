"""Host variables, functions and namespaces."""

import pickle
import re

import pytest

from beryl_runtime.errors import MatchError
from beryl_runtime.script.boundary import commit_pushes, exported_variables
from support.script_harness import compiled, new_store, run, value_of


def test_scripts_change_only_their_own_copy():
    host = {"table": {"list": [1]}, "pair": (1, 2)}
    store = new_store(variables=host)
    compiled("table.list[0] = 2; pair += [3]")[0](store)
    assert exported_variables(store) == {"table": {"list": [2]}, "pair": [1, 2, 3]}
    store.undo(0)
    assert exported_variables(store)["table"] == {"list": [1]}
    assert host == {"table": {"list": [1]}, "pair": (1, 2)}


def test_later_changes_by_the_host_are_not_seen():
    items = [1]
    store = new_store(variables={"table": {"items": items}})
    items.append(2)
    exported_variables(store)["table"]["items"].append(3)
    assert exported_variables(store) == {"table": {"items": [1]}}


def test_a_host_value_that_holds_itself_is_refused():
    items = []
    items.append(items)
    with pytest.raises(MatchError, match="#items holds itself"):
        new_store(variables={"items": items})


def test_a_foreign_object_is_refused_when_read():
    with pytest.raises(MatchError, match="#thing holds a Python set"):
        run("x = thing", variables={"thing": [set()]})


def test_a_variable_hides_a_built_in_only_as_a_value():
    assert value_of("[number, number('1')]", variables={"number": "n"}) == ["n", 1]


def test_host_functions_get_and_give_plain_copies():
    def grow(items, text):
        items.append(text)
        return {"items": items}

    variables = run("a = [1]; f = grow; x = f(a, s + s).items", functions={"grow": grow}, variables={"s": "z" * 200})
    assert (variables["a"], variables["x"], variables["f"]) == ([1], [1, "z" * 400], grow)


def test_an_error_in_a_host_function_is_chained_and_can_be_caught():
    with pytest.raises(MatchError, match="parse raised ValueError") as raised:
        run("parse('x')", functions={"parse": int})
    assert isinstance(raised.value.__cause__, ValueError)
    assert run("try { parse('x') } catch { x = 1 }", functions={"parse": int}) == {"x": 1}


def test_exported_functions_are_callable_at_any_depth():
    variables = run("f = fn() = 1; m = [k: [abs]]")
    assert callable(variables["f"])
    assert callable(variables["m"]["k"][0])


def test_push_takes_a_snapshot_that_pull_sees_before_the_host_does():
    host = {"old": [1]}
    store = new_store(namespaces={"ns": host})
    compiled("a = pull ns old; a[0] = 2; push #a ns; a[0] = 3; k = 'a'; b = pull ns #k; b[0] += 2; c = pull ns a")[0](
        store
    )
    assert exported_variables(store) == {"a": [3], "k": "a", "b": [4], "c": [2]}
    assert host == {"old": [1]}
    commit_pushes(store)
    assert host == {"old": [1], "a": [2]}


@pytest.mark.parametrize(
    ("text", "words"),
    [("x = pull ns y", "ns has no variable y"), ("x = 1; push x other", "no namespace other"), ("push x ns", "#x")],
)
def test_missing_names(text, words):
    with pytest.raises(MatchError, match=words):
        run(text, namespaces={"ns": {}})


def test_an_uncaught_throw_can_cross_processes():
    with pytest.raises(MatchError) as raised:
        run("\nthrow [code: 1]")
    assert str(pickle.loads(pickle.dumps(raised.value))) == 'line 2: the script threw: {"code": 1}'


def test_the_hosts_function_comes_before_a_newer_built_in():
    assert value_of("[pow(2, 3, 5), abs(-1)]", functions={"pow": pow, "abs": str}) == [3, 1]


def test_subclasses_count_as_their_kind():
    class Text(str):
        pass

    variables = {"flag": re.IGNORECASE, "text": Text("7"), "items": (1, 2)}
    assert value_of("flag + 1 + number(text) + length(items)", variables=variables) == 12

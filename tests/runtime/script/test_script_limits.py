"""Large scripts work, and endless ones end in an error that names the limit."""

import pytest

from beryl_runtime.errors import LimitError
from beryl_runtime.script import run as script_run
from beryl_transpile.diagnostics import CompileError
from support.script_harness import compiled, emitted, new_store, run, value_of


def nested(opener, core, closer, levels):
    return opener * levels + core + closer * levels


BLOCKS = [
    ("{ ", " }"),
    ("if true { ", " }"),
    ("if true then ", ""),
    ("if true then ", " end if"),
    ("if false { } else { ", " }"),
    ("for i = 1 to 1 { ", " }"),
    ("for i : 1 to 1 do ", " end for"),
    ("for v in [1] ", ""),
    ("while true { ", " break }"),
    ("do { ", " } while false"),
    ("try { ", " } catch { }"),
    ("try { throw 1 } catch (e) { ", " }"),
    ("switch 1 { case 1: ", " }"),
]


@pytest.mark.parametrize(("opener", "closer"), BLOCKS)
def test_deep_statements(opener, closer):
    assert run(f"fn f(n) {{ {nested(opener, 'return n + 1;', closer, 101)} }} x = f(1)") == {"x": 2}
    assert run(nested(opener, "reject;", closer, 101)) is None
    with pytest.raises(CompileError, match="nesting limit"):
        emitted(nested(opener, "x = 1;", closer, 300))


def test_jumps_leave_deep_blocks():
    jumps = nested("if true { ", "if i = 2 continue; if i = 4 break; x += [i]; if i = 9 return", " }", 40)
    assert run(f"x = []; for i = 1 to 9 {{ {jumps} }} for i in [9] {{ {jumps} }} x = 0")["x"] == [1, 3, 9]


@pytest.mark.parametrize(
    ("opener", "closer", "expected"),
    [
        ("(", ")", 1),
        ("(1 + ", ")", 241),
        ("abs(", ")", 1),
        ("[", "][0]", 1),
        ("[k: ", "].k", 1),
        ("- ", "", 1),
        ("1 ^ ", "", 1),
        ("true ? ", " : 0", 1),
        ("(fn() = ", ")()", 1),
    ],
)
def test_deep_expressions(opener, closer, expected):
    assert value_of(nested(opener, "1", closer, 120 if "fn" in opener else 240)) == expected
    with pytest.raises(CompileError, match="nesting limit"):
        emitted("x = " + nested(opener, "1", closer, 1100))


def test_long_sequences():
    count = 1050
    assert value_of(" + ".join(["1"] * count)) == count
    assert value_of(" and ".join(["1 < 2"] * count)) is True
    assert value_of("".join(f"n = {n} ? {-n} : " for n in range(count)) + "0", variables={"n": 1040}) == -1040
    assert run("n = 1040; " + " else ".join(f"if n = {n} {{ x = {-n} }}" for n in range(count)))["x"] == -1040
    assert run("switch 1040 {" + "".join(f"case {n}: x = {-n}; break;" for n in range(count)) + "}")["x"] == -1040


def test_deep_recursion():
    assert run("fn depth(n) = n = 0 ? 0 : 1 + depth(n - 1); x = depth(400)")["x"] == 400
    assert run("f = fn(n) { switch n { case 0: return 0 } return 1 + f(n - 1) }; x = f(200)")["x"] == 200


SHARED = "a = [1]; for i = 1 to 60 { a = [a, a] }"
LARGE = "s = 'x'; for i = 1 to 20 { s += s }"


@pytest.fixture
def lower_limits(monkeypatch):
    monkeypatch.setattr(script_run, "MAX_SCRIPT_STEPS", 100_000)
    monkeypatch.setattr(script_run, "MAX_SCRIPT_BYTES", 100 * 2**20)


@pytest.mark.parametrize(
    ("text", "limit"),
    [
        ("while true { }", "step limit"),
        ("do { continue } while true", "step limit"),
        ("for i = 1 to 10 ^ 30 { }", "step limit"),
        ("fn f(n) = n = 0 ? 0 : f(n - 1) + f(n - 1); f(80)", "step limit"),
        ("fn f() = f(); f()", "call depth limit"),
        ("f = fn() = [g: f].g(); f()", "call depth limit"),
        ("fn f() { try { f() } catch { f() } } f()", "call depth limit"),
        ("s = 'x'; while true { s += s }", "string length limit"),
        (f"{LARGE} s = string_replace(s, 'x', s)", "string length limit"),
        (f"{LARGE} while true {{ write(s) }}", "output limit"),
        (f"{LARGE} a = []; while true {{ a += ['y' + s] }}", "memory limit"),
        (f"{LARGE} fn f() = ('y' + s) + f(); f()", "memory limit"),
        ("a = [1]; while true { a += a }", "items in an array"),
        ("a = range(1e12)", "items in an array"),
        ("a = []; a[10 ^ 12] = 1", "items in an array"),
        ("a = range(2 ^ 9000, 2 ^ 9000 + 10 ^ 6)", "memory limit"),
        ("x = 1 << 10 ^ 9", "integer size limit"),
        ("fn f() { x = 2; while true { x = x * x + 1 } } f()", "integer size limit"),
        ("fn f() { x = 2; y = 1; while true { x += y; y += x } } f()", "integer size limit"),
        ("fn f() { x = 2.5; while x > 0 { x *= x } } f()", "float size limit"),
        ("x = 2 ^ 2000 * 0.5", "float size limit"),
        ("array_resize([], 10 ^ 12)", "items in an array"),
        ("x = 9 ^ 9 ^ 9", "integer size limit"),
        ("x = 2; while true { x *= x }", "integer size limit"),
        (f"{LARGE} x = number(string_replace(s, 'x', '1'))", "integer size limit"),
        ("x = 2.5; while true { x *= x }", "float size limit"),
        ("a = []; a[0] = a; x = string(a)", "nesting limit"),
        ("a = []; for i = 1 to 5000 { a = [a] } x = json_stringify(a)", "nesting limit"),
        ("s = '['; for i = 1 to 14 { s += s } x = json_parse(s)", "nesting limit"),
        ("s = '['; for i = 1 to 8 { s += s } x = json_parse(s)", "nesting limit"),
        (f"{SHARED} x = string(a)", "size limit"),
    ],
)
def test_a_limit_cannot_be_caught(text, limit, lower_limits):
    with pytest.raises(LimitError, match=limit) as raised:
        compiled(f"\ntry {{ {text} }} catch {{ }}")[0](new_store())
    assert raised.value.line == 2


@pytest.mark.parametrize("text", [SHARED, "a = []; a.me = a"])
def test_a_value_that_cannot_be_written_out_is_not_exported(text):
    with pytest.raises(LimitError, match="#a"):
        run(text)


def test_shared_and_cyclic_values_can_be_compared():
    assert run(f"{SHARED} b = a; {SHARED} x = a == b; a = []; a[0] = a; b = [a]; y = a == b; a = 0; b = 0")["x"]


def test_the_time_limit_reaches_into_loops():
    with pytest.raises(LimitError, match="timeout"):
        run("while true { }", timeout=0)


def test_values_kept_only_by_the_trail_count_as_memory(lower_limits):
    prepare, replace = compiled(LARGE, "t = 'y' + s")
    store = new_store()
    prepare(store)
    with pytest.raises(LimitError, match="memory limit"):
        for _ in range(200):
            replace(store)


def test_values_no_longer_kept_do_not(lower_limits):
    prepare, replace = compiled(f"{LARGE} for i = 1 to 200 {{ t = 'y' + s }} a = []", "t = 'y' + s; a += [t]")
    store = new_store()
    prepare(store)
    mark = len(store.trail)
    for _ in range(200):
        assert replace(store)
        store.undo(mark)

"""What scripts compute."""

import pytest

from beryl_runtime.errors import LimitError, MatchError
from support.script_harness import compiled, new_store, run, value_of

VALUES = [
    ("1 + 2 * 3", 7),
    ("(1 + 2) * 3", 9),
    ("10 - 3 - 2", 5),
    ("2 ^ 3 ^ 2", 512),
    ("-2 ^ 2", -4),
    ("2 ^ -1", 0.5),
    ("2 * -3 + 1", -5),
    ("- - 4", 4),
    ("9 / 2", 4.5),
    ("[9 div 2, -9 div 2, 9.5 div 2]", [4, -4, 4]),
    ("[9 % 4, -9 % 4, 9 % -4, 9.5 %4]", [1, -1, 1, 1.5]),
    ("[0x1F, 1.5e2, 007]", [31, 150.0, 7]),
    ("[True, FALSE, NULL, null]", [True, False, None, None]),
    ("[1 = 1, 1 == 1.0, 1 != 2, 1 <> 1, 1 == '1', true == 1, null == false]", [True] * 3 + [False] * 4),
    ("[1 < 2, 2 <= 2, 'b' > 'a', 1 >= 2, 1 < 2 == true]", [True, True, True, False, True]),
    ("true or false and false", True),
    ("(true | false) & false", False),
    ("not 1 = 2 && !false", True),
    ("true == !false", True),
    ("!(1 != 1) || 1 / 0 > 0", True),
    ("false and unset", False),
    ("1 > 2 ? 'a' : 2 > 3 ? 'b' : 'c'", "c"),
    ("true ? false ? 1 : 2 : 3", 2),
    ("[true ? 1 : 2]", [1]),
    ("[1, [2]] + [3,]", [1, [2], 3]),
    ("[a: 1, 'b c': 2, 3: 4] + [a: 5]", {"a": 5, "b c": 2, 3: 4}),
    ("[] + [if: 1]", {"if": 1}),
    ("[:]", {}),
    ("[[a: [1, 2]] == [a: [1, 2]], [a: 1, b: 2] == [b: 2, a: 1], [1] == [true]]", [True, True, False]),
    ("[[a: 1].a, [a: 1]['b'], [].c, [5, 6][4 / 4], 'xyz'[2]]", [1, None, None, 6, "z"]),
    (r"""'a\tb\n\'\\\x{1F600}\u00e9' + "it's" """, "a\tb\n'\\😀éit's"),
    (r"'${1 + 1} ${[true]} \${x} $5 ${'", "2 [true] ${x} $5 ${"),
    ("'// not /* a comment'", "// not /* a comment"),
    ("(fn(a, b) = a - b)(5, 3)", 2),
    ("[length('añb'), length([1]), length([a: 1, b: 2])]", [3, 1, 2]),
    ("[toLower('ÀB'), toUpper('àb'), string_lowercase('A'), string_uppercase('a')]", ["àb", "ÀB", "a", "A"]),
    ("[string(12), string(1.5), string(6 / 2), string(true), string(null)]", ["12", "1.5", "3", "true", "null"]),
    ("string([1, 'a', [k: null]])", '[1, "a", {"k": null}]'),
    ("[number('042'), number(' -7 '), number('1.50'), number('1e2'), number('٤٢')]", [42, -7, 1.5, 100.0, 42]),
    ("[typeof(1), typeof(1.5), typeof(''), typeof(true)]", ["number", "number", "string", "boolean"]),
    ("[typeof(null), typeof([]), typeof([a: 1]), typeof(abs)]", ["null", "array", "map", "function"]),
    ("[chr(955), ord('λ'), abs(-3), sign(-0.5), sqrt(2.25)]", ["λ", 955, 3, -1, 1.5]),
    ("[round(2.5), round(2.6), round(2.346, 2), floor(-1.5), ceil(1.2)]", [2, 3, 2.35, -2, 2]),
    ("[trunc(-1.5), frac(-1.25), min(3, 1, 2), max([3, 9.5])]", [-1, -0.25, 1, 9.5]),
    ("[range(1, 3), range(5, 1, -2), range(3), range(2, 1)]", [[1, 2, 3], [5, 3, 1], [0, 1, 2], []]),
    ("length(range(0, 0.3, 0.1))", 4),
    ("[string_find('abcb', 'b'), string_find('a', 'z')]", [1, -1]),
    ("[string_split('a,,b', ','), string_split('ab', '')]", [["a", "", "b"], ["a", "b"]]),
    ("[string_replace('aba', 'a', 'xy'), string_insert('ad', 'bc', 1)]", ["xybxy", "abcd"]),
    ("[string_delete('abcd', 1, 2), substring('abcd', 1, 2), substring('abcd', 3)]", ["ad", "bc", "d"]),
    ("[string_trim(' a '), string_trim_left(' a '), string_trim_right(' a ')]", ["a", "a ", " a"]),
    ("map_keys_get([b: 1, a: 2])", ["b", "a"]),
    ("[map_key_delete([a: 1, b: 2], 'a'), map_key_delete([7, 8, 9], 1)]", [{"b": 2}, [7, 9]]),
    ("""json_parse('{"a": [1, 2.5, null]}')""", {"a": [1, 2.5, None]}),
    ("[12 & 10, 12 | 10, 12 ~ 10, ~5, 1 << 4, -9 >> 1, 8 / 2 << 1, 0 << 10 ^ 9]", [8, 14, 6, -6, 16, -5, 8, 0]),
    ("[1 | 6 & 4 ~ 1 << 1 + 1, 1 << 2 < 5, (5 & 4) == 4, true ~ true]", [1, True, True, False]),
    ("[[6][0] & [3][0], [false][0] & unset, [true][0] | unset, [true][0] & [false][0]]", [2, False, True, False]),
    ("[sin(0), cos(PI), round(tan(PI / 4), 6), round(cot(PI / 4), 6)]", [0.0, -1.0, 1.0, 1.0]),
    ("[log(1), round(log(100), 3), entropy(''), entropy('aa'), entropy('abcd')]", [0.0, 4.605, 0.0, 0.0, 2.0]),
    ("[luhn('4000 1234-5678 9017'), luhn(59), luhn('58'), luhn(''), luhn('5x9')]", [True, True, False, False, False]),
    ("[mod97('gb82 WEST 1234 5698 7654 32'), mod97('GB83WEST12345698765432'), mod97('1')]", [True, False, False]),
    ("[pow(2, 10), pow(4, 0.5), lerp(10, 20, 0.25)]", [1024, 2.0, 12.5]),
    ("[base64_encode('é?>'), base64_decode('w6k/Pg=='), base64_decode('w6k_\\nPg')]", ["w6k/Pg==", "é?>", "é?>"]),
    ("[string_replace_ignorecase('İaBAbc', 'ab', '-'), string_compare('a', 'b')]", ["İ--c", -1]),
    ("[array_resize([1, 2], 1), array_resize([1], 3), array_fill([1, 2], 0)]", [[1], [1, None, None], [0, 0]]),
    ("[map_create(), array_to_map([7]), map_clear([a: 1]), array_clear([1])]", [[], {0: 7}, {}, []]),
    ("array_delete([7, 8], 0)", [8]),
    ("json_stringify([a: [1, 'é', true]])", '{"a":[1,"é",true]}'),
]


@pytest.mark.parametrize(("expression", "expected"), VALUES)
def test_value(expression, expected):
    assert repr(value_of(expression)) == repr(expected)


PROGRAMS = [
    ("{ a := 1; b = 2 c : 3; x = a + #b + %c + @a + $b + _c }", 12),
    ("#_x := 1; #if := 2; end = 3; step = 4; x = #_x + #if + end + step", 10),
    ("x = 1\n%x := 5", 5),
    ("संख्या = 2; x\u00a0= #संख्या", 2),
    ("x = 0; if x = 1 { } else if x = 0 { } else if x = 0 { x = 1 } else { x = 2 }", 0),
    ("x = 7; x += 3; x -= 1; x *= 4; x %= 10; x ^= 2; x /= 8", 4.5),
    ("x = 1 // x = 2\n/* x = 3\n*/ x += 1", 2),
    ("if 1 > 2 then x = 1; else if 2 > 3 then x = 2; else x = 3;", 3),
    ("x = 0; if false then x += 1; x += 2;", 2),
    ("x = 0; if false then x += 1; x += 2; end if; x += 4", 4),
    ("if false then x = 1; x = 2; else if true then x = 3; x += 1; else x = 5; end if", 4),
    ("x = 0\nif false then\n  if true then x = 1;\n  x = 2\nend if", 0),
    ("x = 0\nif false then\n  if true then x = 1;\nelse\n  x = 2\nend if", 2),
    ("x = 0\nif true then\n  if false then\n    x = 1\n    x = 2\n  end if\n  x += 5\nend if", 5),
    ("x = 0; if true if false x = 1 else x = 2", 2),
    ("if (1 < 2) & (2 < 3) { x = 'yes' } else { x = 'no' }", "yes"),
    ("x = []; for i : 1 to 3 do x += [i]; end for", [1, 2, 3]),
    ("x = []; for i = 5 downto 0 step 2 { x += [i] }", [5, 3, 1]),
    ("x = []; for i := 0 to 1 step 0.5 x += [i]", [0.0, 0.5, 1.0]),
    ("x = []; for i = 1 to 9 { if i = 2 continue\n if i = 4 break\n x += [i] }", [1, 3]),
    ("x = ''; for c, i in 'ab' do { x += '${i}${c}' }", "0a1b"),
    ("x = ''; for v, k in [p: 1, q: 2] { x += '${k}${v}' }", "p1q2"),
    ("x = [1, 2]; for v in x { x += [v] }", [1, 2, 1, 2]),
    ("x = 0; while x < 5 do x += 2 end while", 6),
    ("x = 9; do { x += 1 } while x < 5", 10),
    ("x = 0; do { x += 1; continue } while x < 3", 3),
    ("x = ''; switch 2 { case 1: x += 'a' case 2: x += 'b' case 3: x += 'c'; break; default: x += 'd' }", "bc"),
    ("x = ''; switch 'z' { default: x += 'd' case 'a': x += 'a' }", "da"),
    ("switch true { case 1 < 2: x = 1; break case 1 / 0 > 1: x = 2 }", 1),
    ("x = []; for i in [1, 2, 3] { switch i { case 1: continue; case 2: break } x += [i] }", [2, 3]),
    ("fn f(n) { switch n { case 1: for i in [7] { return i } } return 0 } x = [f(1), f(2)]", [7, 0]),
    ("try { throw [code: 4] } catch (e) { x = e.code }", 4),
    ("try { y = 1 / 0 } catch e { x = string_find(e, 'division by zero') }", 0),
    ("fn f() { throw 1 } try { try { f() } catch (e) { throw e + 1 } } catch (e) { x = e }", 2),
    ("try { assert(1 > 2, 'no') x = 1 } catch { x = 2 }", 2),
    ("assert (1 < 2) and (2 < 3), 'm'; assert true; assert(true) x = 1", 1),
    ("x = 1; return; x = 2", 1),
    ("x = twice(4) function twice(n) return n * 2; end function", 8),
    ("function f(#n) { #n += 1; return #n } x = f(1)", 2),
    ("fn f() { result = 1; return\n result = 2 } fn g() { } x = [f(), g()]", [1, None]),
    ("x = 1; fn f() { x += 1; result = x } y = f(); x = [x, y]", [1, 2]),
    ("x = 1; fn f(x) { #x += x } f(5)", 6),
    ("x = 'ab'; fn f() { x[0] = 'z' } f()", "ab"),
    ("fn fib(n) = n < 2 ? n : fib(n - 1) + fib(n - 2) x = fib(10)", 55),
    ("fn outer() { fn inner() = 3 } x = inner()", 3),
    ("fn adder(n) = fn(m) = m + n; add2 = adder(2); x = add2(3)", 5),
    ("fn apply(f, v) = f(v); fn f(v) = 0; x = [apply(abs, -2), apply(f, 1), f == f]", [2, 0, True]),
    ("fn f(s) { length = length(s); result = length } x = f('abc')", 3),
    ("fn abs(n) = 'mine'; max = 2; x = [abs(1), max(max, 1)]", ["mine", 2]),
    ("o = [n: 1, up: fn() { self.n += 1 }]; o.up(); x = o.n", 2),
    ("x = []; y = x; y.k = 1; y['j'] = [0]; y.j[0] += 5", {"k": 1, "j": [5]}),
    ("x = [1]; x[3] = 2", [1, None, None, 2]),
    ("x = [s: 'abc']; y = x.s; x.s[1] = 'X'; x.y = y", {"s": "aXc", "y": "abc"}),
    ("a = [1]; b = a; a += [2]; c = b + [3]; a[0] = 9; x = [a, b, c]", [[9, 2], [1], [1, 3]]),
    ("const a = 1, b = [2]; var c; b[0] = 3; x = [a, b, c]", [1, [3], None]),
    ("x = 1; fn f() { local x = x + 1; local const y = 2; return x * y } x = [f(), x]", [4, 1]),
    ("local = 1; const = 2\nvar = 3\nPI = 4; x = local + const + var + PI", 10),
    ("pow = fn(a) = -a; fn sin() = 1; x = [pow(2), sin()]", [-2, 1]),
    ("a = [k: 1]; b = map_clone(a); b.k = 2; x = [a, b]", [{"k": 1}, {"k": 2}]),
    ("x = 5; fn f(c) { if c { x = 1 } return x } x = [f(true), f(false)]", [1, 5]),
    ("fn f() { n = 1; g = fn() = n; n = 2; return g() } x = f()", 2),
    ("fn put(a) { a[0] = 2 } x = [1]; put(x)", [2]),
]


@pytest.mark.parametrize(("text", "expected"), PROGRAMS)
def test_statements(text, expected):
    assert repr(run(text)["x"]) == repr(expected)


def test_a_function_is_visible_to_every_script_and_its_locals_to_none():
    assert run("a = half(8)", "fn half(n) { h = n div 2; result = h }") == {"a": 4}


@pytest.mark.parametrize(
    "text", ["reject", "fn f() { reject } try { f() } catch { }", "switch 1 { case 1: reject }", "while true reject;"]
)
def test_reject(text):
    assert run(text) is None


def test_output():
    store = new_store()
    compiled("write('a', 1); writeln(); writeln([true])")[0](store)
    assert "".join(store.output) == "a1\n[true]\n"


def test_long_strings_behave_like_short_ones():
    variables = run(
        "s = ''; for i = 1 to 200 { s += 'ab' } t = s; s += '\\r\\n'; t += 'z'; m = []; m[t] = 1",
        "x = [length(s), s[400], substring(s, 255, 4), t[400], s == t, s + '' == s, typeof(s), m[t], s < t]",
    )
    assert variables["x"] == [402, "\r", "baba", "z", False, True, "string", 1, True]
    assert (variables["s"], variables["m"]) == ("ab" * 200 + "\r\n", {"ab" * 200 + "z": 1})


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("x = missing", "#missing is not set"),
        ("n = 1; x = 'a' + #n", "a string and a number, in `x = 'a' + #n`"),
        ("x = true + 1", "a boolean and a number"),
        ("x = 'a' * 2", "`*` cannot combine"),
        ("x = [1] + [a: 1]", "an array and a map"),
        ("x = 1 < 'a'", "in order"),
        ("if 1 { }", "true or false"),
        ("x = true and 1", "true or false"),
        ("x = -'a'", "a number"),
        ("x = 1 % 0", "division by zero"),
        ("x = (-8) ^ 0.5", "no result"),
        ("x = [1][1]", "index 1 is outside an array of length 1"),
        ("x = 'a'[-1]", "outside a string"),
        ("x = [1][0.5]", "whole number"),
        ("x = [1]; x[-1] = 0", "before the start"),
        ("x = [a: 1][true]", "as the key"),
        ("x = 'a'.upper", "a string has no members"),
        ("x = abs.__globals__", "a function has no members"),
        ("x = int('1')", "`number`"),
        ("x = 1.5 & 1", "whole number"),
        ("x = 1 << -1", "negative"),
        ("x = cot(0)", "division by zero"),
        ("x = base64_decode('a')", "not base64"),
        ("x = base64_decode('/w==')", "not UTF-8"),
        ("array_fill([k: 1], 0)", "expected an array"),
        ("x = eval('1')", "no function eval"),
        ("x = '${__import__(\"os\")}'", "no function __import__"),
        ("f = 1; f()", "#f is a number, not a function"),
        ("f = fn(a) = a; f()", "takes 1 argument, not 0"),
        ("x = number('1_0')", "not a number"),
        ("x = number('nan')", "not a number"),
        ("x = number(true)", "a string"),
        ("x = json_parse('[NaN]')", "not JSON"),
        ("x = json_stringify([abs])", "cannot be written"),
        ("x = chr(55296)", "no character"),
        ("x = sqrt(-1)", "no square root"),
        ("for i = 1 to 2 step 0 { }", "cannot be 0"),
        ("for v in 5 { }", "an array, a map or a string"),
        ("throw 'up'", "threw: up"),
        ("assert 1 > 2, 'why'", "assertion failed: why"),
    ],
)
def test_run_time_error(text, words):
    with pytest.raises(MatchError) as raised:
        run("\n\n" + text)
    assert words in str(raised.value)
    assert raised.value.line == 3
    assert not isinstance(raised.value, LimitError)


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("fn f() {\n result = 1 }\nx = f() + 'a'", 3),
        ("fn f() {\n result = y }\nx = f()", 2),
        ("if false { }\nelse if y { }", 2),
        ("i = 0\nwhile i < 1 {\n i = 'a' }", 2),
    ],
)
def test_an_error_gives_the_line_of_its_statement(text, line):
    with pytest.raises(MatchError) as raised:
        run(text)
    assert raised.value.line == line


def test_names_that_python_treats_specially_are_plain():
    text = "fn ﬁ() = 1; fn fi() = 2; fn lambda(run, local, None) = run + local + None;"
    text += "store = [ﬁ(), fi(), lambda(1, 2, 3)]"
    assert run(text, 'ª = 1; a = 2; __debug__ = \'"""\n#\\\\\'') == {
        "store": [1, 2, 6],
        "ª": 1,
        "a": 2,
        "__debug__": '"""\n#\\',
    }

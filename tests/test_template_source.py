import pytest

import beryl_transpile as beryl
from support.grepping import grep, save

LINE = 'Failed password for ann from 192.0.2.7 port 22 "ssh" ;; ||'


@pytest.mark.parametrize("backend", ["auto", "combinators"])
def test_a_template_is_a_program(backend):
    found = beryl.template('for {user} from {ip:ipv4} port {port:int} "{how}" ;; ||', backend=backend).match(LINE)
    assert found.variables == {"user": "ann", "ip": "192.0.2.7", "port": 22, "how": "ssh"}


@pytest.mark.parametrize(
    ("text", "place", "marked"), [('"a" "" {n:nit}', (1, 11), "nit"), ('"\n{a} {a}', (2, 6), "a"), ("", (1, 1), "")]
)
def test_an_error_points_into_the_template_as_typed(text, place, marked):
    with pytest.raises(beryl.CompileError) as raised:
        beryl.template(text)
    (error,) = raised.value.diagnostics
    assert (error.file, (error.line, error.column), error.span.text) == ("<template>", place, marked)
    assert "ET :" not in str(error)


def test_the_command_gives_columns_in_the_order_of_the_template():
    ran = grep("--csv", "-it", "failed password for {user} from {ip:ipv4} port {port:int}", stdin=LINE.encode())
    assert ran == (0, "file,line,user,ip,port\n(standard input),1,ann,192.0.2.7,22\n", "")
    assert grep("--records", "-t", "port {port:int}", stdin=LINE.encode()).records == [{"port": 22}]
    assert "<template>:1:4: error" in grep("-t", "{n:nit}").err
    assert "-e cannot be combined with" in grep("-t", "a", "-e", "EX : a ;;").err


def test_load_takes_a_back_end(tmp_path):
    path = save(tmp_path / "p.beryl", "EX : a ;;")
    assert beryl.load(path, backend="combinators").match("ba").span == (1, 2)
    with pytest.raises(ValueError, match="backend must be"):
        beryl.load(path, backend="other")


@pytest.mark.parametrize(
    ("text", "help"),
    [
        ("%{IP:client}", "`{client:ip}`"),
        ("%{NOTSPACE:user}", "`{user}`"),
        ("{ID:INT}", "`int`"),
        (r"{n:\d+}", "DEFINE"),
    ],
)
def test_a_kind_from_grok_or_a_regex_is_recognised(text, help):
    with pytest.raises(beryl.CompileError) as raised:
        beryl.template(text)
    assert help in raised.value.diagnostics[0].help


def test_a_carriage_return_in_a_template_is_matched():
    assert beryl.template("Host: {host}\r\n").findall("Host: a\nHost: b\r\n") == ["Host: b\r\n"]


@pytest.mark.parametrize("backend", ["auto", "combinators"])
def test_several_templates_are_rules_that_are_tried_in_turn(backend):
    listed = beryl.template(['{ip:ip} GET "{path}"', "{ip:ip} left", "{ip:ip} {other}"], backend=backend)
    assert [listed.match(line).rule for line in ('::1 GET "/"', "::1 left", "::1 came", "nobody")] == [1, 2, 3, None]
    assert listed.parse("::1 left") == {"ip": "::1", "path": None, "other": None}
    named = beryl.template({"left": "{user} left", 7: "{n:int}", "NOT": "x", "RULE": "y"}, backend=backend)
    assert named.scan("ann left at 5 x y") == ["left", 7, "NOT", "RULE"]


def test_an_error_names_the_template_that_has_it():
    with pytest.raises(beryl.CompileError) as raised:
        beryl.template({"a": '"\n"', "b": '"" {n:nit}', "c": ""})
    found = [(error.file, error.line, error.column) for error in raised.value.diagnostics]
    assert found == [("<template b>", 1, 7), ("<template c>", 1, 1)]


@pytest.mark.parametrize("templates", [[], {}, {"a b": "x"}, {"1": "x"}, {-1: "x"}, {None: "x"}, ["x", 1], b"x", None])
def test_what_is_no_templates_is_refused(templates):
    with pytest.raises((TypeError, ValueError), match=r"template|cannot name a rule"):
        beryl.template(templates)

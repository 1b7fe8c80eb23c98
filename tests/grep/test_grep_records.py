"""`--records`, the rules' names and captures, and values that JSON or CSV cannot take as they are."""

import pytest

from support.grepping import ERROR, USER, grep

RULES = """
RULE both = user AND 7;
RULE user { EX : user= ;; & EC {REPEAT 1+;} : !c %name ;; }
RULE 7 { EX : id= ;; & EC {REPEAT 1+;} : !d %id ;; }
HIDDEN RULE hidden { EX : = ;; }
"""
LOG = b"id=4 user=ann\nx=y\nid=56\n"
ALL = "EC : !START ;; & EV {LONGEST;} : * %all"


def test_records_are_the_captures_alone():
    assert grep("-e", USER, "--records", stdin=LOG).out == '{"user": "ann"}\n'
    assert grep("-e", ERROR, "--records", stdin=b"an error").records == [{"text": "error"}]
    either = "( EX : ann %line ;; EX : 56 %id ;; )"
    assert grep("-e", either, "--records", "-nH", stdin=LOG).records == [
        {"%line": "ann", "id": None, "file": "-", "line": 1},
        {"%line": None, "id": "56", "file": "-", "line": 3},
    ]


@pytest.mark.parametrize(
    ("flags", "out"),
    [
        ("-on", "1:id=4\n1:user=ann\n3:id=56\n"),
        ("--replace=<$rule:$name$id> --passthru", "<7:4> <user:ann>\nx=y\n<7:56>\n"),
        ("--replace=${rule} --whole", "7 user\nx=y\n7\n"),
        ("--csv", "file,line,rule,name,id\n-,1,both,,\n-,1,user,ann,\n-,1,7,,4\n-,3,7,,56\n"),
        ("--csv -o", "file,line,rule,name,id\n-,1,7,,4\n-,1,user,ann,\n-,3,7,,56\n"),
        ("--records -om1", '{"rule": 7, "id": "4"}\n{"rule": "user", "name": "ann"}\n'),
        ("--records -x", '{"rule": 7, "id": "56"}\n'),
    ],
)
def test_rules_give_their_names_and_captures(flags, out):
    ran = grep("-e", RULES, *flags.split(), stdin=LOG)
    assert (ran.code, ran.out.replace("(standard input)", "-"), ran.err) == (0, out, "")


def test_rules_in_json():
    first, _ = grep("-e", RULES, "--json", stdin=LOG).records
    assert (first["rule"], first["rules"], first["variables"]) == ("user", ["both", "user", 7], {"name": "ann"})
    each = grep("-e", RULES, "--json", "-o", stdin=LOG).records
    assert [(row["rule"], row["span"], row["variables"]) for row in each[:2]] == [
        (7, [0, 4], {"id": "4"}),
        ("user", [5, 13], {"name": "ann"}),
    ]


def test_the_rule_of_a_match_that_overlaps_another():
    rules = "RULE ab { EX : ab ;; } RULE bb { EX : bb ;; } RULE b { EX : b ;; }"
    assert grep("-e", rules, "-o", "--replace=$rule", stdin=b"abbbb").out == "ab\nbb\nb\n"


@pytest.mark.parametrize("text", ["-", "+", "=", "--", " - ", "-5e3", "+44", "-.5", "-1.5%", "\tat f", "a=b"])
def test_csv_leaves_alone_what_no_spreadsheet_runs(text):
    row = grep("-e", f"{ALL} ;;", "--csv", stdin=text.encode()).out.splitlines()[1]
    assert row.rpartition(",")[2].strip('"') == text


def test_raw_csv():
    assert grep("-e", f"{ALL} ;;", "--csv", "--raw", stdin=b"=1+1").out.endswith(",1,=1+1\n")


@pytest.mark.parametrize(
    ("flag", "shown"), [("--csv", r"a\ud83d"), ("--records", r"a\ud83d"), ("--replace=$v", "a\ufffd")]
)
def test_half_a_surrogate_pair(flag, shown):
    ran = grep("-e", f"{ALL} : || #v := json_parse(%all) ||;;", flag, stdin=b'"a\\ud83d"\n"ok"\n')
    assert (ran.code, shown in ran.out, "ok" in ran.out.encode().decode()) == (0, True, True)


@pytest.mark.parametrize("flags", ["--json", "--records", "--csv", "--json -o"])
def test_a_value_that_cannot_be_written_loses_no_other_row(flags):
    program = "EC : !d %n : || if #n = '0' then { #m := [1: 'a']; #m['1'] := 'b'; } ||;;"
    ran = grep("-e", program, *flags.split(), stdin=b"1\n0 3\n2\n")
    assert (ran.code, len(ran.out.splitlines())) == (2, 2 + (flags in ("--csv", "--json -o")))
    assert ran.err.endswith(':2: two keys of a map would both be "1" in JSON\n')


def test_results_that_are_too_deep():
    program = "DEFINE d { 1 : EX : x ;; & 2 : ER : {{ REPEAT 0 1; }} {{ 1 : EM : d ;; }} ;; } 1 : EM : d ;;"
    ran = grep("-e", program, "--json", stdin=b"x" * 6_000 + b"\nx\n")
    # How deep JSON can go depends on the version of Python and on its stack.
    is_refused = ":1: the match is nested past the limit" in ran.err
    assert (ran.code, ran.out.count("\n")) == ((2, 1) if is_refused else (0, 2))
    assert ran.out.endswith('"line": 2}\n')

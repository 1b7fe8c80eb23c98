"""The host API under the manual's names."""

import pytest

from beryl_transpile.manual import regExHandler, regExNamespace


def test_the_test_string_as_an_argument():
    found = regExHandler("(( 1 : EX : red ;; 2 : EX : green ;; 3 : EX : blue ;; ))").match_againstTestString(
        "blue, red"
    )
    assert found.status is True
    assert found.results == {1: "red", 2: None, 3: "blue"}
    assert (found.matchCount, found.succeededInstructions) == (2, [1, 3])


def test_the_test_string_as_a_field():
    handler = regExHandler("7 : EX : owl : || {} ||;;")
    with pytest.raises(ValueError, match="no test string"):
        handler.match_againstTestString()
    with pytest.raises(ValueError, match="no results yet"):
        handler.get_results(7)
    handler.testString = "barn owl"
    handler.match_againstTestString()
    assert (handler.get_results(7).status, handler.get_results(7).result) == (True, "owl")
    assert not handler.match_againstTestString("")
    assert (handler.get_results(7).status, handler.get_results(7).result) == (False, None)


def test_handlers_share_a_namespace():
    marks = regExNamespace()
    first = regExHandler("1 : EX : = @at : || push #at marks; ||;;", namespaces={"marks": marks})
    second = regExHandler(
        "0 : EY : NULL : || #from := pull marks at; ||;; 1 : EX {OFFSET #from;} : a @found ;;",
        namespaces={"marks": marks},
    )
    first.match_againstTestString("ab=ba")
    assert marks["at"].intValue == 2
    assert second.match_againstTestString("ab=ba").namespace["found"].intValue == 4
    marks["at"] = 0
    assert second.match_againstTestString("ab=ba").namespace["found"].intValue == 0


def test_values_by_kind():
    handler = regExHandler("1 : EX : a %text : || n = 3; half = n / 2; yes = true ||;;")
    namespace = handler.match_againstTestString("a").namespace
    assert namespace["text"].stringValue == "a"
    assert (namespace["half"].realValue, namespace["n"].realValue, namespace["yes"].boolValue) == (1.5, 3.0, True)
    for name in ("text", "half", "yes"):
        with pytest.raises(TypeError, match=name):
            _ = namespace[name].intValue

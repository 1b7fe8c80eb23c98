"""`--html`: one self-contained page, in which a program's text is only ever text."""

import sys
from collections import defaultdict
from html.parser import HTMLParser
from pathlib import Path

import pytest

from support.reviewing import EVERY_CONSTRUCT, command

MARKUP = "</script></style></svg><img src=x onerror=alert(1)>"


class Page(HTMLParser):
    """`text` holds the text within each kind of element, and within each element that has an id."""

    def __init__(self, html):
        super().__init__()
        self.tags, self.attributes, self.open, self.deepest = set(), [], [], 0
        self.text = defaultdict(str)
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes += attributes
        if tag not in ("meta", "br"):
            self.open.append((tag, dict(attributes).get("id")))
            self.deepest = max(self.deepest, len(self.open))

    def handle_endtag(self, tag):
        assert self.open.pop()[0] == tag

    def handle_data(self, data):
        for name in {name for element in self.open for name in element}:
            self.text[name] += data

    def values(self, *names):
        return {value for name, value in self.attributes if name in names}


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def page(source, *arguments, name="p.beryl"):
    Path(name).write_text(source, "utf-8")
    assert command(name, "--html", "page.html", *arguments)[:2] == (0, "")
    return Page(Path("page.html").read_text("utf-8"))


def test_the_page_has_every_view():
    source = "// a comment\n1 : EX : id ;;\n\n& 2 : EC : !d %n ;;\n"
    shown = page(source, "--test", "an id7", "--test", "idx")
    assert [shown.text[f"line-{number}"] for number in range(1, 5)] == source.splitlines()
    assert "digit" in shown.text["svg"]
    assert "id(?<n>[0-9])" in shown.text["pcre"]
    assert "one regex" in shown.text["explanation"]
    assert shown.text["mark"] == "id7"
    assert "instruction 2 (EC, line 4) does not match at position 2" in shown.text["tests"]


def test_every_link_stays_on_the_page_and_leads_somewhere():
    shown = page(EVERY_CONSTRUCT, "--test", "warning")
    assert not shown.tags & {"script", "link", "img", "iframe"}
    assert "url(" not in shown.text["style"]
    assert shown.values("href", "xlink:href", "src") <= {f"#{name}" for name in shown.values("id")}
    assert "no single exact pattern" in shown.text["pcre"]


def test_markup_stays_text():
    source = f'// {MARKUP}\n1 : EX : ~"{MARKUP[:40]}" %x : || write("{MARKUP}") ||;; & 2 : EX : "<img>" ;;'
    shown = page(source, "--test", f'{MARKUP[:40]}"<img>"', name="<img src=x>&amp;.beryl")
    assert not shown.tags & {"script", "img"}
    assert not shown.values("onerror", "src")
    assert shown.text["h1"] == "<img src=x>&amp;.beryl"
    for place in ("svg", "source", "tests", "explanation"):
        assert MARKUP[:40] in shown.text[place]


def test_a_deep_program_stays_within_what_a_browser_nests():
    shown = page("1 : EV {BALANCED;} : * ;; & 2 : EN : {{ TRUE ; " * 100 + "1 : EX : b ;;" + " }} ;;" * 100)
    assert shown.deepest < 100
    assert "detail 20" in shown.text["diagram"]


def test_a_long_word_list_is_cut_short_in_the_diagram_only():
    words = " ".join(f"w{number}" for number in range(1000))
    shown = page(f"1 : ES : ({words}) ;;")
    assert "… 992 more" in shown.text["svg"]
    assert words in shown.text["source"]


@pytest.mark.parametrize("missing", ["railroad", "pygments.token"])
def test_without_the_extra_the_message_names_it(missing, monkeypatch):
    for module in ("page", "diagram"):
        monkeypatch.delitem(sys.modules, f"beryl_transpile.review.{module}", raising=False)
    monkeypatch.setitem(sys.modules, missing, None)
    status, _, err = command("-e", "1 : EX : a ;;", "--html", "page.html")
    assert (status, "beryl-transpile[html]" in err, Path("page.html").exists()) == (2, True, False)

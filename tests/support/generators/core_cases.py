"""Random regexes and subjects in all three widths of `str`, and what the compiled core must agree with on them."""

import os
import random
import re
from contextlib import contextmanager, suppress
from unittest import mock

import pytest

import beryl_transpile as beryl
from beryl_runtime import loading
from beryl_runtime.core import assembly
from support import templates
from support.generators import regexes
from support.regex_engines import imported
from support.regexes import embedded

# What stands for `x` and `;` in a case, which sets the width of its strings.
ALPHABETS = ["x;", "é\xff", "ж;", "Ж\u0100", "\ud800\ud7ff", "x\udfff", "😀ж", "\U0010ffff\ud83d"]
# Steps at the start, steps for each character, and open choices: as shipped, and so few that the core soon gives up.
LIMITS = [assembly._CORE_LIMITS] * 3 + [(0, 0, 9), (40, 1, 50), (10_000, 50, 2)]
_ATOMS = [*"aabbx; ", "ab", "xa", "abab;", ".", "[ab]", "[^a]", "[^;]", "[a-x]", "[x;]", r"\w", r"\s", r"[\s\S]", r"\n"]
_COUNTS = ["*", "+", "?", "{2}", "{1,3}", "{0,2}", "{2,}"]
_TESTS = [r"\b", r"\B", "^", "$", "(?m:^)", "(?m:$)", "(?<=a)", "(?<![x;])", "(?<=ab|;)", "(?<!b.)"]


def writable(pattern):
    """A subject can hold a lone surrogate, but a program cannot."""
    return re.sub("[\ud800-\udfff]", "\ud7ff", pattern)


def the_core():
    if loading.compiled_core() is None:
        assert loading._installed_core() or not os.environ.get("BERYL_REQUIRE_ENGINES"), (
            "the compiled core is not built"
        )
        pytest.skip("the compiled core is not built, or is switched off")
    return loading.compiled_core()


@contextmanager
def without_the_core():
    with mock.patch.object(loading, "_installed_core", lambda: None):
        yield


class RegexMaker:
    """Deeper and shorter than those of `generators.regexes`. With `references` it also reads its groups."""

    def __init__(self, rng, references):
        self.rng, self.references, self.groups = rng, references, 0

    def sequence(self, depth):
        return "".join(self.item(depth) for _ in range(self.rng.choice([0, 1, 1, 2, 2, 3, 5] if depth < 3 else [2, 4])))

    def item(self, depth):
        rng, chance = self.rng, self.rng.random()
        if chance < 0.1:
            return rng.choice(_TESTS)
        if chance < 0.25 and self.references and self.groups:
            number = rng.randint(1, self.groups)
            return rng.choice([rf"\g{{{number}}}", rf"\g{{{number}}}?", f"(?({number})a|[bx])"])
        count = rng.choice(_COUNTS) + rng.choice(["", "", "?", "+"]) if rng.random() < 0.45 else ""
        if chance > 0.6 and depth:
            opening = rng.choice(["(?:", "(?:", "(", "(", "(?P<g{}>", "(?>", "(?=", "(?!", "(?i:"])
            self.groups += opening in ("(", "(?P<g{}>")
            opening = opening.format(self.groups)
            body = "|".join(self.sequence(depth - 1) for _ in range(rng.choice([1, 1, 2, 2, 5])))
            return f"{opening}{body})" + count * (opening[-1] not in "=!")
        return rng.choice(_ATOMS) + count


def random_regex(rng):
    kind = rng.random()
    return regexes.regex(rng) if kind < 0.25 else RegexMaker(rng, kind > 0.75).sequence(rng.choice([1, 2, 3]))


def random_subject(rng):
    if rng.random() < 0.2:
        return regexes.subject(rng, 200)
    pieces = [*"aabbx; \nAX", "ab", "xa", "abab;", "\r\n", "-" * rng.choice([1, 40])]
    return "".join(rng.choices(pieces, k=rng.choice([0, 1, 3, 6, 12, 30])))


def described(found):
    if not found:
        return None
    numbers = range(len(found.groups()) + 1)
    places = [(found.start(name), found.end(name), found.get(name)) for name in (*found.groupdict(), *numbers)]
    return found.rule, found.span, found.text, found.groupdict(), found.groups(), places, found.to_dict()


def answers(matcher, text):
    """What every method that the core has says."""
    names = "".join(f"${name}${{{name}:raw}}" for name in list(matcher.parse(text) or ())[:2])
    return {
        "search": described(matcher.search(text)),
        "match": matcher.match(text).span,
        "finditer": [described(found) for found, _ in zip(matcher.finditer(text), range(8), strict=False)],
        "spans": [found.span for found in matcher.finditer(text)],
        "timed": [found.span for found in matcher.finditer(text, timeout=1e6)],
        "texts": (matcher.findall(text), matcher.count(text), matcher.split(text), matcher.split(text, 1)),
        "sub": (matcher.sub(f"<$0$${names}>", text), matcher.subn("-", text, 2), matcher.sub(repr, text)),
        "records": (matcher.parse(text), list(matcher.records(text.splitlines(keepends=True)))),
    }


def leftmost_spans(compiled, text):
    spans, origin = [], 0
    while origin <= len(text) and (found := compiled.search(text, origin)):
        spans.append(found.span())
        origin = found.end() + (found.end() == found.start())
    return spans


def random_program(rng):
    """Its source, and the regex if it is just one."""
    kind, pattern = rng.random(), random_regex(rng)
    if kind < 0.7:
        return embedded(pattern, "pcre"), pattern
    if kind < 0.8:
        ending = rng.choice(["(?<=a[^;]*)", "(?<!(?:ab|x)+ ?)", r"\p{Lu}", r"\W*"])
        return embedded(rng.choice(["", r"\w*", "b"]) + ending + rng.choice(["", "a+", r"\b"]), "regex"), None
    parts = [("f", None), rng.choice([";", " ", "ab"]), ("g", rng.choice([None, "rest"]))][rng.randint(0, 1) :]
    bodies = [f"ET : {templates.written(parts)} ;;", "EX {ANCHOR 1;} : a ;;", embedded(pattern, "pcre")]
    bodies += [embedded(random_regex(rng), "pcre")]
    return "".join(f"RULE r{n} {{ {body} }}" for n, body in enumerate(rng.sample(bodies, rng.randint(1, 3)))), None


def check_case(seed, subjects=12):
    """Gives whether the core took the program, and how many subjects PCRE2 and RE2 judged."""
    rng = random.Random(f"core {seed}")
    (source, pattern), alphabet = random_program(rng), str.maketrans("x;", rng.choice(ALPHABETS))
    texts = [random_subject(rng) for _ in range(subjects)]
    if pattern is not None:
        source = embedded(pattern := writable(pattern.translate(alphabet)), "pcre")
    texts = [text.translate(alphabet) if pattern or rng.random() < 0.3 else text for text in texts]
    try:
        with without_the_core(), mock.patch("beryl_runtime.budget.BASE_STEPS", 20_000):
            pure = beryl.compile(source)
            expected = [answers(pure, text) for text in texts]
    except (beryl.CompileError, beryl.LimitError):
        return False, 0, 0
    with mock.patch.object(assembly, "_CORE_LIMITS", limits := rng.choice(LIMITS)):
        ours = beryl.compile(source)
        for text, wanted in zip(texts, expected, strict=True):
            got = answers(ours, text)
            assert got == wanted, ascii((seed, source, text, limits, [key for key in got if got[key] != wanted[key]]))
    judged = _judged_from_outside(seed, pattern, zip(texts, expected, strict=True)) if pattern else (0, 0)
    return type(ours.search) is loading.compiled_core().Method, *judged


def _judged_from_outside(seed, pattern, cases):
    """Neither engine takes a surrogate, so both get a private character in its place."""
    pcre2, re2, judged = imported("pcre2"), imported("re2"), [0, 0]
    private = {code: code + 0x1000 for code in range(0xD800, 0xE000)}
    by_pcre2 = by_re2 = None
    quiet = re2.Options()
    quiet.log_errors = False
    with suppress(pcre2.LibraryError):
        by_pcre2 = pcre2.compile(f"(*NO_START_OPT)(*NO_AUTO_POSSESS){pattern}", pcre2.ASCII, jit=False)
    # RE2 differs at a last line end, and finds `\B` between the bytes of one character.
    with suppress(re2.error):
        is_alike = not any(part in pattern for part in ("$", "(?m:^)", r"\B"))
        by_re2 = re2.compile(pattern, quiet) if is_alike else None
    for text, wanted in cases:
        with suppress(pcre2.LibraryError):  # its match limit
            if by_pcre2:
                assert leftmost_spans(by_pcre2, text.translate(private)) == wanted["spans"], ascii(
                    (seed, pattern, text)
                )
                judged[0] += 1
        if by_re2:  # it has a rule of its own for an empty repetition, so only the start is compared
            found = by_re2.search(text.translate(private))
            assert (found and found.start()) == (wanted["match"] or [None])[0], ascii((seed, pattern, text))
            judged[1] += 1
    return judged

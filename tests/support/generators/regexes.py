"""Random PCRE patterns with counts up to 100, and long, repetitive subjects that nearly match them."""

_ATOMS = [
    *"aaabbx =;",
    "ab",
    "xa",
    "abab",
    "error",
    ".",
    ".",
    "[ab]",
    "[a-z]",
    "[^ ]",
    "[^;]",
    r"\w",
    r"\s",
    r"\d",
    r"[\s\S]",
]
_COUNTS = ["*", "+", "+", "?", "{2}", "{1,3}", "{0,12}", "{8,}", "{0,40}", "{3,100}", "{0,100}"]
_TESTS = [r"\b", r"\b", r"\B", "^", "$", "(?m:^)", "(?m:$)"]
_WORDS = [*"aaabbx  =;1\n", "ab", "xa", "aaaaaaaaa", "error", "é", "A"]


def regex(rng, *, plain=False):
    """With `plain`, only what RE2 has too."""
    shape = rng.random()
    if rng.random() < 0.3:
        before = "" if plain else rng.choice(["", "(?=[ab]+ )", "(?!.{0,12};)", "(?<!ab)", "(?>ab|a)"])
        return f"{before}(?P<g{rng.getrandbits(30)}>{_sequence(rng, 1, plain)}){_sequence(rng, 0, plain, least=0)}"
    if shape < 0.2:
        words = ["".join(rng.choices(["ab", "xa", "ba", "error"], k=2)) for _ in range(rng.randint(2, 6))]
        return f"(?:{'|'.join(words)}){_item(rng, 0, plain)}"
    if shape < 0.4:
        return f"[{rng.choice(['ab', 'a-z', 'ax1'])}]{{{rng.randint(8, 10)},{rng.choice(['', '13'])}}}"
    if shape < 0.72:
        run = rng.choice(["[ab]+", r"\w+", r"[a-z]{1,12}\s+", r"\w{0,20}", "[^;]*", ".{0,30}"])
        return run + rng.choice(["error", ";", "=", "xa", "(?:error|abab)"]) + _sequence(rng, 1, plain, least=0)
    return _sequence(rng, 2, plain)


def _sequence(rng, depth, plain, least=1):
    return "".join(_item(rng, depth, plain) for _ in range(rng.randint(least, 2 + depth)))


def _item(rng, depth, plain):
    chance = rng.random()
    if chance < 0.1:
        return rng.choice([test for test in _TESTS if not (plain and test == "$")])
    if chance < 0.14 and not plain:
        return f"(?<{rng.choice('=!')}{rng.choice(['a', 'ab', '[^ ]', 'a|x '])})"
    if chance < 0.4 and depth:
        body = "|".join(
            _sequence(rng, depth - 1, plain, least=rng.random() < 0.9) for _ in range(rng.choice([1, 1, 2, 3]))
        )
        opening = rng.choice(["(?:", "(?:", f"(?P<g{rng.getrandbits(30)}>", *["(?>", "(?=", "(?!"] * (not plain)])
        count = "" if opening[-1] in "=!" else rng.choice(["", "", *_COUNTS[:7]])
        return f"{opening}{body}){count}{rng.choice(['', '', '?']) if count else ''}"
    atom = rng.choice(_ATOMS)
    if rng.random() < 0.45:
        return atom
    return atom + rng.choice(_COUNTS) + rng.choice(["", "", "", "?", *"+" * (not plain)])


def subject(rng, longest=1_500):
    """A few stretches, each a short text many times over."""
    stretches = (
        "".join(rng.choices(_WORDS, k=rng.randint(1, 6))) * rng.choice([1, 1, 1, 3, 20, longest // 10])
        for _ in range(rng.randint(1, 8))
    )
    return "".join(stretches)[-longest:]

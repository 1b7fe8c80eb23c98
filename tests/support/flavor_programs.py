"""Random programs that are hard to print as a regex: many windows and captures, IGNOREs, and awkward characters."""

from support import programs

_ALPHABETS = ["ab", "aé😀", "kKK1", "iIİı", "sſßẞ", "a#] ", "^-\\.", "σςΣ\n", "a/{1", "eé\u0301,1"]
_IGNORES = ["IGNORE CASE;"] * 5 + ["IGNORE ACCENT;", "IGNORE DIGITSEPARATOR;", "IGNORE ADORNMENTS; IGNORE CASE;"]
_ECHELONS = ["!c", "!d", "!w", "!s", "!p", "!o", "!BOUNDARY", "!LINESTART", "!LINEEND", "!END", "(!w !d)"]
_REGEXES = [
    r"(?m)^a", r"a$", r"(?m).$", r"\ba\B", r"(?<r>.)\k<r>", r"(a)?(?(1)b|.)", r"(a|b)*\1", r"(?<=a|bb).", r"(?<!ab?)",
    r"(?i)(.)\1", r"(?:a|)+b", r"(?:a*)?b", r"(?:|a)*", r"[^a]+", r"[^a]*?", r".++", r"(?=(?<r>a+))", r"\R", r"\W\w",
    r"(?<=(?<r>.))", r"(?:(?<r>a)|b)+", r"(?i)[a-z]+", r"(?:ab?){2,}+", r"\p{Lu}", r"(?s).{2}",
]  # fmt: skip


def case(rng):
    """A program, and subjects for it."""
    if rng.random() < 0.4:
        return programs.program(rng, regular=True), [programs.subject(rng) for _ in range(12)]
    alphabet = rng.choice(_ALPHABETS)
    pools = [alphabet, alphabet, alphabet[:2], alphabet + "ab1 é\r\n"]
    subjects = ["".join(rng.choices(rng.choice(pools), k=rng.randint(0, 9))) for _ in range(12)]
    return _Writer(rng, alphabet).program(), subjects


class _Writer(programs._Writer):
    def __init__(self, rng, alphabet):
        super().__init__(rng, regular=True)
        self.alphabet = alphabet
        self.window_chance = rng.choice([0, 0.2, 0.5])

    def text(self):
        return "".join(f"\\x{{{ord(char):x}}}" for char in self.rng.choices(self.alphabet, k=self.rng.randint(1, 2)))

    def leaf(self, depth):
        choose = self.rng.choice
        symbols = f"({' '.join(self.text() for _ in range(self.rng.randint(1, 3)))})"
        leaves = [
            *[("EX", "", self.text())] * 3,
            *[("EQ", choose(_IGNORES), self.text())] * 2,
            *[("ES", choose(["", "", "EXCEPT;", "IGNORE CASE;", "EXCEPT; IGNORE CASE;"]), symbols)] * 2,
            ("EC", choose(["", "", "IGNORE CASE;", "USE LANGUAGE ANY;"]), choose(_ECHELONS)),
            *[("EV", choose(["", "SHORTEST;", "LONGEST;", 'UNTIL ~"a";']), "*")] * 2,
            ("EQ", "INTERPRET PCRE;", f'~"{choose(_REGEXES)}"'),
        ]
        return super().leaf(depth) if self.rng.random() < 0.1 else self.instruction(*choose(leaves))

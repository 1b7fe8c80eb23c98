"""Random programs and subjects, over so few characters that they often match."""

import itertools

SUBJECT_CHARACTERS = "aaaabbbbAB112 .,+(á)\n"
VARIABLES = {"tsame": "a", "psame": 1, "nsame": 2, "yes": True}

_ENSEMBLES = [
    "(a b)", "(a ab)", "(ab a)", "(a - c)", "(0 - 9 b)", "(b !w)", "(aa ab a ba b1)", "(aab abb bab bba)",
    "{a b}", "{a & b}", "{a (b 1)}", "{a & {b 1}}", "({a & 1} b)",
]  # fmt: skip
_ECHELONS = ["!c", "!c", "!C", "!d", "!w", "!s", "!p", "!o", "(!c !d)", "!BOUNDARY", "!START", "!END", "!LINEEND"]
_COUNTS = ["0+", "1+", "1+", "1+", "2+", "0 1", "1 3", "2-", "1", "2", "0", "(1 3)", "(2 4)"]
_CONDITIONS = [
    "T;", "F;", "LOOKFORWARD b;", "LOOKBACKWARD a;", "FOLLOWED BY a;", "NOT FOLLOWED BY ab;", "PRECEDED BY b;",
    "NOT PRECEDED BY a;", "( FOLLOWED BY a; PRECEDED BY 1; )",
]  # fmt: skip
_REGEXES = [
    "a|ab",
    "(a|b)+?1",
    "(?<g>a+)b?",
    "[ab]*(?=1)",
    "(?<=a)b+",
    "(a|aa)+$",
    r"(.)\1",
    "(?>a|ab)b",
    "(?:a*)*b",
    r"\bb",
]
_SCRIPTS = ["if length(#s) = 1 then reject;", "if #s = 'a' then reject;", "#last := #s;", "write(#s);"]


def subject(rng):
    return "".join(rng.choices(rng.choice([SUBJECT_CHARACTERS, "ab", "aab1 "]), k=rng.randint(0, 12)))


def program(rng, *, regular=False, variables=False):
    """With `regular`, only of constructs that can have a regex equivalent. With `variables`, it needs `VARIABLES`."""
    return _Writer(rng, regular, variables).program()


class _Writer:
    def __init__(self, rng, regular, variables=False):
        self.rng, self.regular = rng, regular
        self.numbers = itertools.count(1)
        self.definitions = []
        self.window_chance = rng.choice([0, 0.1, 0.3])
        self.script_chance = 0 if regular else rng.choice([0, 0.05, 0.3])
        self.variable_chance = 0.2 if variables else 0

    def program(self):
        main = self.item(self.rng.randint(1, 3))
        return "\n".join([*self.definitions, main])

    def item(self, depth):
        kinds = ["leaf"] * 3 + (["chain"] * 5 + ["or", "or", "repeat", "repeat", "repeat", "enquiry", "embed"]) * bool(
            depth
        )
        kind = self.rng.choice(kinds + ["unordered", "as_many"] * (depth > 0 and not self.regular))
        if kind in ("leaf", "repeat", "enquiry", "embed"):
            return getattr(self, kind)(depth - 1)
        members = [self.item(depth - 1) for _ in range(self.rng.randint(2, 3))]
        opening, between, closing = {
            "chain": ("{", " & ", "}"),
            "or": ("(", " ", ")"),
            "unordered": ("{", " ", "}"),
            "as_many": ("((", " ", "))"),
        }[kind]
        return f"{opening} {between.join(members)} {closing}"

    def leaf(self, _depth):
        choose = self.rng.choice
        text = self.or_variable(choose(["a", "b", "ab", "aa", "1", "ba", "."]), "#tsame")
        leaves = [
            *[("EX", "", text)] * 4,
            ("EQ", choose(["IGNORE CASE;", "IGNORE CASE;", "IGNORE ACCENT;"]), text),
            *[("ES", choose(["", "", "IGNORE CASE;"]), choose(_ENSEMBLES[:8] if self.regular else _ENSEMBLES))] * 2,
            ("ES", "EXCEPT;", choose(["(a)", "(ab 1)"])),
            *[("EC", "", choose(_ECHELONS))] * 3,
            *[("EV", choose(["", "SHORTEST;", "LONGEST;", 'UNTIL ~"b";']), "*")] * 2,
            ("EQ", "INTERPRET PCRE;", f'~"{choose(_REGEXES)}"'),
        ]
        if not self.regular:
            leaves += [choose([("EQ", "FUZZY 1;", "aba"), ("EV", "BALANCED;", "*"), ("EY", "", "NULL")])]
        if self.rng.random() < 0.2:
            kind, commands, pattern = choose(leaves[:11])
            return self.repeat(0, f"1 : {kind} {{{commands}}} : {pattern} ;;")
        return self.instruction(*choose(leaves))

    def repeat(self, depth, body=None):
        commands = self.rng.choice(["", "", "CONTIGUOUS;", "CONTIGUOUS;", "SCATTERED;", "SHORTEST;", "ATOMIC;"])
        counts = self.or_variable(self.rng.choice(_COUNTS[:-2] if self.regular else _COUNTS), "#nsame", "0 #psame")
        commands = "" if counts == "0" else commands
        return self.instruction("ER", commands, f"{{{{ REPEAT {counts}; }}}} {{{{ {body or self.item(depth)} }}}}")

    def enquiry(self, depth):
        conditions = [
            self.or_variable(each, "#yes;", "LOOKFORWARD #tsame;") for each in self.rng.sample(_CONDITIONS, 2)
        ]
        branches = [f"{condition} {self.item(depth)}" for condition in conditions[: self.rng.randint(1, 2)]]
        branches += [self.item(depth)] * self.rng.randint(0, 1)
        return self.instruction("EN", "", " ".join(f"{{{{ {branch} }}}}" for branch in branches))

    def embed(self, depth):
        name, body = f"d{next(self.numbers)}", self.item(depth)
        if not self.regular and self.rng.random() < 0.3:
            body = f"( {{ x : EX : a ;; & y : EM : {name} ;; }} {body} )"
        self.definitions.append(f"DEFINE {name} {{ {body} }}")
        return self.instruction("EM", "", name)

    def instruction(self, kind, commands, pattern):
        number, chance = next(self.numbers), self.rng.random
        sigils = "%@" + "_" * (kind in ("ER", "EV")) + "$" * (kind == "EN" and not self.regular)
        name = "same" if chance() < 0.1 + self.variable_chance else number
        captures = "".join(f" {sigil}{'tpnc'['%@_$'.index(sigil)]}{name}" for sigil in sigils if chance() < 0.2)
        script = f" %s : || {self.rng.choice(_SCRIPTS)} ||" if chance() < self.script_chance else ""
        return f"{number} : {kind} {{{commands}}} {{{self.window()}}} : {pattern}{captures}{script} ;;"

    def window(self):
        if self.rng.random() >= self.window_chance:
            return ""
        form = self.rng.choice([
            "OFFSET 0;", "OFFSET {};", "RANGE {};", "FENCE {};", "RETREAT {};", "ANCHOR {};", "ANCHOR -{};",
            "OFFSET {}; RANGE {};", "FENCE {}; RETREAT {};", "ANCHOR {}; RANGE {};", "OFFSET {}; FENCE {};",
        ])  # fmt: skip
        return form.format(self.rng.randint(0, 3), self.or_variable(self.rng.randint(1, 5), "#nsame"))

    def or_variable(self, constant, *variables):
        return self.rng.choice(variables) if self.rng.random() < self.variable_chance else constant


_WORDS = ["abc", "cab", "bca", "abca", "aab", "ca", "b", "1", "-", "@", "c1", "Ki", "ik", "é"]
_CLASSES = ["(a - c)", "(a - c)", "(a b)", "(a)", "!d", "(a - c !d)", "(c é я)", "(\\- \\@)"]


def wordy_subject(rng):
    """Long enough, and full enough of the same words, to set each search strategy to work."""
    pieces = rng.choice([_WORDS, _WORDS[:5], [*_WORDS, " ", " ", "ABC", "İ", "ı", "\u212a", "я", "?", "á", "\u0301"]])
    return "".join(rng.choices(pieces, k=rng.choice([3, 12, 40])))


def wordy_program(rng):
    """Runs, literals and word lists in a row: what the speed rewrites look for."""

    def item(number):
        capture = rng.choice(["", "", f"%t{number}", f"@p{number}"])
        case = rng.choice(["", "", "", "IGNORE CASE;", "IGNORE ACCENT;"])
        counts = rng.choice(["1+", "1+", "1+", "2+", "0+", "1 3", "9+", "9"])
        style = rng.choice(["CONTIGUOUS;"] * 4 + ["CONTIGUOUS; SHORTEST;", "CONTIGUOUS; ATOMIC;"])
        words = [rng.choice(_WORDS[:5]) + rng.choice(["", "", *_WORDS[:7]]) for _ in range(rng.choice([2, 4, 12]))]
        text, run = f'~"{rng.choice(_WORDS)}"', f"{{{{ 1 : ES {{{case}}} : {rng.choice(_CLASSES)} ;; }}}}"
        forms = [
            *[f"EQ {{{case}}} : {text}"] * 4,
            *[f"ER {{{style}}} : {{{{ REPEAT {counts}; }}}} {run}"] * 4,
            f"ES {{{case}}} : ({' '.join(words)})",
            f"ES : ({' '.join(word * 3 for word in words)})",
            rng.choice([f"EX {{OFFSET 0;}} : {text}", "EV {LONGEST;} : *", "EC : !BOUNDARY"]),
        ]
        return f"{number} : {rng.choice(forms)} {capture} ;;"

    items = [item(number) for number in range(rng.randint(1, 4))]
    absent = f'9 : ER : {{{{ REPEAT 0; }}}} {{{{ 1 : EX : ~"{rng.choice(_WORDS)}" ;; }}}} ;;'
    return rng.choice([*[" & ".join(items)] * 6, " ".join(items), " ".join([*items, absent]), f"( {' '.join(items)} )"])

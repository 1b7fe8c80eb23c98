"""Short ways to write rules, and random sets of them."""

import re

import pytest

from support import programs

# Embedding the runtime takes a while, so most tests leave the standalone module out.
linked = pytest.mark.parametrize("build", ["auto", "combinators"], indirect=True)


def literal(text, caseless=False):
    escaped = "".join(char if char.isalnum() else f"\\x{{{ord(char):x}}}" for char in text)
    return f"1 : EQ {{{'IGNORE CASE;' * caseless}}} : {escaped} ;;"


def embedded(pattern, dialect="PCRE"):
    quoted = pattern.replace('"', '""')
    return f'1 : EQ {{INTERPRET {dialect};}} : ~"{quoted}" ;;'


def rules(bodies, hidden=()):
    """`bodies` is a dict by name, or a list, whose rules are numbered from 0."""
    named = bodies.items() if isinstance(bodies, dict) else enumerate(bodies)
    return "".join(f"{'HIDDEN ' * (name in hidden)}RULE {name} {{ {body} }}\n" for name, body in named)


def random_rules(rng, count, *, regular=False):
    """The definitions that some random bodies need, and the bodies."""
    definitions, bodies = "", []
    for number in range(count):
        *needed, body = re.sub(r"\bd(\d+)", rf"d{number}_\1", programs.program(rng, regular=regular)).split("\n")
        definitions += "".join(f"{line}\n" for line in needed)
        bodies.append(body)
    return definitions, bodies

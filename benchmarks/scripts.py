"""Programs with a script, against a regex and the same work in Python."""

from __future__ import annotations

import random
import re
from collections.abc import Iterator

import beryl_transpile as beryl
from timing import Row, compared
from writing import chain, run_of

LUHN = """||
    fn luhn(digits) {
        total = 0
        for digit, i in digits { n = number(digit) * (2 - i % 2); total += n div 10 + n % 10 }
        return total % 10 == 0
    }
    if not luhn(%card) then reject
||"""


def luhn(digits: str) -> bool:
    total = 0
    for index, digit in enumerate(digits):
        doubled = int(digit) * (2 - index % 2)
        total += doubled // 10 + doubled % 10
    return total % 10 == 0


def rows() -> Iterator[Row]:
    rng = random.Random(1)
    text = "".join(f"order {n} paid with card={rng.randrange(10**15, 10**16)} at till {n % 40}\n" for n in range(5_000))
    cards = beryl.compile(chain('EX : ~"card="', f"{run_of('!d', '16 16', '%card')} : {LUHN}"))
    finditer = re.compile("card=([0-9]{16})").finditer
    yield compared(
        "a check digit in a script",
        "`re` and a Python function",
        lambda: sum(luhn(found[1]) for found in finditer(text)),
        lambda: cards.count(text),
    )

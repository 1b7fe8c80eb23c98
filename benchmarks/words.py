"""Dictionaries and context, against the libraries and the regex that would otherwise do the job."""

from __future__ import annotations

import random
import re
import tempfile
from collections.abc import Iterator
from pathlib import Path

import ahocorasick
from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

import beryl_transpile as beryl
from samples import prose
from timing import Row, compared


def dictionary(names: list[str], commands: str) -> beryl.Matcher:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "names.txt").write_text("\n".join(names))
        return beryl.compile(f"ES {{FROM names.txt; WORDS; {commands}}} : * $name ;;", path=Path(folder, "main.beryl"))


def rows() -> Iterator[Row]:
    rng, words = random.Random(1), sorted(set(re.findall(r"\b[a-z]{4,9}\b", prose())))
    names = sorted({"".join(rng.sample(words, 3)) for _ in range(50_000)})
    text, exact = re.sub("Python", lambda _: rng.choice(names).title(), prose()), dictionary(names, "IGNORE CASE;")
    automaton = ahocorasick.Automaton()
    for name in names:
        automaton.add_word(name, name)
    automaton.make_automaton()

    def by_automaton() -> list[str]:
        lower = f" {text.lower()} "
        return [
            name for end, name in automaton.iter(lower) if not re.search(r"\w", lower[end + 1] + lower[end - len(name)])
        ]

    yield compared(
        "50,000 names", "pyahocorasick", by_automaton, lambda: [each["name"] for each in exact.finditer(text)]
    )

    typed = [rng.choice(words) if count % 20 else rng.choice(names)[:-1] + "q" for count in range(200)]
    fuzzy, line = dictionary(names, "FUZZY 1;"), ", ".join(typed)
    yield compared(
        "50,000 names, with a typo",
        "rapidfuzz",
        lambda: sum(
            bool(process.extractOne(each, names, scorer=Levenshtein.distance, score_cutoff=1)) for each in typed
        ),
        lambda: fuzzy.count(line),
    )

"""Derive `beryl_transpile/languages/languages.json` from Unicode CLDR.

Outside the repository run `npm install cldr-core cldr-misc-full cldr-numbers-full`, then pass its `node_modules`.
"""

from __future__ import annotations

import argparse
import json
import string
import unicodedata
from pathlib import Path
from typing import Any

PACKAGE = Path(__file__).resolve().parent.parent / "beryl_transpile" / "languages"

# In the order in which the ends of a range are looked up: widely used alphabets first.
NAMES = {
    "en": "English", "de": "German", "ru": "Russian", "es": "Spanish", "fr": "French", "it": "Italian",
    "pt": "Portuguese", "el": "Greek", "uk": "Ukrainian", "pl": "Polish", "cs": "Czech", "tr": "Turkish",
    "sv": "Swedish", "da": "Danish", "ar": "Arabic", "hi": "Hindi", "af": "Afrikaans", "sq": "Albanian",
    "hy": "Armenian", "az": "Azerbaijani", "eu": "Basque", "be": "Belarusian", "bn": "Bengali", "bg": "Bulgarian",
    "ca": "Catalan", "hr": "Croatian", "nl": "Dutch", "et": "Estonian", "fi": "Finnish", "gl": "Galician",
    "ka": "Georgian", "he": "Hebrew", "hu": "Hungarian", "is": "Icelandic", "id": "Indonesian", "ga": "Irish",
    "kk": "Kazakh", "lv": "Latvian", "lt": "Lithuanian", "mk": "Macedonian", "ms": "Malay", "mt": "Maltese",
    "mn": "Mongolian", "no": "Norwegian", "fa": "Persian", "ro": "Romanian", "sr": "Serbian", "sk": "Slovak",
    "sl": "Slovenian", "sw": "Swahili", "ta": "Tamil", "th": "Thai", "ur": "Urdu", "vi": "Vietnamese", "cy": "Welsh",
}  # fmt: skip

# Beryl puts German's further letters after z, where CLDR sorts them among the others.
EXTRAS_LAST = {"de"}
# CLDR lists these scripts' vowel points among the letters, but they are optional: IGNORE ACCENT must pass over them.
OPTIONAL_MARKS = {"ar", "fa"}
TURKIC = {"tr", "az"}
SPACES = " \xa0\u202f"


def load(path: Path) -> Any:
    return json.loads(path.read_text(encoding="utf-8"))


def single_letters(exemplars: str, categories: str) -> list[str]:
    """The members of a set such as `[aä b {ch}]`, in order, without the digraphs in braces."""
    singles = "".join(part.rpartition("}")[2] for part in exemplars.split("{"))
    return [char for char in singles if unicodedata.category(char)[0] in categories]


def capital(letter: str, code: str) -> str:
    return "İ" if letter == "i" and code in TURKIC else letter.upper()


def alphabet(code: str, characters: dict[str, str]) -> tuple[str, str]:
    exemplars = single_letters(characters["exemplarCharacters"], "L" if code in OPTIONAL_MARKS else "LM")
    lower = [letter for letter in exemplars if not letter.isupper()]
    if code in EXTRAS_LAST:
        lower.sort(key=lambda letter: letter not in string.ascii_lowercase)
    # Georgian has capital forms, but no words start with them: its index is in lower case.
    has_case = any(letter.isupper() for letter in characters["index"])
    upper = dict.fromkeys(capital(letter, code) for letter in lower if has_case and letter.islower())
    return "".join(lower), "".join(letter for letter in upper if len(letter) == 1)


def derive(modules: Path, code: str) -> dict[str, Any]:
    characters = load(modules / f"cldr-misc-full/main/{code}/characters.json")["main"][code]["characters"]
    numbers = load(modules / f"cldr-numbers-full/main/{code}/numbers.json")["main"][code]["numbers"]
    systems = load(modules / "cldr-core/supplemental/numberingSystems.json")["supplemental"]["numberingSystems"]
    system = numbers["otherNumberingSystems"]["native"]
    symbols = numbers[f"symbols-numberSystem-{system}"]
    groups = [symbols["group"], numbers["symbols-numberSystem-latn"]["group"]]
    lower, upper = alphabet(code, characters)
    return {
        "name": NAMES[code],
        "code": code,
        "lower": lower,
        "upper": upper,
        "digits": systems[system]["_digits"],
        "decimal_mark": symbols["decimal"],
        "group_separators": "".join(dict.fromkeys(SPACES if group in SPACES else group for group in groups)),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("node_modules", type=Path)
    modules = parser.parse_args().node_modules
    release = load(modules / "cldr-core/package.json")["cldrVersion"]
    rows = ",\n".join(json.dumps(derive(modules, code), ensure_ascii=False) for code in NAMES)
    rows = rows.replace("\xa0", r"\u00a0").replace("\u202f", r"\u202f")
    (PACKAGE / "languages.json").write_bytes(f'{{"cldr": "{release}", "languages": [\n{rows}\n]}}\n'.encode())
    (PACKAGE / "UNICODE-LICENSE.txt").write_bytes((modules / "cldr-core/LICENSE").read_bytes())


if __name__ == "__main__":
    main()

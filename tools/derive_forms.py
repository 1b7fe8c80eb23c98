"""Derive `beryl_transpile/languages/forms.json`: the forms that the newest supported Python knows, and the oldest not.

Run it with the newest, and pass the oldest: `python3.14 tools/derive_forms.py python3.10`.
"""

from __future__ import annotations

import argparse
import json
import subprocess
import sys
import unicodedata
from pathlib import Path
from typing import Literal

TABLE = Path(__file__).resolve().parent.parent / "beryl_transpile" / "languages" / "forms.json"
UNASSIGNED = "import unicodedata as u; print([code for code in range(0x110000) if u.category(chr(code)) == 'Cn'])"


def entries(chars: list[str], form: Literal["NFKC", "NFD"]) -> list[str]:
    return [char + normal for char in chars if (normal := unicodedata.normalize(form, char)) != char]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("oldest_python")
    later = list(map(chr, json.loads(subprocess.check_output([parser.parse_args().oldest_python, "-c", UNASSIGNED]))))
    compatibility, canonical = entries(later, "NFKC"), entries(later, "NFD")
    if any(len(entry) != 2 for entry in compatibility) or any(len(entry) == 2 for entry in canonical):
        sys.exit("the runtime tells the two kinds of form apart by their length, which no longer works")
    table = {"unicode": unicodedata.unidata_version, "compatibility": compatibility, "canonical": canonical}
    TABLE.write_bytes(json.dumps(table).replace('], "', '],\n"').encode() + b"\n")


if __name__ == "__main__":
    main()

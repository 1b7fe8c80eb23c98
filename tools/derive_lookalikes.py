"""Derive `beryl_transpile/languages/lookalikes.json` from the confusables of Unicode's UTS #39, as ICU has them.

Pass ICU's library: `python tools/derive_lookalikes.py /usr/lib/x86_64-linux-gnu/libicui18n.so`.
"""

from __future__ import annotations

import argparse
import ctypes
import json
import sys
from collections import defaultdict
from pathlib import Path
from typing import Any

TABLE = Path(__file__).resolve().parent.parent / "beryl_transpile" / "languages" / "lookalikes.json"
SURROGATES = range(0xD800, 0xE000)


def function(library: ctypes.CDLL, name: str) -> Any:
    """ICU's names end in its major version."""
    names = [name, *(f"{name}_{version}" for version in range(58, 200))]
    return next(getattr(library, each) for each in names if hasattr(library, each))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("library")
    library, status = ctypes.CDLL(parser.parse_args().library), ctypes.c_int()
    open_checker, get_skeleton = function(library, "uspoof_open"), function(library, "uspoof_getSkeletonUTF8")
    open_checker.restype = ctypes.c_void_p
    checker, buffer = ctypes.c_void_p(open_checker(ctypes.byref(status))), ctypes.create_string_buffer(256)
    by_skeleton = defaultdict(list)
    for char in (chr(code) for code in range(sys.maxunicode + 1) if code not in SURROGATES):
        data = char.encode()
        size = get_skeleton(checker, 0, data, len(data), buffer, len(buffer), ctypes.byref(status))
        if status.value > 0:
            sys.exit(f"ICU reports error {status.value} for U+{ord(char):04X}")
        if len(skeleton := buffer.raw[:size].decode()) == 1:
            by_skeleton[skeleton].append(char)
    version = ctypes.create_string_buffer(4)
    function(library, "u_getUnicodeVersion")(version)
    rows = ",\n".join(json.dumps("".join(chars)) for _, chars in sorted(by_skeleton.items()) if len(chars) > 1)
    TABLE.write_bytes(f'{{"unicode": "{version.raw[0]}.{version.raw[1]}", "lookalikes": [\n{rows}\n]}}\n'.encode())


if __name__ == "__main__":
    main()

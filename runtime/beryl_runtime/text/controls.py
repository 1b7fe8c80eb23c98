"""Control characters, with which a file's name or its text could steer a terminal."""

from __future__ import annotations

import re


def spell_controls(text: str, keep: str = "") -> str:
    """With each control character that is not in `keep` as a hexadecimal escape."""
    return re.sub(r"[\0-\x1f\x7f-\x9f]", lambda it: it[0] if it[0] in keep else f"\\x{ord(it[0]):02x}", text)

"""Random templates, and what they mean, worked out character by character with no regex."""

import string

TEXTS = [" ", " ", ",", ": ", " to ", "b", "ab", "-", "\n", "{", '"', " b", "1", "\t", "b\r\n"]
RANGES = [(1, 20), (-12, 7), (0, 0), (-30, -5), (95, 1050)]
KINDS = [None] * 6 + ["int", "int", "float", "hex", "string", "rest", ["a", "ab"], *RANGES[:3]]
NUMBERS = ["7", "-12", "007", "+20", "-0", "21", "1.5", ".5e2", "3e", "0x1A", "0x", "ff"]
WORDS = ["", "a", "ab", "a b", "x:1", "  ", "\r", "\r\n", '"a\\"b\\n"', "''", "'a", "B"]


def random_parts(rng):
    """Texts, and fields as (name, kind)."""
    parts = []
    for number in range(rng.randint(1, 5)):
        follows_bare = parts and isinstance(parts[-1], tuple) and parts[-1][1] is None
        if follows_bare or ((not parts or isinstance(parts[-1], tuple)) and rng.random() < (0.8 if parts else 0.4)):
            parts.append(rng.choice(TEXTS))
        else:
            parts.append((rng.choice([f"f{number}"] * 4 + [""]), rng.choice(KINDS)))
    return parts


def written(parts):
    """As a bare pattern."""

    def kind_text(kind):
        return (
            "{}..{}".format(*kind) if isinstance(kind, tuple) else f"({' '.join(kind)})" if kind != str(kind) else kind
        )

    return "".join(
        "".join("{{" if char == "{" else f"\\x{{{ord(char):x}}}" for char in part)
        if isinstance(part, str)
        else f"{{{part[0]}{':' + kind_text(part[1]) if part[1] else ''}}}"
        for part in parts
    )


def random_subject(rng, parts):
    """Some near copies of what the template describes."""
    pieces = []
    for part in parts * rng.randint(1, 3):
        if isinstance(part, str):
            pieces.append(part.replace(" ", rng.choice([" ", " ", " \t"])))
        else:
            pieces.append(rng.choice(WORDS if part[1] in (None, "rest", "string", ["a", "ab"]) else NUMBERS))
        if rng.random() < 0.1:
            pieces.append(rng.choice([*WORDS, *TEXTS]))
    return "".join(pieces)


def _skip(text, at, characters):
    while at < len(text) and text[at] in characters:
        at += 1
    return at


def text_end(wanted, text, at):
    for char in wanted:
        end = _skip(text, at, " \t") if char == " " else at + text.startswith(char, at)
        if end == at:
            return None
        at = end
    return at


def _signed_digits(text, at):
    first = at + text.startswith(("+", "-"), at)
    return first, _skip(text, first, string.digits)


def _number(kind, text, at):
    first, end = _signed_digits(text, at)
    if kind == "hex":
        has_prefix = text.startswith(("0x", "0X"), at) and _skip(text, at + 2, string.hexdigits) > at + 2
        end = _skip(text, at + 2 * has_prefix, string.hexdigits)
        return [(end, int(text[at:end], 16))] if end > at else []
    if kind != "float":
        fits = end > first and (kind == "int" or kind[0] <= int(text[at:end]) <= kind[1])
        return [(end, int(text[at:end]))] if fits else []
    if text.startswith(".", end) and (fraction := _skip(text, end + 1, string.digits)) > end + 1:
        end = fraction
    if end == first:
        return []
    exponent, last = _signed_digits(text, end + 1)
    end = last if text.startswith(("e", "E"), end) and last > exponent else end
    return [(end, float(text[at:end]))]


def _string(text, at):
    value, end = "", at + 1
    while text.startswith(("'", '"'), at) and end < len(text) and text[end] not in "\r\n":
        if text[end] == text[at]:
            return [(end + 1, value)]
        if text[end] == "\\" and text[end + 1 : end + 2] not in "\r\n":
            end += 1
            value += {"n": "\n", "r": "\r", "t": "\t"}.get(text[end], "\\" * (text[end] not in "\\\"'/") + text[end])
        else:
            value += text[end]
        end += 1
    return []


def field_ends(kind, following, text, at):
    """Each end, with the value."""
    if kind is None:
        line_end = min(end for end in range(at, len(text) + 1) if text[end : end + 1] in "\r\n")
        ends = [end for end in range(at, line_end + 1) if following and text_end(following[0], text, end)]
        return [(end, text[at:end]) for end in (ends[:1] if following else [line_end])]
    if isinstance(kind, list):
        return [(at + len(word), word) for word in kind if text.startswith(word, at)]
    return (
        [(len(text), text[at:])]
        if kind == "rest"
        else _string(text, at)
        if kind == "string"
        else _number(kind, text, at)
    )


def _solutions(parts, text, at):
    if not parts:
        yield at, {}
    elif isinstance(parts[0], str):
        if (end := text_end(parts[0], text, at)) is not None:
            yield from _solutions(parts[1:], text, end)
    else:
        name, kind = parts[0]
        for end, value in field_ends(kind, parts[1:2], text, at):
            yield from (
                (last, ({name: value} if name else {}) | more) for last, more in _solutions(parts[1:], text, end)
            )


def search(parts, text, origin=0, limit=None, pinned=False):
    """The span and the variables of the first match in the window, or None."""
    kind = "text" if isinstance(parts[0], str) else parts[0][1]
    digits = string.hexdigits if kind == "hex" else string.digits * (kind in ("int", "float") or kind in RANGES)
    text = text[:limit]
    for start in range(origin, min(origin if pinned else len(text), len(text)) + 1):
        starts_line = start == origin or (text[start - 1] in "\r\n" and text[start - 1 : start + 1] != "\r\n")
        if (kind is not None or starts_line) and not (start and text[start - 1] in digits):
            for end, variables in _solutions(parts, text, start):
                return (start, end), variables
    return None


def every(parts, text):
    origin = 0
    while origin <= len(text) and (found := search(parts, text, origin)):
        yield found
        origin = found[0][1] + (found[0][0] == found[0][1])

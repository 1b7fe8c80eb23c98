"""Whole words, typos, dictionaries and context, read off their definitions by trying every substring."""

import re

import regex

WORD = r"[\p{L}\p{M}\p{N}_](?<![京\u0e31])"


def is_word(char):
    return regex.fullmatch(WORD, char) is not None


def is_edge(text, at):
    return not (0 < at < len(text) and is_word(text[at - 1]) and is_word(text[at]))


def words_in(text):
    return len(regex.findall(f"(?:{WORD})+|京", text))


def distance(word, text, transpose=False, only=None):
    rows = [list(range(len(word) + 1))]
    for at, char in enumerate(text):
        cost = 1 if only is None or char in only else 99
        row = [rows[-1][0] + cost]
        for index, wanted in enumerate(word):
            ways = [row[-1] + 1, rows[-1][index + 1] + cost, rows[-1][index] + cost * (char != wanted)]
            if transpose and at and index and word[index - 1 : index + 1] == char + text[at - 1]:
                ways.append(rows[-2][index - 1] + 1)
            row.append(min(ways))
        rows.append(row)
    return rows[-1][-1]


def best_match(word, edits, text, start, *, words, spaced, fold=str, **rules):
    """The edits and the end, or `None`."""
    found = []
    for end in range(start + 1, len(text) + 1):
        part = text[start:end]
        if words and not (is_edge(text, start) and is_edge(text, end)):
            continue
        if words and any(is_word(part[at]) != is_word(word[at]) for at in (0, -1)):
            continue
        if not spaced or part == part.strip():
            found.append((distance(fold(word), fold(re.sub(r"\s+", " ", part) if spaced else part), **rules), -end))
    least, end = min(found, default=(edits + 1, 0))
    return (least, -end) if least <= edits else None


def near_matches(allowed, text, *, is_dictionary, **rules):
    """What `finditer` gives: the span, the entry and the edits. `allowed` has the edits of each entry."""
    start = 0
    while start < len(text):
        offers = []
        for rank, (word, most) in enumerate(allowed.items()):
            if best := best_match(word, most, text, start, spaced=is_dictionary, **rules):
                edits, end = best
                later = range(start + 1, end) if edits else ()
                if not any(best_match(word, edits - 1, text, at, spaced=is_dictionary, **rules) for at in later):
                    offers.append(((2 * edits - len(word)) * is_dictionary, edits, rank, end, word))
        if offers:
            _, edits, _, end, word = min(offers)
            yield (start, end), word, edits
        start = end if offers else start + 1


def has_neighbour(text, span, sought, command, within, in_words, words):
    places = [
        (low, high)
        for low in range(len(text))
        for high in range(low + 1, len(text) + 1)
        if re.fullmatch(sought, text[low:high]) and (not words or (is_edge(text, low) and is_edge(text, high)))
    ]
    gaps = [text[high : span[0]] for _, high in places if high <= span[0] and "FOLLOWED" not in command]
    gaps += [text[span[1] : low] for low, _ in places if low >= span[1] and "PRECEDED" not in command]
    return any((words_in if in_words else len)(gap) <= within for gap in gaps) != command.startswith("NOT")

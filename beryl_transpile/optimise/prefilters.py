"""How to search a long text for a regex, and in how much time that can be done."""

from __future__ import annotations

from beryl_transpile.optimise.engines import for_one_place, for_regex, for_searching
from beryl_transpile.plan.searching import Compiled, Prefilter
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.charset import ANY_CHAR, CharSet
from beryl_transpile.rx.cost import is_linear_in_a_row, is_long, search_degree
from beryl_transpile.rx.measures import all_characters, bare, items_of, kinds_in, width
from beryl_transpile.rx.rewrites import bounded_prefix, with_start_guard

_MOST_WORDS = 16
_SHORTEST_WORD = 3
_SHORTEST_RUN = 9
_LATIN_1 = CharSet.between("\0", "\xff")


def prefilter_for(pattern: rx.Node) -> Prefilter:
    plain = bare(pattern)
    is_linear = search_degree(pattern) <= 1
    if not is_linear and (head := _head_before_any_text(plain)) is not None:
        is_linear = is_linear_in_a_row(pattern)
        compiled = for_one_place(pattern) if is_linear else for_regex(pattern)
        arguments = (for_searching(head, long_text=True),)
        return Prefilter("FirstHeadFinder", compiled, arguments, is_linear, ("try only the first head",))
    notes: tuple[str, ...] = ()
    if is_linear:
        compiled = for_searching(pattern, long_text=True)
    else:
        guarded = with_start_guard(pattern)
        compiled, is_linear = for_regex(guarded), search_degree(guarded) <= 1
        notes = ("try each run once, from its start",) if guarded is not pattern else ()
    words = _prefix_words(plain)
    if len(words) > 1 and min(width(word).least for word in words) >= _SHORTEST_WORD:
        searches = tuple(for_searching(word, long_text=True) for word in words)
        return Prefilter("WordFinder", compiled, searches, is_linear, (*notes, "find each opening word apart"))
    if run := _required_run(plain):
        note = f"search only in runs of {run[1]} or more possible characters"
        return Prefilter("RunFinder", compiled, run, is_linear, (*notes, note))
    if inner := _reverse_inner(plain):
        return Prefilter(
            "ReverseInnerFinder", compiled, inner, is_linear, (*notes, f"search from the literal {inner[0]!r}")
        )
    return Prefilter("Finder", compiled, (), is_linear, notes)


def _head_before_any_text(pattern: rx.Node) -> rx.Node | None:
    items = items_of(pattern)
    for index, item in enumerate(items):
        if isinstance(item, rx.Loop) and item.most is None and item.body == rx.ANY:
            head = rx.seq(*items[:index])
            return head if search_degree(head) <= 1 else None
        if not width(item).is_fixed:
            break
    return None


def _prefix_words(pattern: rx.Node) -> list[rx.Node]:
    """A few texts, with one of which every match starts. One that is empty stands for anything."""
    items = [item for item in items_of(pattern) if width(item).most]
    head = items[0] if items else rx.EMPTY
    words: list[rx.Node] = [rx.EMPTY]
    if isinstance(head, rx.Text):
        ends = _prefix_words(rx.seq(*items[1:2])) if len(head.text) < _SHORTEST_WORD else words
        words = [joined if isinstance(joined := rx.seq(head, end), rx.Text) else head for end in ends]
    elif isinstance(head, rx.Alt) and 0 < len(head.options) <= _MOST_WORDS:
        words = [word for option in head.options for word in _prefix_words(option)]
    return words if len(words) <= _MOST_WORDS else [rx.EMPTY]


def _required_run(pattern: rx.Node) -> tuple[str, int] | None:
    """Worth it where long stretches without a space are rare, and no literal gives the engine a hold."""
    members, least = all_characters(pattern), width(pattern).least
    has_literal = any(isinstance(item, rx.Text) for item in items_of(pattern))
    if least < _SHORTEST_RUN or " " in members or has_literal or kinds_in(pattern) & {rx.Look, rx.Edge, rx.Boundary}:
        return None
    return "".join(members & _LATIN_1) + "?" * (not members <= _LATIN_1), min(least, 64)


def _reverse_inner(pattern: rx.Node) -> tuple[str, Compiled, Compiled] | None:
    items = items_of(pattern)
    literals = [
        (item.text, index) for index, item in enumerate(items) if isinstance(item, rx.Text) and not item.caseless
    ]
    literal, index = max(literals, key=lambda entry: len(entry[0].strip()), default=("", 0))
    before, after = rx.seq(*items[:index]), rx.seq(*items[index + 1 :])
    members = all_characters(before)
    opens_with_literal = bool(literals) and literals[0][1] == 0 and len(literals[0][0]) > 1
    if not literal.strip() or not is_long(before) or members == ANY_CHAR or opens_with_literal:
        return None
    text, last = rx.text(literal), items[index - 1]
    context = rx.look(rx.seq(rx.chars(all_characters(last)), text), behind=True) if width(last).least else rx.EMPTY
    inner = rx.seq(text, context, bounded_prefix(after))
    if search_degree(inner) > 1:
        inner = rx.seq(text, context)
    backwards = Compiled(rx.atomic(rx.loop(rx.chars(members), 0, None)), "regex", backwards=True)
    return literal, for_searching(inner, long_text=True), backwards

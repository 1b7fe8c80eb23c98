"""Questions about two regexes or more, each put as one search for a shortest text. All raise `TooLarge`."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from difflib import SequenceMatcher

from beryl_runtime.text.folding import simple_fold
from beryl_transpile.caching import kept_on_node
from beryl_transpile.limits import MAX_TABLE_STATES
from beryl_transpile.optimise.table.shortest import ANY_TEXT, MARK, shortest_text
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.measures import first_characters, items_of, last_characters, width
from beryl_transpile.rx.nfa import TooLarge

# How many of the items round a change are compared with it, in turn.
_MARGINS = ((0, 0), (0, 1), (1, 4))
_STATES_FOR_A_CHANGE = 3_000
_MOST_ITEMS = 500
# After the last item it no longer matters where a match ends.
_THE_REST = rx.seq(ANY_TEXT, rx.END)


def shortest_difference(one: rx.Node, other: rx.Node, most_states: int = MAX_TABLE_STATES) -> str | None:
    """A shortest text at whose start only the first matches."""
    own, others = _options(_without_shared_options(one, other)), _options(other)
    shared = set(own) & set(others)
    counterparts = (option for option in others if option not in shared)
    left = [option for option in own if option not in shared and not _is_widened(option, next(counterparts, rx.FAIL))]
    return shortest_text(rx.seq(rx.look(other, negated=True), rx.alt(*left), ANY_TEXT), most_states=most_states)


def _options(pattern: rx.Node) -> tuple[rx.Node, ...]:
    return pattern.options if isinstance(pattern, rx.Alt) else (pattern,)


def _without_shared_options(one: rx.Node, other: rx.Node) -> rx.Node:
    """Where two sequences differ in just one choice, as in a long list of words, only its own options can tell."""
    own, others = items_of(one), items_of(other)
    changed = [index for index, (item, rival) in enumerate(zip(own, others, strict=False)) if item != rival]
    if len(own) != len(others) or len(own) == 1 or len(changed) != 1:
        return one
    (at,) = changed
    shared = set(_options(others[at]))
    return rx.seq(*own[:at], rx.alt(*(each for each in _options(own[at]) if each not in shared)), *own[at + 1 :])


def _is_widened(narrow: rx.Node, wide: rx.Node) -> bool:
    """Whether each change from one to the other only adds solutions. Errs towards False.

    To find no text, a search must visit every state of the whole. This visits only those of what was changed.
    """
    before, after = (*items_of(narrow), _THE_REST), (*items_of(wide), _THE_REST)
    if wide == rx.FAIL or len(before) + len(after) > _MOST_ITEMS:
        return False
    low = other_low = None
    for kind, start, end, other_start, other_end in SequenceMatcher(None, before, after, autojunk=False).get_opcodes():
        if kind == "equal":
            continue
        if low is None or other_low is None:
            low, other_low = start, other_start
        # The changes to the left are made by now. One that does not stand alone is tried again with the next.
        for behind, ahead in _MARGINS:
            left, right = after[max(0, other_low - behind) : other_low], before[end : end + ahead]
            if _has_its_spans(
                rx.seq(*left, *before[low:end], *right), rx.seq(*left, *after[other_low:other_end], *right)
            ):
                low = None
                break
    return low is None


def _has_its_spans(narrow: rx.Node, wide: rx.Node) -> bool:
    """Whether, in any text and from any start, the second can end wherever the first does."""
    escape = rx.seq(ANY_TEXT, rx.look(rx.seq(wide, MARK), negated=True), narrow, MARK, ANY_TEXT)
    with suppress(TooLarge):
        return shortest_text(escape, most_states=_STATES_FOR_A_CHANGE) is None
    return False


def can_win(token: rx.Node, earlier: Sequence[rx.Node], later: Sequence[rx.Node], most_states: int) -> bool:
    """Whether somewhere it is longer than every later pattern, and as long as every earlier one."""
    is_past_the_mark = rx.look(rx.seq(ANY_TEXT, MARK), negated=True)
    reaches_the_mark = rx.look(rx.seq(rx.ANY, ANY_TEXT, MARK), negated=True)
    rivals = rx.alt(rx.seq(rx.alt(*earlier), is_past_the_mark), rx.seq(rx.alt(*later), reaches_the_mark))
    win = rx.seq(ANY_TEXT, rx.look(rivals, negated=True), token, MARK, reaches_the_mark, ANY_TEXT)
    return shortest_text(win, most_states=most_states) is not None


def are_plainly_apart(one: rx.Node, other: rx.Node) -> bool:
    """Whether their first or last characters show that no text is matched by both. Errs towards False."""
    if not (width(one).least and width(other).least):
        return False
    (head, tail), (other_head, other_tail) = _literal_ends(one), _literal_ends(other)
    if not (head.startswith(other_head) or other_head.startswith(head)):
        return True
    if items_of(one)[-1] == rx.END == items_of(other)[-1] and not (
        (tail.endswith(other_tail) or other_tail.endswith(tail))
        and last_characters(one).overlaps(last_characters(other))
    ):
        return True
    return not first_characters(one).overlaps(first_characters(other))


@kept_on_node
def _literal_ends(pattern: rx.Node) -> tuple[str, str]:
    solid = [item for item in items_of(pattern) if width(item).most]
    head, tail = (
        "".join(map(simple_fold, end.text)) if isinstance(end, rx.Text) else "" for end in (solid[0], solid[-1])
    )
    return head, tail

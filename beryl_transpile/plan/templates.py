r"""The fields of a template as plans: where one without a kind stops, placeholders, and lists.

{user} from     [^ \t\r\n]*+(?:[ \t]++(?!from)[^ \t\r\n]*+)*+[ \t]++from
"""

from __future__ import annotations

from beryl_runtime.text.equivalence import Equivalence
from beryl_transpile.check import model
from beryl_transpile.plan import nodes as plan
from beryl_transpile.plan.field_kinds import (
    BLANK,
    IN_LINE,
    SPACES,
    following_patterns,
    opening_test,
    quoted_pattern,
    run_of,
    template_text_pattern,
    value_pattern,
)
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.charset import ANY_CHAR, CharSet
from beryl_transpile.rx.measures import all_characters, first_characters, items_of
from beryl_transpile.rx.rewrites import shortest_test

AFTER_LINE_END = rx.look(rx.chars(IN_LINE), behind=True, negated=True)
LINE_START = rx.seq(AFTER_LINE_END, rx.look(rx.seq(rx.look(rx.text("\r"), behind=True), rx.text("\n")), negated=True))
# Under these a plan consumes only what its leaves do.
_SEEN_THROUGH = (
    plan.Instruction
    | plan.Chain
    | plan.Or
    | plan.Repeat
    | plan.Atomic
    | plan.Consuming
    | plan.Conditional
    | plan.TestsFirst
)


def lower_field(field: model.Field) -> plan.Node:
    if field.kind == "json":
        return plan.Json()
    if field.kind == "rest":
        return plan.Leaf(run_of(ANY_CHAR))
    if not field.may_be_empty:
        return plan.Leaf(rx.seq(opening_test(field) if field.opens else rx.EMPTY, value_pattern(field)))
    stop = rx.alt(*map(shortest_test, following_patterns(field)))
    if field.kind == "placeholder":
        return plan.Leaf(_placeholder(field, stop))
    leaf = plan.Leaf(rx.EMPTY if field.kind == "nothing" else rx.seq(_absent(_placeholder(field, stop)), _up_to(field)))
    may_split_crlf = field.can_end or "\n" in first_characters(stop)
    return plan.Chain((plan.LineStart(may_split_crlf), leaf)) if field.starts_line else leaf


def _absent(pattern: rx.Node) -> rx.Node:
    return rx.look(pattern, negated=True, windowed=True)


def _up_to(field: model.Field) -> rx.Node:
    """The line as far as a text. It runs over all that no text can start with, and looks ahead only at the rest."""
    if not field.following:
        return run_of(IN_LINE)
    texts = following_patterns(field)
    stop = rx.alt(*texts)
    firsts = first_characters(stop)
    is_apart = len(firsts) == sum(len(first_characters(text)) for text in texts)
    passed, others = [_passed(text) for text in (texts if is_apart else [stop])], IN_LINE - firsts
    if field.kind == "bare":
        # The spaces before have left none for a text to start with, so the field is not empty.
        is_filled = field.after_spaces and not field.can_end and firsts == BLANK and items_of(stop)[0] == SPACES
        return _runs_between(passed, others, int(is_filled))
    equals = rx.seq(_absent(stop) if "=" in firsts else rx.EMPTY, rx.text("="))
    pair = rx.seq(equals, rx.alt(quoted_pattern('"'), rx.look(rx.text('"'), negated=True)))
    # A string that is not closed is the line's last. Taking that apart shows that nothing is read more than twice.
    unclosed = rx.atomic(rx.loop(rx.seq(equals, _runs_between(passed, others)), 0, 1))
    passed = [_passed(text, but="=") for text in (texts if is_apart else [stop])]
    return rx.seq(_runs_between([pair, *passed], others - CharSet.of("=")), unclosed)


def _runs_between(passed: list[rx.Node], others: CharSet, least: int = 0) -> rx.Node:
    return rx.seq(run_of(others, least), rx.atomic(rx.loop(rx.seq(rx.alt(*passed), run_of(others)), 0, None)))


def _passed(text: rx.Node, but: str = "") -> rx.Node:
    """What the text could start with, where it does not."""
    first = rx.chars(first_characters(text) & (IN_LINE - CharSet.of(but)))
    head, *tail = items_of(text)
    if isinstance(head, rx.Text):
        tail.insert(0, rx.text(head.text[1:], head.caseless))
    elif head != SPACES:
        return rx.seq(_absent(text), first)
    # If the text does not start where spaces do, it starts nowhere among them.
    return rx.seq(head if head == SPACES else first, _absent(shortest_test(rx.seq(*tail))))


def _placeholder(field: model.Field, stop: rx.Node) -> rx.Node:
    """A placeholder that is the whole of a bare field: the field stops at its end, and nowhere before."""
    firsts = first_characters(stop)

    def unstopped(node: rx.Node) -> rx.Node:
        if isinstance(node, rx.Text) and len(node.text) > 1 and all_characters(node).overlaps(firsts | ~IN_LINE):
            return rx.seq(*(unstopped(rx.text(char, node.caseless)) for char in node.text))
        if (members := rx.single_char(node)) is not None:
            return rx.seq(_absent(stop) if members.overlaps(firsts) else rx.EMPTY, rx.chars(members & IN_LINE))
        return node if isinstance(node, rx.Look) else rx.rebuilt(node, map(unstopped, rx.children(node)))

    stops = rx.alt(rx.look(stop, windowed=True), _absent(rx.chars(IN_LINE)) if field.can_end else rx.FAIL)
    return rx.atomic(rx.seq(rx.alt(*(unstopped(template_text_pattern(each)) for each in field.placeholders)), stops))


def lower_items(items: model.Items, item: plan.Node, *, is_captured: bool) -> tuple[plan.Node, plan.ResultKind]:
    """`item` is the plan of their body. Where the list's text does not show its items, the combinators note them."""
    separator = template_text_pattern(items.separator)
    is_noted = is_captured and not _can_be_cut(items, item, separator)
    item = plan.Instruction(plan.Atomic(item), "item") if is_noted else plan.Atomic(item)
    others = plan.Repeat(plan.Chain((plan.Leaf(separator), item)), model.Between(0, None), atomic=True)
    test = opening_test(items.body.operand) if items.opens else rx.EMPTY
    return plan.Chain((*[plan.Leaf(test)] * (test != rx.EMPTY), item, others)), "items" if is_noted else "text"


def _can_be_cut(items: model.Items, item: plan.Node, separator: rx.Node) -> bool:
    """Whether the runtime's `ListField` finds the items. Errs towards False."""
    if separator != template_text_pattern(model.TemplateText(items.separator.text, Equivalence())):
        return False
    if isinstance(field := items.body.operand, model.Field) and field.kind == "string":
        return not all_characters(separator).overlaps(CharSet.of("'\""))
    return not _may_hold(item, first_characters(separator))


def _may_hold(node: plan.Node, characters: CharSet) -> bool:
    if isinstance(node, plan.Leaf):
        return all_characters(node.pattern).overlaps(characters)
    if isinstance(node, _SEEN_THROUGH):
        return any(_may_hold(child, characters) for child in plan.children(node))
    return not isinstance(node, plan.Not | plan.Nothing | plan.Truth | plan.LineStart)

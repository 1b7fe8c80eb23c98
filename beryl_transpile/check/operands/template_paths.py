"""What can stand beside a part of a template, on any path through its optional parts."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from beryl_transpile.syntax import tree

# Several optional texts in a row multiply the texts that can follow a field.
MOST_FOLLOWING_TEXTS = 256


class TooManyPaths(Exception):
    pass


class Following(NamedTuple):
    """The whole `texts` that can come next, of which none starts with another; whether a field can, or the end."""

    texts: tuple[str, ...] = ()
    has_field: bool = False
    can_end: bool = False

    def after(self, text: str) -> Following:
        rests = [""] if self.has_field or self.can_end else self.texts
        return Following().either(Following(tuple(text + rest for rest in rests)))

    def either(self, other: Following) -> Following:
        texts: list[str] = []
        for text in sorted({re.sub(" +", " ", text) for text in self.texts + other.texts}):
            if not (texts and text.startswith(texts[-1])):
                texts.append(text)
        if len(texts) > MOST_FOLLOWING_TEXTS:
            raise TooManyPaths
        return Following(tuple(texts), self.has_field or other.has_field, self.can_end or other.can_end)


def followers(parts: Sequence[tree.TemplatePart], text_of: Callable[[tree.Text], str]) -> dict[tree.Field, Following]:
    found: dict[tree.Field, Following] = {}

    def before(parts: Sequence[tree.TemplatePart], following: Following) -> Following:
        for part in reversed(parts):
            if isinstance(part, tree.Field):
                found[part], following = following, Following(has_field=True)
            elif isinstance(part, tree.Text):
                following = following.after(text_of(part))
            else:
                following = following.either(before(part.parts, following))
        return following

    before(parts, Following(can_end=True))
    return found


def outermost(parts: Sequence[tree.TemplatePart], side: int) -> Iterator[tree.Text | tree.Field | None]:
    """The texts and fields that can come first (`side` 0) or last (-1); `None` if all can be absent."""
    for part in reversed(parts) if side else parts:
        if not isinstance(part, tree.OptionalPart):
            yield part
            return
        yield from filter(None, outermost(part.parts, side))
    yield None


def leaves(parts: Sequence[tree.TemplatePart]) -> Iterator[tree.Text | tree.Field]:
    for part in parts:
        yield from leaves(part.parts) if isinstance(part, tree.OptionalPart) else [part]

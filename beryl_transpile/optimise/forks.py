"""Where a try at one place can go on in several ways, as characters to count in the subject.

(.*) - (.*)=x        "-", "="

A run can stop only before what follows it. So a line with few of those characters allows few paths, however many
such runs there are.
"""

from __future__ import annotations

from beryl_transpile.plan.literals import required_texts
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.cost import is_cheap_to_try
from beryl_transpile.rx.follow import SURE, UNKNOWN, is_settled
from beryl_transpile.rx.measures import bare, is_long, items_of, rarity, width

# Counting it gives the length of the subject, so only one fork may have it.
_ANYWHERE = ""


def forks(pattern: rx.Node) -> tuple[str, ...] | None:
    """The paths are at most the product of each one's count plus one, and each takes linear time."""
    found, follow = list[str](), SURE
    for item in reversed(items_of(bare(pattern))):
        looks_far = any(isinstance(part, rx.Look) and is_long(part.body) for part in rx.walk(item))
        if looks_far or not all(map(is_cheap_to_try, (item, *rx.children(item)))):
            return None
        if not is_settled(item, follow):
            if not (isinstance(item, rx.Loop) and width(item.body).least and is_settled(item.body, UNKNOWN)):
                return None
            # There is one of these after each stop, or in each repetition.
            found.append(max(follow.text + "".join(required_texts(item.body)), key=rarity, default=_ANYWHERE))
        follow = follow.before(item)
    return tuple(reversed(found)) if found and found.count(_ANYWHERE) <= 1 else None

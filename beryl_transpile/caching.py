"""Keeping the answer of an analysis on the node it is about."""

from __future__ import annotations

from collections.abc import Callable
from functools import wraps
from typing import TypeVar, cast

Subject = TypeVar("Subject")
Answer = TypeVar("Answer")


def kept_on_node(analysis: Callable[[Subject], Answer]) -> Callable[[Subject], Answer]:
    """Unlike `functools.cache`, this neither hashes a whole tree nor keeps it alive."""
    key = f"_{analysis.__name__}"

    @wraps(analysis)
    def cached(node: Subject) -> Answer:
        known = vars(node)
        if key not in known:
            known[key] = analysis(node)
        return cast(Answer, known[key])

    return cached

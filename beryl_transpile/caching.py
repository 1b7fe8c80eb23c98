"""Keeping the answer of an analysis on the node it is about."""

from __future__ import annotations

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar

Subject = TypeVar("Subject")
Given = TypeVar("Given")
Answer = TypeVar("Answer")


def kept_on_node(analysis: Callable[[Subject], Answer]) -> Callable[[Subject], Answer]:
    """Unlike `functools.cache`, this neither hashes a whole tree nor keeps it alive.

    A node that has slots keeps nothing, which suits leaves that are many and quick to analyse.
    """
    key = f"_{analysis.__name__}"

    @wraps(analysis)
    def cached(node: Subject) -> Answer:
        known: dict[str, Answer] | None = getattr(node, "__dict__", None)
        if known is None:
            return analysis(node)
        if key not in known:
            known[key] = analysis(node)
        return known[key]

    return cached


def kept_for_each(analysis: Callable[[Subject, Given], Answer]) -> Callable[[Subject, Given], Answer]:
    """As `kept_on_node`, for each value of a second argument."""
    name = analysis.__name__

    @wraps(analysis)
    def cached(node: Subject, given: Given) -> Answer:
        if not hasattr(node, "__dict__"):
            return analysis(node, given)
        known: dict[Any, Answer] = node.__dict__.setdefault("_for_each", {})
        if (answer := known.get((name, given))) is None:
            answer = known[name, given] = analysis(node, given)
        return answer

    return cached

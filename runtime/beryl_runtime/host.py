"""What the caller passes beside the text."""

from __future__ import annotations

from collections.abc import Callable, Mapping, MutableMapping
from typing import Any, NamedTuple

Variables = Mapping[str, Any]


Namespaces = Mapping[str, MutableMapping[str, Any]]


Functions = Mapping[str, Callable[..., Any]]


class Host(NamedTuple):
    """What the caller passed beside the text."""

    variables: Variables | None = None
    namespaces: Namespaces | None = None
    functions: Functions | None = None
    timeout: float | None = None

    def checked(self, text: object) -> Host:
        if not isinstance(text, str):
            raise TypeError(f"the subject must be a str, not {type(text).__name__}")
        for name, value in zip(self._fields, self[:3], strict=False):
            if value is not None and not isinstance(value, Mapping):
                raise TypeError(f"{name} must be a mapping, not {type(value).__name__}")
        if self.timeout is not None and not self.timeout >= 0:
            raise ValueError(f"timeout must be a number of seconds, not {self.timeout}")
        return self

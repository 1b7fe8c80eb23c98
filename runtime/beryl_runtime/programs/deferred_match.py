"""A match that is known to exist before the combinators have run."""

from __future__ import annotations

from typing import Any

from beryl_runtime.match import Capture, Results, Signature, SuccessfulMatch


class DeferredMatch(SuccessfulMatch):
    """The combinators run when somebody asks what only they can say."""

    __slots__ = ()
    _program: Any
    _solution: SuccessfulMatch

    def _solve(self) -> Any:
        raise NotImplementedError

    @property
    def _solved(self) -> SuccessfulMatch:
        if not hasattr(self, "_solution"):
            self._solution = self._solve()
        return self._solution

    @property
    def span(self) -> tuple[int, int]:
        return self._solved.span

    @property
    def text(self) -> str:
        return self._solved.text

    @property
    def _signature(self) -> Signature:  # type: ignore[override]
        return self._program.signature  # type: ignore[no-any-return]

    def _read_results(self) -> Results:
        return self._solved.results

    def _read_variables(self) -> dict[str, Any]:
        return self._solved.variables

    def _read_captures(self) -> list[Capture]:
        return self._solved._read_captures()

"""Runs a program's TESTs, and says why one fails."""

from __future__ import annotations

from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from beryl_runtime.errors import LimitError, MatchError
from beryl_transpile.check import model
from beryl_transpile.check.definitions import is_standard
from beryl_transpile.diagnostics import Diagnostic, did_you_mean
from beryl_transpile.limits import deep_recursion
from beryl_transpile.pipeline import Analysed
from beryl_transpile.review import rows
from beryl_transpile.review.folding import folded_trial
from beryl_transpile.review.questions.parts import Parts, names_in
from beryl_transpile.review.trials import Trial, run_trials
from beryl_transpile.review.wording import formula_text, quoted, shortened, visible

# A trace runs on plain combinators, which may take far longer than the matcher did.
_MOST_TRACED_STEPS = 100_000
_LONGEST_VALUE = 200
_CONTEXT = 20
# A test gives the same on any day. The year is a leap year, so every date exists in it.
NOW_IN_A_TEST = datetime(2000, 12, 31, 23, 59, 59)


@dataclass(frozen=True)
class TestResult:
    """`failure` is `None` for a test that passes. Only a failed one's `trial` has steps."""

    test: model.Test
    trial: Trial
    failure: Diagnostic | None

    @property
    def wanted(self) -> str:
        return _wanted(self.test)


def run_tests(analysed: Analysed, backend: str = "auto") -> list[TestResult]:
    return list(map(TestRunner(analysed, backend).run, analysed.program.tests))


class TestRunner:
    """The verdict is that of the generated module. `timeout` is for each test, in place of the limit of steps."""

    def __init__(self, analysed: Analysed, backend: str = "auto", timeout: float | None = None) -> None:
        self._analysed, self._timeout = analysed, timeout
        self._parts = Parts(analysed, backend)
        is_same = analysed.program.main is None and not any(rule.hidden for rule in analysed.program.rules)
        # Where one test needs all the rules together, the others use them too, so that none is optimised twice.
        bodies = [self._body(test.name) for test in analysed.program.tests]
        self._together = any(isinstance(body, model.Formula) or (body is None and is_same) for body in bodies)

    @deep_recursion()
    def run(self, test: model.Test) -> TestResult:
        trial, program = self._trial(test), self._analysed.program
        if test.name is None and program.main is None and not program.rules:
            message, help = "there is no main program to test", 'name a definition: `TEST name ~"…"`'
        elif (message := _difference(test, trial)) == "":
            return TestResult(test, trial, None)
        else:
            trial = self._traced(test, trial)
            help = self._how_far(test, trial)
        title = "test" if test.name is None else f"test of {test.name}"
        return TestResult(test, trial, Diagnostic("E601", f"{title} failed: {message}", test.span, help))

    def _body(self, name: model.Name | None) -> model.Item | model.Formula | None:
        return self._analysed.program.main if name is None else self._parts.body(name)

    def _trial(self, test: model.Test) -> Trial:
        is_formula = isinstance(self._body(test.name), model.Formula)
        is_among_all = is_formula or (self._together and test.name in self._parts.rules)
        rules: Any = self._parts.all_rules.rules if is_among_all else None
        matcher = rules[test.name] if is_among_all else self._parts.matcher(test.name)
        try:
            found = matcher.match(test.subject, timeout=self._timeout, now=NOW_IN_A_TEST)
            record = {"span": found.span, "variables": _as_tested(found.variables)} if found else None
        except MatchError as error:
            return Trial(test.subject, test.name, error=error)
        return Trial(test.subject, test.name, record, is_formula=is_formula)

    def _traced(self, test: model.Test, trial: Trial) -> Trial:
        body = self._body(test.name)
        if trial.error or not isinstance(body, model.Item):
            return trial
        (traced,) = run_trials(self._parts.alone(test.name), [test.subject], _MOST_TRACED_STEPS, NOW_IN_A_TEST)
        if traced.error:
            return trial
        return replace(traced if is_standard(body.span) else folded_trial(traced), rule=test.name, match=trial.match)

    def _how_far(self, test: model.Test, trial: Trial) -> str:
        body = self._body(test.name)
        if isinstance(trial.error, LimitError) and self._timeout is not None and "timeout" in trial.error.message:
            return f"here a test has {self._timeout:g} seconds; `beryl-transpile --check` counts steps instead"
        if trial.error:
            return "`match` raises this error on the test's subject"
        if isinstance(body, model.Formula):
            met = self._parts.all_rules.rules
            states = (f"{name} {_state(met[name], test.subject, self._timeout)}" for name in names_in(body))
            formula = shortened(formula_text(body), _LONGEST_VALUE)
            return f"the rule is {formula}; on the whole subject, {', '.join(states)}"
        if trial.match:
            start, end = trial.match["span"]
            help = f"the match is {quoted(test.subject[start:end])}, at {start:,}–{end:,}"
            for name, wanted in test.variables.items():
                if wanted is not None and name not in self._analysed.names:
                    help += f"; nothing sets `{name}`: {did_you_mean(name, self._analysed.names) or 'capture it'}"
                elif isinstance(wanted, int | float) and trial.match["variables"].get(name) == str(wanted):
                    help += f'; `{name}` holds text, so write ~"{wanted}"'
            return help
        if body is None:
            return "no rule with a body matches; name the one that should, to see how far it gets"
        if trial.failure is None:
            return "finding how far it gets takes too long; try a shorter subject"
        at = trial.failure.position
        rest = test.subject[at : at + _CONTEXT] + "…" * (len(test.subject) > at + _CONTEXT)
        place = f"before {quoted(rest)}" if rest else "the end of the subject"
        elsewhere = "" if body.span.source is test.span.source else f"in {visible(body.span.source.name)}, "
        stops = (elsewhere + fact.value for fact in rows.trial_facts(trial))
        return "; ".join([f"it got as far as position {at:,}, {place}", *stops])


def _as_tested(variables: dict[str, Any]) -> dict[str, Any]:
    return {name: value.isoformat() if isinstance(value, datetime) else value for name, value in variables.items()}


def _state(rule: Any, subject: str, timeout: float | None) -> str:
    try:
        return "holds" if rule.match(subject, timeout=timeout, now=NOW_IN_A_TEST) else "does not hold"
    except MatchError:
        return "raises an error"


def _difference(test: model.Test, trial: Trial) -> str:
    """What was wanted and what was found, or "" if they agree."""
    if trial.error:
        return f"wanted {_wanted(test)}, found an error: {visible(str(trial.error))}"
    if test.matches != bool(trial.match):
        return f"wanted {_wanted(test)}, found {'a match' if trial.match else 'no match'}"
    found = trial.match["variables"] if trial.match else {}
    wrong = {name: value for name, value in test.variables.items() if not _is_same(value, found.get(name))}
    return "; ".join(
        f"wanted {name} = {_written(value)}, found {_written(found.get(name))}" for name, value in wrong.items()
    )


def _is_same(wanted: object, found: object) -> bool:
    return wanted == found and isinstance(wanted, bool) == isinstance(found, bool)


def _wanted(test: model.Test) -> str:
    given = ", ".join(f"{name} = {_written(value)}" for name, value in test.variables.items())
    return f"a match with {given}" if given else "a match" if test.matches else "no match"


def _written(value: object) -> str:
    """As a TEST would give it."""
    if isinstance(value, str):
        return f'~"{shortened(value.replace(chr(34), 2 * chr(34)), _LONGEST_VALUE)}"'
    if value is None or isinstance(value, bool):
        return "NULL" if value is None else str(value).upper()
    return "a function" if callable(value) else shortened(repr(value), _LONGEST_VALUE)

"""What the loops, `switch`, `throw` and `assert` of scripts need at run time."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator

from beryl_runtime.errors import LimitError, MatchError
from beryl_runtime.script.access import read_item
from beryl_runtime.script.builtins import builtin_map_keys_get
from beryl_runtime.script.numbers import counted_numbers
from beryl_runtime.script.run import ScriptRun, ScriptValue
from beryl_runtime.script.strings import script_string
from beryl_runtime.script.tables import ScriptTable
from beryl_runtime.script.text import text_of_value
from beryl_runtime.script.values import STRING_TYPES, as_number, op_equal, wrong_kind

MAX_QUOTED_CHARACTERS = 500


class ScriptThrow(MatchError):
    """Raised by `throw`. Only a `catch` of the same match may use `value`."""

    value: ScriptValue = None

    def __reduce__(self) -> tuple[type[MatchError], tuple[str, int | None]]:
        return MatchError, (self.message, self.line)


def thrown_value(run: ScriptRun, value: ScriptValue) -> ScriptThrow:
    shown = value[:MAX_QUOTED_CHARACTERS] if isinstance(value, STRING_TYPES) else text_of_value(run, value)
    error = ScriptThrow(f"the script threw: {shown[:MAX_QUOTED_CHARACTERS]}", run.at[0])
    error.value = value
    return error


def caught_value(run: ScriptRun, error: MatchError) -> ScriptValue:
    """What `catch` sees: the value thrown, or an error's message. A limit cannot be caught."""
    if isinstance(error, LimitError):
        raise error
    return error.value if isinstance(error, ScriptThrow) else script_string(run, error.message)


def failed_assertion(run: ScriptRun, message: ScriptValue = None) -> MatchError:
    reason = "" if message is None else f": {text_of_value(run, message)[:MAX_QUOTED_CHARACTERS]}"
    return run.error(f"an assertion failed{reason}")


def count_between(
    run: ScriptRun, first: ScriptValue, last: ScriptValue, step: ScriptValue, direction: int
) -> Iterator[ScriptValue]:
    """The values of `for … to` (direction 1) or `downto` (-1, where the step may have either sign)."""
    size = as_number(run, step)
    if size < 0 < direction:
        raise run.error("the step of `for … to` must be positive; count down with `downto`")
    return counted_numbers(run, first, last, abs(size) * direction)[1]


def characters_of(text: ScriptValue) -> Iterable[ScriptValue]:
    return text if type(text) is str else (text[index : index + 1] for index in range(len(text)))


def items_with_keys(run: ScriptRun, container: ScriptValue) -> Iterator[tuple[ScriptValue, ScriptValue]]:
    """The pairs of `for value, key in`. It visits the keys that were there when it began."""
    if type(container) is str:
        return zip(container, range(len(container)), strict=True)
    return items_one_by_one(run, container)


def items_one_by_one(run: ScriptRun, container: ScriptValue) -> Iterator[tuple[ScriptValue, ScriptValue]]:
    if type(container) is ScriptTable and not container.is_array:
        keys = builtin_map_keys_get(run, container)
        for index in range(len(keys)):
            key = keys.get(run, index)
            yield read_item(run, container, key), key
    elif type(container) is ScriptTable or isinstance(container, STRING_TYPES):
        for index in range(len(container)):
            yield read_item(run, container, index), index
    else:
        raise wrong_kind(run, "an array, a map or a string", container)


def chosen_case(run: ScriptRun, subject: ScriptValue, cases: list[Callable[[], ScriptValue] | None]) -> int:
    """The number of the first case that equals the subject, else of the default (None), else one past the last."""
    for number, case in enumerate(cases):
        if case is not None and op_equal(run, subject, case()):
            return number
    return cases.index(None) if None in cases else len(cases)

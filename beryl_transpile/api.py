"""The library's functions."""

from __future__ import annotations

import os
import warnings
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from beryl_runtime.text.reading import EncodingError, read_text
from beryl_transpile.diagnostics import CompileError, CompileWarning, Diagnostic, Source, Span
from beryl_transpile.matcher import Matcher
from beryl_transpile.pipeline import Analysed, analyse, generate
from beryl_transpile.template_source import Templates, template_source

if TYPE_CHECKING:
    from beryl_transpile.review.questions.differences import Difference

PathName = str | os.PathLike[str]


def source_of(text: str, path: PathName | None) -> Source:
    """A program as `open().read()` may give it: with a byte-order mark, or any line ends."""
    if not isinstance(text, str):
        raise TypeError(f"the program must be a str, not {type(text).__name__}; load() reads a file")
    plain = text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    return Source(plain, None if path is None else Path(path))


def _analysed(source: Source, encoding: str | None = None) -> Analysed:
    analysed = analyse(source, encoding)
    for warning in analysed.warnings:
        warnings.warn(str(warning), CompileWarning, stacklevel=3)
    return analysed


def _matcher(analysed: Analysed, backend: str) -> Matcher:
    """What only `fullmatch` needs would nearly double the time that this takes, so it is left until first used."""
    complete = partial(generate, analysed, backend, link=True, comments=False)
    return Matcher(complete(), partial(complete, whole=True))


def transpile(source: str, *, path: PathName | None = None, backend: str = "auto", link: bool = False) -> str:
    """The source of a Python module that needs only `regex`; with `link`, one that imports `beryl_runtime`.

    `path` names the program in messages, and its table files and includes are relative to it.
    """
    return generate(_analysed(source_of(source, path)), backend, link=link)


def compile(source: str, *, path: PathName | None = None, backend: str = "auto") -> Matcher:
    """The module that `transpile` gives, loaded. `backend="combinators"` switches every optimisation off."""
    return _matcher(_analysed(source_of(source, path)), backend)


def template(text: Templates, *, backend: str = "auto") -> Matcher:
    """The matcher of a template, such as `{user} from {ip:ipv4} port {port:int}`.

    Several are rules, tried in turn: those of a list are numbered from 1, and those of a dict named by its keys.
    """
    return _matcher(_analysed(template_source(text)), backend)


def to_regex(
    source: str,
    *,
    path: PathName | None = None,
    flavor: str = "pcre2",
    rule: str | int | None = None,
    superset: bool = False,
) -> str | None:
    """One pattern with the program's status, span and `%` captures, or `None` where the flavour has no exact one.

    The flavours are "pcre2", "regex", "python", "js" (for `new RegExp(pattern, "u")`), "re2", "rust" and "postgres".
    `rule` names a rule or a definition to take. With `superset`, a pattern that is not exact is given too: it matches
    every text that the program does, and may match more.
    """
    from beryl_transpile.review.regex.patterns import pattern_text
    from beryl_transpile.rx.flavors.catalog import flavor_named

    engine = flavor_named(flavor)
    return pattern_text(_analysed(source_of(source, path)), engine, rule, superset)


def load(path: PathName, *, encoding: str | None = None, backend: str = "auto") -> Matcher:
    """Compile a file. `encoding` is needed only for one that is not UTF-8 or UTF-16."""
    return _matcher(_analysed(_read(path, encoding), encoding), backend)


def _read(path: PathName, encoding: str | None) -> Source:
    try:
        return source_of(read_text(path, encoding), path)
    except EncodingError as error:
        nowhere = Span(Source("", Path(path)), 0, 0)
        raise CompileError([Diagnostic("E501", str(error), nowhere, "pass `encoding=` to load()")]) from None


def diff(old: PathName, new: PathName, *, rule: str | int | None = None) -> Difference:
    """How two versions of a program differ, or those of one rule. Each is Beryl text, or a `Path` to a file."""
    from beryl_transpile.review.questions.differences import difference, version

    before, after = (_read(it, None) if isinstance(it, os.PathLike) else source_of(it, None) for it in (old, new))
    return difference(version(before), version(after), rule)


def examples(
    source: str, count: int = 10, *, rule: str | int | None = None, seed: int = 0, path: PathName | None = None
) -> list[str]:
    """Different texts that the program, or one rule or definition, matches; fewer than `count` if no more are found."""
    from beryl_transpile.review.questions.examples import examples_of
    from beryl_transpile.review.questions.parts import Parts
    from beryl_transpile.review.regex.patterns import name_in

    if count < 0:
        raise ValueError(f"count must not be negative, but is {count}")
    parts = Parts(_analysed(source_of(source, path)))
    return examples_of(parts, None if rule is None else name_in(parts.analysed, rule), count, seed)

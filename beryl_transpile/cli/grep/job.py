"""From the options of `beryl-grep` and the compiled program to a job."""

from __future__ import annotations

import sys
from argparse import Namespace
from collections.abc import Iterable
from typing import cast

from beryl_runtime.programs.catalog import Catalog
from beryl_runtime.records.tables import kind_of_rules
from beryl_runtime.replacement import replacement_advice
from beryl_transpile.cli import console
from beryl_transpile.cli.grep.backend import backend_for
from beryl_transpile.cli.grep.entries import entries_of, has_placed_rule
from beryl_transpile.cli.grep.formats import Offered, record_format
from beryl_transpile.cli.grep.messages import UnsuitedProgram, say
from beryl_transpile.diagnostics import Source
from beryl_transpile.grep.job import Context, Job, Replacement, View
from beryl_transpile.grep.matching import Condition, core_line_search
from beryl_transpile.grep.output.formats import Format, Plain
from beryl_transpile.grep.output.report import Summary
from beryl_transpile.grep.required import factors_of, literals_of
from beryl_transpile.grep.views import expander
from beryl_transpile.matcher import Matcher
from beryl_transpile.modifiers import Modifiers
from beryl_transpile.pipeline import Analysed, analyse, generate
from beryl_transpile.plan import nodes as plan
from beryl_transpile.plan.variables import all_nodes, names_captured


def prepared(
    options: Namespace, source: Source, plain: Plain, files: Iterable[str | OSError], *, guarded: bool
) -> tuple[Job, Summary | None, Analysed]:
    """Reports the warnings. Raises `CompileError`, `UnsuitedProgram`, `EncodingError` or `OSError`."""
    analysed = analyse(source, options.encoding, _modifiers(options))
    console.report(analysed.warnings)
    _check_suited(options, analysed)
    summary = _summary(options, analysed)
    by_rules, view = _scans(options, analysed), _view(options)
    backend = backend_for(options.backend, files, len(analysed.lowered.rules))
    literals = None if by_rules or backend == "combinators" else literals_of(analysed.lowered.main)
    whole = options.whole or options.rules or options.tokens
    matcher = Matcher(generate(analysed, backend, link=True, comments=False))
    needs_factors = backend == "native" and not whole and not core_line_search(matcher)[0]
    format: Format | None = None if summary else plain
    if options.writes_records and not summary:
        format = record_format(options, _offered(options, analysed, matcher), view)
    counts = options.rejects is not None or tells_of_misses(options)
    # With names, numbers or colours, the output is a listing rather than the file.
    in_place = not (summary or guarded or plain.with_names or plain.with_numbers or plain.colour or options.strip_color)
    replacement = _replacement(options, analysed, in_place and view == "line" and (options.passthru or options.whole))
    if by_rules and _scripts_write(analysed):
        say("warning: what the scripts of rules write is not shown")
    job = Job(
        matcher=matcher,
        literals=literals,
        factors=factors_of(analysed.lowered, by_rules) if needs_factors else None,
        format=format,
        view=view,
        whole=whole,
        entries=entries_of(options, analysed),
        by_rules=by_rules,
        invert=options.invert_match,
        passthru=options.passthru and not summary and not (replacement and replacement.in_place),
        replacement=replacement,
        context=None if summary else _context(options),
        limit=options.max_count if summary in (None, "count") else 1,
        writes=not by_rules and _scripts_write(analysed),
        keeps_bytes=options.text and format in (None, plain) and not (replacement and replacement.in_place),
        conditions=_conditions(options, analysed),
        strips_colour=options.strip_color,
        needs_now=_lacks_a_year(analysed),
        now=options.now,
        counts=counts,
        rejects=options.rejects is not None or options.why,
    )
    return job, summary, analysed


def tells_of_misses(options: Namespace) -> bool:
    is_by_line = not (options.whole or options.rules or options.tokens or options.quiet)
    return bool(options.stats or options.why or (options.writes_records and is_by_line and sys.stderr.isatty()))


def _modifiers(options: Namespace) -> Modifiers:
    modifiers = Modifiers(options.ignore_case)
    if options.line_regexp:
        return modifiers._replace(extent="line" if options.whole or options.rules or options.has_entries else "subject")
    return modifiers._replace(extent="word" if options.word_regexp else None)


def _shows_each_match(options: Namespace) -> bool:
    return bool(options.only_matching or options.replace is not None)


def _uses_rules(options: Namespace, analysed: Analysed) -> bool:
    return bool(options.rules or options.tokens or analysed.lowered.main is None)


def _scans(options: Namespace, analysed: Analysed) -> bool:
    """Whether a subject gives every rule that it meets. Several templates are tried in turn, up to the first."""
    return bool(options.rules or options.tokens or (analysed.lowered.main is None and not options.templates))


def _summary(options: Namespace, analysed: Analysed) -> Summary | None:
    if options.quiet:
        return "quiet"
    if options.files_with_matches or options.files_without_match:
        return "with" if options.files_with_matches else "without"
    if options.count:
        return "count"
    # Such a file is selected, but no place in it is.
    by_rules_alone = _view(options) == "line" and options.replace is None and _scans(options, analysed)
    return "with" if options.whole and (options.invert_match or by_rules_alone) else None


def _context(options: Namespace) -> Context | None:
    sides = [options.context if side is None else side for side in (options.before_context, options.after_context)]
    return None if sides == [None, None] else Context(*(side or 0 for side in sides))


def _lacks_a_year(analysed: Analysed) -> bool:
    """Whether any of its time formats does."""
    sources = (node.source for node in all_nodes(analysed.lowered) if isinstance(node, plan.Instruction))
    conversions = (capture.conversion for source in sources if source for capture in source.captures)
    return any(each and each.lacks_a_year for each in conversions)


def _scripts_write(analysed: Analysed) -> bool:
    if not analysed.scripts:
        return False
    from beryl_transpile.check.script.scopes import nodes_in_scope
    from beryl_transpile.syntax.script.tree import Name

    nodes = nodes_in_scope(analysed.scripts)
    return any(isinstance(node, Name) and node.name in ("write", "writeln") for node, _ in nodes)


def _check_suited(options: Namespace, analysed: Analysed) -> None:
    if not _uses_rules(options, analysed):
        return
    if all(rule.hidden for rule in analysed.program.rules):
        lack = "no RULE" if options.rules or options.tokens else "no instruction outside a DEFINE, and no RULE"
        raise UnsuitedProgram(f"the program has {lack} that is not HIDDEN")
    if options.tokens and not analysed.lowered.tokens:
        raise UnsuitedProgram("--tokens needs a RULE with a body")
    if _shows_each_match(options) and not has_placed_rule(analysed):
        flag = "-o" if options.only_matching else "--replace"
        raise UnsuitedProgram(f"{flag} needs a RULE with a body that is not HIDDEN: a formula has no place in the text")


def _view(options: Namespace) -> View:
    if options.tokens or options.rules:
        return "tokens" if options.tokens else "rules"
    return "matches" if options.only_matching else "match" if options.writes_records else "line"


def _offered(options: Namespace, analysed: Analysed, matcher: Matcher) -> Offered:
    kinds, view = cast(Catalog, matcher.rules).column_kinds(None), _view(options)
    rule_kind = kind_of_rules(matcher.rules) if _uses_rules(options, analysed) else None
    has_lines = not (view == "rules" or (view == "match" and _scans(options, analysed) and options.whole))
    return Offered({name: kinds.get(name, "any") for name in _captures(analysed)}, rule_kind, has_lines)


def _conditions(options: Namespace, analysed: Analysed) -> tuple[Condition, ...]:
    if not options.where:
        return ()
    from beryl_transpile.cli.grep.conditions import condition_of

    texts = (console.argument_text(text, "--where", options.encoding) for text in options.where)
    return tuple(condition_of(text, _captures(analysed), has_rules=_uses_rules(options, analysed)) for text in texts)


def _captures(analysed: Analysed) -> list[str]:
    """As they are written, and then what scripts set. A regex's numbered groups are not variables."""
    written = [name for node in all_nodes(analysed.lowered) for name in sorted(names_captured([node]))]
    return [name for name in dict.fromkeys([*written, *analysed.names]) if not name.isdigit()]


def _replacement(options: Namespace, analysed: Analysed, in_place: bool) -> Replacement | None:
    if options.replace is None:
        return None
    names = frozenset(["0", *analysed.names, *["rule"] * _uses_rules(options, analysed)])
    replacement = Replacement(console.argument_text(options.replace, "--replace", options.encoding), names, in_place)
    try:
        expander(replacement)
    except ValueError as error:
        raise UnsuitedProgram(f"--replace: {error}") from None
    if advice := replacement_advice(replacement.template):
        say(f"warning: {advice}")
    return replacement

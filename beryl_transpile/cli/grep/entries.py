"""The options of `beryl-grep` that make entries the subjects."""

from __future__ import annotations

import os
from argparse import Namespace
from collections.abc import Iterator

from beryl_runtime.records.subjects import LONGEST_ENTRY
from beryl_transpile.api import source_of
from beryl_transpile.check import model
from beryl_transpile.check.widths import children
from beryl_transpile.cli import console
from beryl_transpile.cli.grep.messages import UnsuitedProgram
from beryl_transpile.diagnostics import Diagnostic, Source
from beryl_transpile.grep.entries import Entries
from beryl_transpile.matcher import Matcher
from beryl_transpile.pipeline import Analysed, analyse, generate
from beryl_transpile.template_source import TemplateSource, template_source


def entries_of(options: Namespace, searched: Analysed) -> Entries | None:
    if not options.has_entries:
        return None
    console.report(_fields_cut_short(searched))
    if (given := options.entry_start) is None:
        source: Source = template_source(
            console.argument_text(options.entry_template, "--entry-template", options.encoding)
        )
    else:
        is_file = os.path.isfile(given) or given.endswith(".beryl")
        text, path = console.read_program(given, None if is_file else given, options.encoding)
        source = source_of(text, path or "--entry-start")
    analysed = analyse(source, options.encoding)
    console.report(analysed.warnings)
    if analysed.lowered.main is None and not has_placed_rule(analysed):
        raise UnsuitedProgram("the program of --entry-start has nothing to match")
    return Entries(
        Matcher(generate(analysed, options.backend, link=True, comments=False)),
        longest=options.max_entry_size or LONGEST_ENTRY,
        at_start=given is None,
        timeout=options.entry_timeout,
        strips_colour=options.strip_color,
    )


def has_placed_rule(analysed: Analysed) -> bool:
    return any(not rule.hidden and rule.name in analysed.lowered.rules for rule in analysed.program.rules)


def _fields_cut_short(analysed: Analysed) -> Iterator[Diagnostic]:
    """A bare field at the end of the program stops at the end of its line."""
    bodies = [analysed.program.main, *(rule.body for rule in analysed.program.rules)]
    last = [body for body in bodies if isinstance(body, model.Item)]
    for item in last:
        if isinstance(item, model.Group) and item.relation == "chain":
            last += [each for each in item.members if not _only_follows(each, item)][-1:]
        elif isinstance(item, model.Group) or not isinstance(field := item.operand, model.Field):
            last += children(item)
        elif field.kind == "bare" and not field.following and item.captures:
            message = "this last field ends with its line, so it leaves out the rest of an entry"
            help = f"to take it all, write `{{{item.captures[0].name}:rest}}`"
            warning = Diagnostic("W510", message, item.span, help)
            yield analysed.source.as_typed(warning) if isinstance(analysed.source, TemplateSource) else warning


def _only_follows(member: model.Item, chain: model.Group) -> bool:
    """A script, or the line end that `-x` has put there."""
    return isinstance(member, model.Instruction) and (
        member.type == "EY" or (member.type, member.span) == ("EC", chain.span)
    )

"""From the options of `beryl-grep` and the compiled program to a job."""

from __future__ import annotations

from argparse import Namespace
from contextlib import suppress

from beryl_runtime.errors import MatchError
from beryl_transpile.api import source_of
from beryl_transpile.cli import console
from beryl_transpile.cli.grep.request import UnsuitedProgram, asked_summary, job_without_program, say
from beryl_transpile.grep.job import Job, View
from beryl_transpile.grep.output.formats import Format, Plain
from beryl_transpile.grep.output.records import Csv, JsonLines
from beryl_transpile.grep.output.report import Summary
from beryl_transpile.grep.required import literal_of
from beryl_transpile.matcher import Matcher
from beryl_transpile.pipeline import Analysed, analyse, generate
from beryl_transpile.plan.variables import all_nodes, names_captured


def _uses_rules(options: Namespace, analysed: Analysed) -> bool:
    return bool(options.rules or options.tokens or analysed.lowered.main is None)


def prepared(options: Namespace, text: str, path: str | None, plain: Plain) -> tuple[Job, Summary | None]:
    """Reports the warnings. Raises `CompileError`, `UnsuitedProgram`, or `EncodingError` for a template."""
    analysed = analyse(source_of(text, path), options.encoding)
    console.report(analysed.warnings)
    _check_suited(options, analysed)
    summary = asked_summary(options) or _implied_summary(options, analysed)
    job = _job(options, analysed, summary, plain)
    if job.by_rules and _scripts_write(analysed):
        say("warning: what the scripts of rules write is not shown")
    return job, summary


def _implied_summary(options: Namespace, analysed: Analysed) -> Summary | None:
    # Such a file is selected, but no place in it is.
    has_no_place = options.invert_match or (_view(options, analysed) == "line" and _uses_rules(options, analysed))
    return "with" if options.whole and has_no_place else None


def _job(options: Namespace, analysed: Analysed, summary: Summary | None, plain: Plain) -> Job:
    by_rules, view = _uses_rules(options, analysed), _view(options, analysed)
    literal = None if by_rules else literal_of(analysed.lowered.main)
    needs_no_matcher = summary is not None and literal is not None and literal.suffices
    matcher = None if needs_no_matcher else Matcher(generate(analysed, link=True))
    return job_without_program(options, summary)._replace(
        matcher=matcher,
        literal=literal,
        format=None if summary else _format(options, analysed, view, plain),
        view=view,
        by_rules=by_rules,
        template=_template(options, matcher),
        writes=not by_rules and _scripts_write(analysed),
    )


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
    if options.only_matching or options.replace is not None:
        flag = "-o" if options.only_matching else "--replace"
        raise UnsuitedProgram(f"{flag} needs instructions outside the rules: a rule does not say where it matched")


def _view(options: Namespace, analysed: Analysed) -> View:
    is_record = options.json or options.csv
    if options.tokens:
        return "tokens"
    if options.rules or (is_record and _uses_rules(options, analysed)):
        return "rules"
    return "matches" if options.only_matching else "match" if is_record else "line"


def _format(options: Namespace, analysed: Analysed, view: View, plain: Plain) -> Format:
    with_numbers = not (view == "rules" and (options.rules or options.whole))
    if options.json:
        return JsonLines(with_numbers=with_numbers)
    if not options.csv:
        return plain
    captures = _captures(analysed)
    columns = ["rule"] if view == "rules" else ["rule", "text"] if view == "tokens" else captures or ["text"]
    return Csv(columns, captures, with_numbers=with_numbers)


def _captures(analysed: Analysed) -> list[str]:
    """As they are written, and then what scripts set. A regex's numbered groups are not variables."""
    written = [name for node in all_nodes(analysed.lowered) for name in sorted(names_captured([node]))]
    return [name for name in dict.fromkeys([*written, *analysed.names]) if not name.isdigit()]


def _template(options: Namespace, matcher: Matcher | None) -> str | None:
    if options.replace is None or matcher is None:
        return None
    template = console.argument_text(options.replace, "--replace", options.encoding)
    try:
        with suppress(MatchError):  # only the template is on trial
            matcher.sub(template, "")
    except ValueError as error:
        raise UnsuitedProgram(f"--replace: {error}") from None
    return template

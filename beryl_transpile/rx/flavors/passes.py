"""A fused regex to the pattern that one flavour reads with the same meaning: the passes, in order."""

from __future__ import annotations

from beryl_transpile.check import model
from beryl_transpile.diagnostics import Source
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.flavors.atomics import with_fewest_atomics, without_atomics
from beryl_transpile.rx.flavors.catalog import JS, PCRE2, Flavor
from beryl_transpile.rx.flavors.faults import between_characters, misleads_auto_possession, misleads_pcre2
from beryl_transpile.rx.flavors.groups import with_sayable_groups
from beryl_transpile.rx.flavors.history import with_noted_occurrences
from beryl_transpile.rx.flavors.limits import require_fit, require_shallow
from beryl_transpile.rx.flavors.longest import with_first_solution_longest
from beryl_transpile.rx.flavors.lookarounds import with_sayable_tests
from beryl_transpile.rx.flavors.loops import with_sayable_loops
from beryl_transpile.rx.flavors.neighbours import with_fewest_tests
from beryl_transpile.rx.flavors.subroutines import with_subroutines
from beryl_transpile.rx.flavors.tidying import tidied
from beryl_transpile.rx.flavors.utf import needs_utf
from beryl_transpile.rx.flavors.writer import FlavorWriter
from beryl_transpile.rx.marks import definition_of, source_of
from beryl_transpile.rx.print.layout import laid_out, subroutine


def flavor_text(
    pattern: rx.Node, flavor: Flavor, layout: Source | None = None, *, outline: bool = False, exact: bool = True
) -> str:
    """In the `(?x)` layout, if given the program that its comments refer to. Raises `NoRegex`.

    For PCRE2 the layout calls definitions by name, and ends with them. An `outline` calls them and leaves them out.
    Unless it is `exact`, the pattern matches the same subjects, but its span and groups may differ.
    """

    def keeps(mark: rx.Mark) -> bool:
        return source_of(mark) is not None if layout else outline and definition_of(mark) is not None

    pattern = _fitted(tidied(pattern, keeps), flavor, exact)
    require_fit(pattern, flavor)
    writer = FlavorWriter(pattern, flavor, spaced=layout is not None)

    def written(node: rx.Node) -> tuple[str, list[model.Instruction]]:
        writer.sources = []
        require_shallow(text := writer.whole(node), flavor)
        return text, writer.sources

    body, sources = written(with_subroutines(pattern) if flavor is PCRE2 else pattern)
    groups: dict[str, str] = {}
    # Writing one subroutine can call further ones.
    while layout and (name := next((each for each in writer.subroutines if each not in groups), None)):
        groups[name] = subroutine(name, *written(writer.subroutines[name]), layout)
    opening = (_options(pattern) if flavor is PCRE2 else "") + writer.flags
    if layout is None:
        return opening + body
    # The definitions stand last, so that the pattern's own groups keep their numbers.
    definitions = ["", "(?(DEFINE)", *groups.values(), ")"] if groups else []
    return "\n".join([opening, laid_out(body, sources, layout), *definitions])


def _fitted(pattern: rx.Node, flavor: Flavor, exact: bool) -> rx.Node:
    pattern = with_noted_occurrences(pattern, flavor)
    pattern = with_sayable_loops(pattern, flavor)
    pattern = with_fewest_atomics(pattern, flavor)
    if flavor.lookbehind is None:
        pattern = with_fewest_atomics(with_fewest_tests(pattern, flavor), flavor)
    pattern = with_sayable_tests(pattern, flavor)
    if flavor.longest:
        pattern = with_first_solution_longest(pattern, flavor, exact)
    elif not flavor.atomic:
        pattern = without_atomics(pattern, flavor)
    if flavor is JS:
        pattern = between_characters(pattern)
    return with_sayable_groups(pattern, flavor, exact)


def _options(pattern: rx.Node) -> str:
    needs = {"UTF": needs_utf, "NO_START_OPT": misleads_pcre2, "NO_AUTO_POSSESS": misleads_auto_possession}
    return "".join(f"(*{option})" for option, is_needed in needs.items() if is_needed(pattern))

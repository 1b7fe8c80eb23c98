r"""WORDS and context as lookarounds, and a small dictionary as a choice.

EX {FOLLOWED BY ~"x" WITHIN 3;} : a      a(?=.{0,3}x)          EX {NEAR ~"x" WITHIN 0;} : a      (?<=x)a|a(?=x)
"""

from __future__ import annotations

from dataclasses import replace

from beryl_transpile.check import model
from beryl_transpile.fuse.pieces import Fusing, Piece, Site, joined
from beryl_transpile.plan import nodes as plan
from beryl_transpile.plan.leaves import choice_pattern, text_pattern
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.charset import WHITE_SPACE
from beryl_transpile.rx.guards import NoRegex, clipped, unmarked
from beryl_transpile.rx.measures import bare, kinds_in, width
from beryl_transpile.rx.words import gap_pattern, word_edge

_NO_ALPHABET = model.Alphabet(None, None, None, ".")
_LONGEST_NEIGHBOUR_RUN = 100
_MOST_ENTRIES_SHOWN = 2_000
_MOST_LETTERS_SHOWN_AS_CLASSES = 1_000


def fuse_in_context(node: plan.InContext, site: Site, fuser: Fusing) -> list[Piece]:
    sides = [_tests(neighbour, fuser) for neighbour in node.neighbours]
    pieces = []
    for piece in fuser.pieces(node.body, replace(site, needs_start=True, is_last=False)):
        if piece.start != "known":
            raise NoRegex("WORDS or context round a part whose start varies")
        core = _whole_words(piece.core, fuser.running) if node.words else piece.core
        for neighbour, (before, after) in zip(node.neighbours, sides, strict=True):
            is_either = neighbour.command.side == "either" and not neighbour.command.negated
            core = rx.alt(rx.seq(before, core), rx.seq(core, after)) if is_either else rx.seq(before, core, after)
        pieces.append(replace(piece, core=core))
    return pieces


def _whole_words(core: rx.Node, running: bool) -> rx.Node:
    return rx.seq(
        word_edge(core, at_start=True, running=running), core, word_edge(core, at_start=False, running=running)
    )


def _tests(neighbour: plan.Neighbour, fuser: Fusing) -> tuple[rx.Node, rx.Node]:
    """The lookbehind and the lookahead. An engine would read the gap anew for each candidate, so it gets no gaps."""
    command = neighbour.command
    if fuser.running and (command.within or command.in_words or command.side == "either"):
        raise NoRegex("context at a distance, which is searched for only once")
    sought = bare(unmarked(joined(fuser.pieces(neighbour.sought, Site())).whole))
    if kinds_in(sought) & {rx.Backref, rx.IfSet} or (fuser.running and not _is_short_and_plain(sought)):
        raise NoRegex("a long or intricate context, which is searched for only once")
    gap = gap_pattern(command.within, command.in_words)
    before = rx.look(rx.seq(sought, gap), behind=True, negated=command.negated)
    after = rx.look(rx.seq(gap, sought), negated=command.negated)
    return rx.EMPTY if command.side == "after" else before, rx.EMPTY if command.side == "before" else after


def _is_short_and_plain(sought: rx.Node) -> bool:
    heeds_window = any(isinstance(part, rx.Look) and part.windowed for part in rx.walk(sought))
    return width(sought).most <= _LONGEST_NEIGHBOUR_RUN and rx.Atomic not in kinds_in(sought) and not heeds_window


def fuse_dictionary(node: plan.Dictionary, site: Site, fuser: Fusing) -> rx.Node:
    source = node.source
    kind, equivalence = "a long list" if source.as_written else "a dictionary", source.equivalence
    if source.edits:
        raise NoRegex("FUZZY")
    if equivalence.has_units and len(source.table) > _MOST_LETTERS_SHOWN_AS_CLASSES:
        raise NoRegex("a long text or word list under IGNORE ACCENT, ADORNMENTS or LOOKALIKES")
    if fuser.running:
        raise NoRegex(f"{kind}, whose entries are looked up")
    if not source.as_written and source.size > _MOST_ENTRIES_SHOWN:
        raise NoRegex(f"a dictionary of more than {_MOST_ENTRIES_SHOWN:,} entries")
    if not source.as_written and " " in source.table and (equivalence.lookalikes or " " in equivalence.separators):
        raise NoRegex("a dictionary in whose spaces IGNORE has a say")
    core = clipped(_dictionary_pattern(source), site.limit)
    return _whole_words(core, running=False) if node.words else core


def _dictionary_pattern(dictionary: model.Dictionary) -> rx.Node:
    """For one without FUZZY."""
    equivalence, entries = dictionary.equivalence, dictionary.entries()
    if dictionary.as_written:
        return choice_pattern(list(map(model.Symbol, entries)), _NO_ALPHABET, equivalence)
    spaces = rx.atomic(rx.loop(rx.chars(WHITE_SPACE), 1, None))
    options = []
    for entry in sorted(entries, key=equivalence.length_of, reverse=True):
        parts = [part for word in entry.split(" ") for part in (spaces, text_pattern(word, equivalence))]
        options.append(rx.seq(*parts[1:]))
    return rx.alt(*options)

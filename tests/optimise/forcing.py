"""Settings that send small programs and short subjects down the paths that are meant for others."""

LONG_SUBJECTS = {
    "beryl_transpile.optimise.strategies._LONGEST_LINE": -1,
    "beryl_transpile.rx.cost._SUBJECT_LENGTHS": (),
    "beryl_runtime.programs.machine_program._LONGEST_PREFILTERED": -1,
    "beryl_runtime.prefilter.automaton_finder._LONGEST_LINE": 6,
    "beryl_runtime.prefilter.reverse_inner._WIDEST_WINDOW": 20,
    "beryl_runtime.prefilter.reverse_inner._MATCHES_IN_A_CROWD": 2,
    "beryl_runtime.prefilter.skipping._MATCHES_BEFORE_JUDGING": 2,
    "beryl_runtime.prefilter.skipping._TRANSLATED_AT_A_TIME": 50,
}
SMALL_DFA = {
    "beryl_runtime.engines.dfa._CHECKPOINT": 3,
    "beryl_runtime.engines.dfa._MOST_CELLS": 1_500,
    "beryl_runtime.engines.dfa._FURTHEST_SKIP": 10,
}
NOTHING_IS_CHEAP = LONG_SUBJECTS | {
    "beryl_transpile.optimise.strategies._is_cheap": lambda pattern, pinned: False,
    "beryl_runtime.engines.dfa._CHECKPOINT": 4,
    "beryl_runtime.prefilter.automaton_finder._OVERLAP": 4,
}
# With a timeout, every text is long enough for the engine that can be stopped.
STOPPABLE = {
    "beryl_runtime.prefilter.finder.CHARACTERS_PER_SECOND": -1,
    "beryl_runtime.prefilter.automaton_finder.CHARACTERS_PER_SECOND": -1,
}
MEMO = {"beryl_runtime.vm.machine._FREE_BACKTRACKS": -1_000_000, "beryl_runtime.vm.machine._STEPS_BETWEEN_CHECKS": 2}
NATIVE = {
    "beryl_transpile.optimise.native.finders._LEAST_MERIT": -9,
    "beryl_transpile.optimise.native.finders._WORTHWHILE_GAP": 0,
    "beryl_runtime.engines.alphabet._ENCODED_AT_A_TIME": 150,
    "beryl_runtime.prefilter.native_finders.SHORTEST_NATIVE_TEXT": 0,
    "beryl_runtime.prefilter.native_finders._FIRST_BLOCK": 4,
    "beryl_runtime.prefilter.native_finders._LARGEST_BLOCK": 100,
    "beryl_runtime.prefilter.native_finders._CROWDED_GAP": 1,
    "beryl_runtime.prefilter.native_rules._SCANNED_AT_A_TIME": 50,
}

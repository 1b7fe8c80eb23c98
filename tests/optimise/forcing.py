"""Settings that send small programs and short subjects down the paths that are meant for others."""

PURE = {"beryl_runtime.loading._installed_core": lambda: None}
# The core gives up at once, or after a match or two.
FEW_STEPS = {"beryl_runtime.core.assembly._CORE_LIMITS": (30, 1, 20)}
LONG_SUBJECTS = PURE | {
    "beryl_transpile.rx.cost._SUBJECT_LENGTHS": (20,),
    "beryl_runtime.programs.machine_program.LONGEST_LINE": -1,
    "beryl_runtime.search.searcher.LONGEST_LINE": 12,
    "beryl_runtime.search.searcher._STARTS_IN_A_WINDOW": 2,
}
SMALL_DFA = {
    "beryl_runtime.engines.dfa._CHECKPOINT": 3,
    "beryl_runtime.engines.dfa._FURTHER_IN_THE_CORE": 1,
    "beryl_runtime.engines.dfa._MOST_CELLS": 1_500,
    "beryl_runtime.engines.dfa._FURTHEST_SKIP": 10,
}
NOTHING_IS_CHEAP = LONG_SUBJECTS | {
    "beryl_transpile.optimise.search_plan._is_linear": lambda pattern, starts: False,
    "beryl_runtime.engines.dfa._CHECKPOINT": 4,
}
# With a timeout, every text is long enough for the engine that can be stopped.
STOPPABLE = PURE | {"beryl_runtime.search.searcher.LONGEST_LINE": 1}
MEMO = {"beryl_runtime.vm.machine._FREE_BACKTRACKS": -1_000_000, "beryl_runtime.vm.machine._STEPS_BETWEEN_CHECKS": 2}
NATIVE = {
    "beryl_runtime.engines.alphabet._ENCODED_AT_A_TIME": 150,
    "beryl_runtime.prefilter.native_rules._SCANNED_AT_A_TIME": 50,
}

"""Many programs at once: `scan`, formulas and `tokenize`.

May import: errors, budget, match, host, loading, engines, core, prefilter, search, vm, combinators, programs.
"""

"""Many programs at once: `scan`, formulas and `tokenize`.

May import: errors, budget, match, host, engines, prefilter, search, vm, combinators, programs.
"""

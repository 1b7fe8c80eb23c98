"""What only patterns built by hand need: `Pattern.match`, deferred references, and fusing as they run.

May import: errors, budget, match, host, engines, prefilter, search, vm, combinators.
"""

"""The commands. `transpile.py` is the entry of `beryl-transpile`.

May import: diagnostics, limits, caching, syntax, check, rx, plan, optimise,
matcher, pipeline, convert, review, api, grep.
"""

"""A regex as a Beryl program, for `--from`. `program.py` is the entry, and `grok.py` that for a grok expression.

May import: diagnostics, limits, caching, check, rx, formatting.
"""

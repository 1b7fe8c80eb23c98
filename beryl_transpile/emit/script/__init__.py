"""Scripts as Python functions. `functions.py` is the entry.

May import: diagnostics, limits, caching, syntax, check.
"""

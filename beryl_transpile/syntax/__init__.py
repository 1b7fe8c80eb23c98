"""Text to a faithful tree with spans, by pyparsing. `program.py` is the entry.

May import: diagnostics, limits, caching.
"""

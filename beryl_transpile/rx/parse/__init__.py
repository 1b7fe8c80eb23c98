"""One regex parser, configured by dialect. `parser.py` is the entry, and `catalog.py` lists each dialect's constructs.

May import: diagnostics, limits, caching, check.
"""

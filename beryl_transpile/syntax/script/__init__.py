"""The grammar of scripts. `statements.py` is the entry, and `tree.py` the result.

May import: diagnostics, limits, caching.
"""

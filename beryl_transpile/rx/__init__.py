"""The regex IR (`nodes.py`), its analyses (first sets, literals, NFA, cost) and its rewrites.

Each analysis says on which side it errs.

May import: diagnostics, limits, caching, check.
"""

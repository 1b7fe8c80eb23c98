"""How rules run together: one prefilter for `scan`, and the forms, lexer and table for `tokenize`.

May import: diagnostics, limits, caching, check, rx, plan, fuse.
"""

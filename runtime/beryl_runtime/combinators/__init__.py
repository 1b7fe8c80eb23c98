"""SNOBOL's patterns and Beryl's own: one family, whether a person or the transpiler writes them.

May import: errors, budget, match, host, text, engines, search, vm, words.
"""

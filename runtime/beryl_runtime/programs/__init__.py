"""A whole program behind `match` and `finditer`: one class for each strategy.

May import: errors, budget, match, replacement, host, text, engines, core, search, vm, combinators, fields, script,
records.
"""

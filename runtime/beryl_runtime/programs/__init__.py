"""A whole program behind `match` and `finditer`: one class for each strategy.

May import: errors, budget, match, replacement, host, text, engines, search, vm, combinators, fields, script, records.
"""

"""A whole program behind `match` and `finditer`: one class for each strategy.

May import: errors, budget, match, host, text, engines, search, vm, combinators, script.
"""

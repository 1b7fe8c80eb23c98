"""The backtracking machine that combinators are linked into, with its trail and its failure memo.

May import: errors, budget, match, host.
"""

"""Finding words in prose: whole, with typos, or out of a dictionary.

May import: errors, budget, loading, text.
"""

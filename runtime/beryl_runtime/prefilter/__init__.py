"""Finding candidates quickly: by one literal, many literals, an inner literal, or the pieces of a fuzzy word.

May import: errors, budget, match, text, engines.
"""

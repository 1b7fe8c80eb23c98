"""Finding candidates quickly: by one literal, many literals, or an inner literal.

May import: errors, budget, match, text, engines, core.
"""

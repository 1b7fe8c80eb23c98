"""What one instruction's commands and pattern come to.

May import: diagnostics, limits, caching, languages, syntax.
"""

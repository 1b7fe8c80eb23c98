"""The tree to a checked model (`model.py`), or diagnostics. It reads includes and table files.

May import: diagnostics, limits, caching, languages, syntax.
"""

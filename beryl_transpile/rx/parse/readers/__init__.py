"""A reader for each construct that some dialect has.

May import: diagnostics, limits, caching.
"""

"""Warnings about valid programs that are probably not what was meant.

May import: diagnostics, limits, caching, syntax.
"""

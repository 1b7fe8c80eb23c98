"""What the names in scripts refer to, and the mistakes that show without running them.

May import: diagnostics, limits, caching, syntax.
"""

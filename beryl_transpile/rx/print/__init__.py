"""The regex IR as text for Python's engines, and the parts that every flavour's text shares.

May import: diagnostics, limits, caching, check.
"""

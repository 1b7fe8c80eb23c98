"""`--pcre`: the equivalent pattern in a flavour, or the patterns of the parts that have one.

May import: diagnostics, limits, caching, check, rx, plan, fuse, superset, pipeline.
"""

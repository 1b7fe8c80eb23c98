"""Views of a program for the people who review it: `--explain`, `--test` and `--html`.

May import: diagnostics, limits, caching, syntax, check, rx, plan, fuse, superset, optimise, emit, matcher, pipeline.
"""

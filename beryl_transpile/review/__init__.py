"""Views of a program for the people who review it: `--explain`, `--test`, `--html`, and the answers in `questions/`.

May import: diagnostics, limits, caching, syntax, check, rx, plan, fuse, superset, optimise, emit, matcher, pipeline.
"""

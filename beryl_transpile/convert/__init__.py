"""A regex as a Beryl program, for `--from` and `from_regex()`. `program.py` is the entry.

May import: diagnostics, limits, caching, check, rx, formatting.
"""

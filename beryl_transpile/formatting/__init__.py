"""The one printer of Beryl, for `--format`, `--from` and the editor. `printer.py` is the entry.

May import: diagnostics, limits, syntax.
"""

"""Python text: the program, and the part of the runtime that `bundler.py` embeds with it.

May import: diagnostics, limits, caching, syntax, check, rx, plan, fuse, optimise.
"""

"""The commands. `transpile.py` is the entry of `beryl-transpile`.

May import: diagnostics, limits, caching, syntax, check, rx, plan, fuse, optimise, emit,
matcher, template_source, pipeline, formatting, convert, review, api, grep.
"""

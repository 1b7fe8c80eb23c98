"""A rule file's complete, minimal DFA, for `--dfa`.

May import: diagnostics, limits, check, rx, plan, fuse.
"""

"""A rule file's complete, minimal DFA, for `--dfa`; and the same construction searched for a text, for reviewers.

May import: diagnostics, limits, caching, check, rx, plan, fuse.
"""

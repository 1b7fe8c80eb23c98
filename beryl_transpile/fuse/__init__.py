"""A plan to the regex with the same solutions in the same order, or `NoRegex` with the reason.

`fuser.py` is the entry. It serves both the matcher and `--pcre`.

May import: diagnostics, limits, caching, check, rx, plan.
"""

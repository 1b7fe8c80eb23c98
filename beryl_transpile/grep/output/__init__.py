"""How findings are written: plain lines, records, summaries and progress.

May import: diagnostics, limits, caching.
"""

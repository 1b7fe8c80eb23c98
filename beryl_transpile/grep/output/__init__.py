"""How findings are written: plain lines, records, tables, summaries and progress.

May import: diagnostics, limits, caching.
"""

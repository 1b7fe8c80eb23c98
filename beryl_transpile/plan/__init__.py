"""What a program means (`nodes.py`). `lower.py` settles tight and loose; the rest are its helpers and analyses.

May import: diagnostics, limits, caching, check, rx.
"""

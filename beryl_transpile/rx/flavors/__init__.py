"""Fitting a regex to another engine. `catalog.py` says what each can do, and `passes.py` lists the steps.

May import: diagnostics, limits, caching, check.
"""

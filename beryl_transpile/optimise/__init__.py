"""How a plan is to run: partitioning, prefilters and engines. `strategies.choose_strategy` decides.

May import: diagnostics, limits, caching, check, rx, plan, fuse.
"""

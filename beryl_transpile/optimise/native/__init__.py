"""What the native back end hands to Hyperscan.

May import: caching, check, rx, plan.
"""

"""What the native back end hands to PCRE2 and Hyperscan.

May import: caching, check, rx, plan.
"""

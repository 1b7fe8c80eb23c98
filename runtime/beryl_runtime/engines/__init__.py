"""What runs a regex, and how its groups become captures and results.

May import: errors, budget, loading, match, text.
"""

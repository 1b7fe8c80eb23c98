"""The pattern IR: lowering, analyses and rewrites."""

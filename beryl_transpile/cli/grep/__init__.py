"""`beryl-grep`: its options, and the job that they describe. `command.py` is the entry.

May import: diagnostics, limits, caching, syntax, check, plan, optimise, emit, matcher, modifiers, pipeline,
template_source, api, grep, review.
"""

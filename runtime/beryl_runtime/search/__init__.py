"""The one way to search for a regex: a `Searcher`, steered by a `Plan`.

May import: errors, budget, engines, core, prefilter.
"""

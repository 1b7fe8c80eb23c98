"""Answers about what a program matches: `--diff`, `--examples`, `--overlaps`, `--why` and the warnings about rules.

`languages` says each part's texts as a regex, of which the automaton answers exactly. Where there is no such regex,
`sampling` guesses. Either way, a text is shown only after the real matcher, in `parts`, has agreed.

May import: diagnostics, limits, caching, check, rx, plan, fuse, superset, optimise, matcher, pipeline.
"""

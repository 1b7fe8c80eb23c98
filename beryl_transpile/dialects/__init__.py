"""Regexes of other dialects, read into the IR and written as Beryl.

Reading starts at `parser`. `grammar` is what all dialects share; `catalog` gives each its tables of readers, which
live in a file for each kind of construct. Writing starts at `convert`, which builds an `outline` of instructions.
"""

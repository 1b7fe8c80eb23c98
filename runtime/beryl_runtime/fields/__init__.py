"""A template's times, lists, JSON and logfmt: their values, and the combinators for what no regex can say.

A conversion is called as those in `text/conversions.py` are. One that is an object has plain data as its attributes.

May import: errors, text, vm, combinators.
"""

"""A regex that matches every text that a program does, and perhaps more, where a flavour has no exact one.

`plans.py` drops what no regex can say, `relaxing.py` what one flavour cannot, and `text.py` is the entry.

May import: diagnostics, check, rx, plan, fuse.
"""

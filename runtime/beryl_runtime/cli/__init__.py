"""A generated module as a command, and what all the commands share.

May import: errors, match, text.
"""

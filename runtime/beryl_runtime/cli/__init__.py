"""A generated module as a command.

May import: errors, match, text.
"""

"""Characters and text: case folding, equivalence under IGNORE commands, edit distance, and decoding files.

May import: errors.
"""

"""Characters and text: case folding, equivalence under IGNORE commands, edit distance, unpacking and decoding files.

May import: errors.
"""

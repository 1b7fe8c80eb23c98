"""The optional compiled core (`src/`), and the Python that writes its programs from a printed regex.

May import: loading, match, host, replacement, text, engines.
"""

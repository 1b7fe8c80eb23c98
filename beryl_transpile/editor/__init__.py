"""`beryl-lsp`, a language server. `server.py` is the entry, and all else needs the `editor` extra.

May import: diagnostics, limits, syntax, check, pipeline, formatting, review, cli.
"""

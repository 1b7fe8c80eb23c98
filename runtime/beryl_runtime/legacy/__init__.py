"""What the linked modules and pickles of versions 0.1 and 0.2 import. Later ones carry their source instead.

No name is ever added. When the runtime changes under one, adapt it here. Only two lazy hooks import this folder: one
in `linked.py`, and one in the package's `__init__.py`.

May import: errors, budget, match, host, loading, text, engines, prefilter, search, vm, combinators, script, records,
programs, rules, cli, words.
"""

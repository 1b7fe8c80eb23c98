"""Moved."""

from beryl_transpile.rx.nfa import is_ambiguous as is_ambiguous

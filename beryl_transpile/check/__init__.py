"""Syntax tree to diagnostics and a checked program."""

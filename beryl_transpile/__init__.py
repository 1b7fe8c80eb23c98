"""Transpile Beryl programs to Python matchers."""

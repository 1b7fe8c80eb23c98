"""Jinja templates for generated modules and review pages."""

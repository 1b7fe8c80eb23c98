"""Alphabets, digits and separators, derived from Unicode CLDR by `tools/derive_languages.py`.

May import: diagnostics.
"""

from beryl_transpile.languages.table import LANGUAGES_BY_PRIORITY, Language, language_named, language_names

__all__ = ["LANGUAGES_BY_PRIORITY", "Language", "language_named", "language_names"]

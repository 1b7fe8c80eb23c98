"""Alphabets, digits and separators, derived from Unicode CLDR by `tools/derive_languages.py`; look-alikes,
and the forms of recent characters.

May import: diagnostics.
"""

from beryl_transpile.languages.forms import later_forms, lookalikes
from beryl_transpile.languages.table import LANGUAGES_BY_PRIORITY, Language, language_named, language_names

__all__ = ["LANGUAGES_BY_PRIORITY", "Language", "language_named", "language_names", "later_forms", "lookalikes"]

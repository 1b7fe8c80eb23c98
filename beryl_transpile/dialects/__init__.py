"""Regexes of other dialects, read into the IR and written as Beryl."""

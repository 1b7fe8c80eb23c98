"""Alphabets, digits and separators, derived from Unicode CLDR."""

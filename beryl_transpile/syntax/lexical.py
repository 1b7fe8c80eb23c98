"""The spelling of Beryl's words, as fragments for the `regex` module."""

from __future__ import annotations

TYPES = {
    "EXACT": "EX",
    "EQUIVALENT": "EQ",
    "ENSEMBLE": "ES",
    "ECHELON": "EC",
    "EVERYTHING": "EV",
    "ENQUIRY": "EN",
    "ENCORE": "ER",
    "EMPTY": "EY",
    "EMBED": "EM",
    "EXTRACT": "ET",
}
TYPE_NAMES = (*TYPES.values(), *TYPES)

BLANK = r"[\s\ufeff]*+"
BLANK_OR_COMMENT = rf"{BLANK}(?://[^\n]*+{BLANK})*+"
IDENTIFIER = r"[^\W\d]\w*+"
NAME = rf"(?:[0-9]++(?!\w)|{IDENTIFIER})"
VARIABLE = rf"#{IDENTIFIER}"
CAPTURE = rf"[%@_$]{IDENTIFIER}"
AMOUNT = rf"-?[0-9]++(?!\w)|{VARIABLE}"
ESCAPE = r"\\(?:x\{\w*+\}|(?s:.)|\Z)"
RAW = r'~"[^"]*+(?:""[^"]*+)*+"'
SINGLE_BAR = r"\|(?!\|)"
BARE = rf"(?:[^\\:;|]++|{ESCAPE}|{SINGLE_BAR})++"
# In a template, a `:` inside a field does not end the pattern.
_FIELD = rf"\{{(?:[^{{}}\\;|]++|{ESCAPE}|{SINGLE_BAR})*+\}}"
BARE_TEMPLATE = rf"(?:\{{\{{|{_FIELD}|[^\\:;|]|{ESCAPE}|{SINGLE_BAR})++"
WORD = rf"(?:[^\s\\]++|{ESCAPE})++"
SYMBOL = rf"(?:[^\s\\:;|(){{}}&]++|{ESCAPE}|{SINGLE_BAR})++"
COMMAND_WORD = rf"(?!:)(?:[^\s\\;{{}}]++|{ESCAPE})++"

TYPE = f"(?:{'|'.join(TYPE_NAMES)})"
TYPE_AHEAD = rf"{TYPE}\s*+[{{:]"
INSTRUCTION_AHEAD = rf"(?:[\s&(){{}}]++|//[^\n]*+)*+(?:{NAME}\s*+:\s*+)?{TYPE_AHEAD}"
_GAP = BLANK_OR_COMMENT
_UP_TO_A_PATTERN = rf"{_GAP}(?:\{{(?:{RAW}|{ESCAPE}|//[^\n]*+|[^{{}}])*+\}}{_GAP})*+:(?!\s*+(?:\|\||;))"
# A type may also be a reference: `EX : EX : a`. In lower case it more likely is one.
NO_REFERENCE_AHEAD = (
    rf"{TYPE}\b(?!{_GAP}:{_GAP}(?ai:{TYPE}){_UP_TO_A_PATTERN})"
    rf"|(?ai:{TYPE})\b(?={_GAP}[{{:])(?!{_GAP}:{_GAP}\w++{_UP_TO_A_PATTERN})"
)
DECLARATION_AHEAD = r"(?i:DEFINE|INCLUDE|RULE|HIDDEN|TEST)\b(?!\s*+:)"


def names_of(short_names: str) -> list[str]:
    """Both spellings of each type: `"EX"` gives `["EX", "EXACT"]`."""
    return [name for name in TYPE_NAMES if TYPES.get(name, name) in short_names.split()]

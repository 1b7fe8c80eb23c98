"""The engine for patterns with possessive or atomic parts."""

from __future__ import annotations

import re
import sys
from typing import Any

import regex

# `re` is the faster, and repeats in constant memory; before 3.11.5 it lacks these parts or gets them wrong.
possessive_re: Any = re if sys.version_info >= (3, 11, 5) else regex

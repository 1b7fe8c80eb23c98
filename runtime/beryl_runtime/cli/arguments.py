"""The parser of every command line."""

from __future__ import annotations

import argparse
from typing import NoReturn

from beryl_runtime.text.controls import spell_controls


class CommandParser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        # It quotes arguments, and `*` makes an option of a file whose name starts with a dash.
        super().error(spell_controls(message))

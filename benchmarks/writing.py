"""Short ways to write the benchmarks' Beryl programs."""

from __future__ import annotations


def numbered(*items: str, joint: str = " ") -> str:
    """Items without their references; one that opens with a bracket is a group, and is left as it is."""
    return joint.join(item if item[0] in "({" else f"{number} : {item} ;;" for number, item in enumerate(items, 1))


def chain(*items: str) -> str:
    return numbered(*items, joint=" & ")


def repeat(counts: str, body: str, captures: str = "", commands: str = "") -> str:
    return f"ER {{{commands}}} : {{{{ REPEAT {counts}; }}}} {{{{ {body} }}}} {captures}"


def run_of(symbols: str, counts: str = "1+", captures: str = "", commands: str = "") -> str:
    return repeat(counts, f"1 : ES : ({symbols}) ;;", captures, commands)

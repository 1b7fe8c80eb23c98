"""Short ways to write programs in tests. An item is an instruction without its reference and `;;`, or a group."""

import itertools

_references = itertools.count(1)


def members(*items, joint=" "):
    """Each instruction gets a reference of its own, so groups can be nested."""
    return joint.join(item if item[0] in "({" else f"{next(_references)} : {item} ;;" for item in items)


def chain(*items):
    return f"{{ {members(*items, joint=' & ')} }}"


def either(*items):
    return f"( {members(*items)} )"


def unordered(*items):
    return f"{{ {members(*items)} }}"


def as_many(*items):
    return f"(( {members(*items)} ))"


def repeat(counts, body, commands="", captures=""):
    return f"ER {{{commands}}} : {{{{ REPEAT {counts}; }}}} {{{{ {members(body)} }}}} {captures}"


def run(counts, body, commands="", captures=""):
    return repeat(counts, body, f"CONTIGUOUS; {commands}", captures)


def enquiry(*branches, commands="", captures=""):
    """A branch is its conditions and its body."""
    written = " ".join(f"{{{{ {conditions} {members(body)} }}}}" for conditions, body in branches)
    return f"EN {{{commands}}} : {written} {captures}"

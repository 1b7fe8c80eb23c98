"""The one pattern for a plan: of the forms that it can take, the plainest that a flavour can say."""

from __future__ import annotations

from functools import partial

from beryl_transpile.diagnostics import Source
from beryl_transpile.fuse.starts import is_plain_search, without_skips
from beryl_transpile.fuse.whole_regex import anchored_pieces, searching_form, with_starts_kept
from beryl_transpile.plan import nodes as plan
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.flavors.catalog import Flavor
from beryl_transpile.rx.flavors.passes import flavor_text
from beryl_transpile.rx.guards import NoRegex


def equivalent_text(root: plan.Node, flavor: Flavor, layout: Source | None = None, *, outline: bool = False) -> str:
    """A pattern to search a whole subject with. `layout` and `outline` are those of `flavor_text`. Raises `NoRegex`."""
    text = partial(flavor_text, flavor=flavor, layout=layout, outline=outline)
    try:
        return text(searching_form(root, running=False))
    except NoRegex:
        pieces = anchored_pieces(root, running=False)
    if flavor.keep and not is_plain_search(pieces):
        return text(rx.seq(rx.START, with_starts_kept(pieces)))
    return text(without_skips(pieces, flavor))

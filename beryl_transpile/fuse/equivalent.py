"""The one pattern for a plan: of the forms that it can take, the plainest that a flavour can say."""

from __future__ import annotations

from beryl_transpile.diagnostics import Source
from beryl_transpile.fuse.starts import is_plain_search, without_skips
from beryl_transpile.fuse.whole_regex import anchored_pieces, searching_form, with_starts_kept
from beryl_transpile.plan import nodes as plan
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.flavors.catalog import Flavor
from beryl_transpile.rx.flavors.passes import flavor_text
from beryl_transpile.rx.guards import NoRegex


def equivalent_text(root: plan.Node, flavor: Flavor, layout: Source | None = None) -> str:
    """A pattern to search a whole subject with; in the `(?x)` layout if given the program. Raises `NoRegex`."""
    try:
        return flavor_text(searching_form(root, running=False), flavor, layout)
    except NoRegex:
        pieces = anchored_pieces(root, running=False)
    if flavor.keep and not is_plain_search(pieces):
        return flavor_text(rx.seq(rx.START, with_starts_kept(pieces)), flavor, layout)
    return flavor_text(without_skips(pieces, flavor), flavor, layout)

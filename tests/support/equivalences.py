"""Equivalences and awkward characters for the tests of text comparison."""

from itertools import product

from beryl_runtime.text.equivalence import Equivalence
from beryl_transpile.languages import language_named, lookalikes


def ignoring_accents(language="English", **others):
    letters = language_named(language)
    return Equivalence(accents=True, own_letters=letters.lower + letters.upper, **others)


ACCENT_MODES = [
    Equivalence(),
    *map(ignoring_accents, ["English", "German", "Vietnamese", "Greek", "Turkish", "Hindi"]),
    Equivalence(accents=True, only_letters=("é", "u")),
]
EVERY_COMBINATION = [
    mode._replace(case=bool(case), turkic=case == "turkic", adornments=adornments, separators=separators)
    for mode, case, adornments, separators in product(
        ACCENT_MODES, ["", "simple", "turkic"], [False, True], [(), (",", "' ")]
    )
]
EVERY_COMBINATION += [each._replace(lookalikes="\0".join(lookalikes())) for each in EVERY_COMBINATION[::5]]

# The characters of each pool are easily taken for one another.
POOLS = [
    "uUüÜǘⓤ\u0308\u0301\u0344\u20dd",
    "eEéêệẹｅ\u0302\u0323\u0301",
    "12①٣,,，' \u0301",
    "iIİıιΙΐ\u0345\u0307\u0308\u0301",
    "कम\u0958\u093c\u093f\u0301",
    "kK\u212aßẞsſẛ가\u1100ｶ\uff9e",
    "iIİıîÎⓘ\u0307\u0302\u20dd",
    "1lI|0O,\u200b\u200b\ufe0f\u0301",
    "가각개\u1100\u1161\u1162\u11a8ㄱㅏ㉮\u0301",
]


def random_text(rng, pool, least, most):
    return "".join(rng.choices(pool, k=rng.randint(least, most)))

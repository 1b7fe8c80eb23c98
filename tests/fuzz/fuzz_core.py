"""The compiled core against the pure path, PCRE2 and RE2, case after case: fuzz_core.py FIRST_SEED CPU_SECONDS"""

import sys
import time
import warnings
from collections import Counter
from itertools import count
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from support.generators.core_cases import check_case

if __name__ == "__main__":
    warnings.simplefilter("ignore")
    totals = Counter()
    for seed in count(int(sys.argv[1])):
        try:
            outcome = check_case(seed, subjects=40)
            totals.update(dict(zip(("in the core", "judged by PCRE2", "judged by RE2"), outcome, strict=True)), cases=1)
        except AssertionError as difference:
            print(str(difference)[:2_000], flush=True)
            totals["differences"] += 1
        if time.process_time() > float(sys.argv[2]):
            print(f"up to seed {seed}: {dict(totals)}")
            sys.exit(bool(totals["differences"]))

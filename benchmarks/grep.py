"""`beryl-grep` as a whole command, start-up included: against `grep -c`, and `--jobs 2` against one process."""

from __future__ import annotations

import os
import random
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from timing import Row, compared
from writing import chain, run_of

_COMMAND = [sys.executable, "-c", "import sys; from beryl_transpile.cli.grep.command import main; sys.exit(main())"]
# A child's peak memory starts at its parent's, so a small process stands between.
_PEAK_MEMORY = (
    "import resource, subprocess, sys; subprocess.run(sys.argv[1:], stdout=subprocess.PIPE);"
    "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
)
_MESSAGES = {
    "INFO store.Writer: wrote block {big} of size {small} to 10.2.{byte}.{byte}": 500,
    "INFO gateway: GET /orders/{small} answered in {byte} ms for session {big}": 300,
    "WARN gateway: Rejected password for guest{byte} from 10.9.{byte}.{byte} port {small}": 100,
    "WARN store.Reader: checksum error in block {big}, asking 10.2.{byte}.{byte} for a copy": 100,
    "INFO gateway: Accepted password for admin from 10.9.{byte}.{byte} port {small}": 0.2,
}
# By the share of the lines that hold them.
_LITERALS = {"0.02%": "Accepted password", "10%": "error", "30%": "GET /orders", "80%": "INFO", "100%": "2031-03"}
_SCRIPTED = chain(
    "EC : !BOUNDARY",
    run_of("!d", "3+", "%n : || if number(#n) % 97 != 1 then reject; ||", "ATOMIC;"),
)


def _megabyte_of_log() -> bytes:
    rng, log = random.Random(1), bytearray()
    while len(log) < 1_000_000:
        (message,) = rng.choices(list(_MESSAGES), list(_MESSAGES.values()))
        filled = message.format(big=rng.getrandbits(60), small=rng.getrandbits(16), byte=rng.getrandbits(8))
        log += f"2031-03-{rng.randint(10, 28)} {rng.randint(10, 23)}:{rng.randint(10, 59)} {filled}\r\n".encode()
    return bytes(log)


def _saved_log(path: Path, megabytes: int) -> str:
    megabyte = _megabyte_of_log()
    with path.open("wb") as file:
        file.writelines([megabyte] * megabytes)
    return str(path)


def _output(environment: dict[str, str], command: list[str]) -> bytes:
    """Into a pipe: when its output is /dev/null, grep stops at the first match."""
    return subprocess.run(command, env=environment, stdout=subprocess.PIPE, check=True).stdout


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        # An installed package has its bytecode, whatever the settings of this shell.
        environment = os.environ | {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": folder}
        output = partial(_output, environment)

        log = _saved_log(Path(folder, "large.log"), 200)
        for share, literal in _LITERALS.items():
            ours = [*_COMMAND, "-c", "-e", f"1 : EX : {literal} ;;", log]
            output(ours)
            peak = int(output([sys.executable, "-c", _PEAK_MEMORY, *ours])) / (1e6 if sys.platform == "darwin" else 1e3)
            job = f"beryl-grep -c: 200 MB, a literal on {share} of the lines; {peak:.0f} MB of memory"
            yield compared(job, "grep -c", partial(output, ["grep", "-c", literal, log]), partial(output, ours))

        alone = [*_COMMAND, "-n", "-e", _SCRIPTED]
        alone.append(_saved_log(Path(folder, "medium.log"), 12))
        jobs = partial(output, alone), partial(output, [*alone, "--jobs", "2"])
        yield compared("beryl-grep --jobs 2: a script over 12 MB", "one process", *jobs)

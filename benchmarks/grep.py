"""`beryl-grep` as a whole command, start-up included: against a Python script, ripgrep, and itself in one process."""

from __future__ import annotations

import os
import random
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from ua_parser.user_agent_parser import USER_AGENT_PARSERS

from timing import Row, compared
from writing import chain, run_of

_COMMAND = [sys.executable, "-c", "import sys; from beryl_transpile.cli.grep.command import main; sys.exit(main())"]
_TEMPLATE = "Rejected password for {user} from {ip:ipv4} port {port:int}"
_CSV_SCRIPT = r"""
import csv, re, sys
search = re.compile(r"Rejected password for (.*?) from (\d+\.\d+\.\d+\.\d+) port (\d+)").search
writer = csv.writer(sys.stdout, lineterminator="\n")
writer.writerow(["file", "line", "user", "ip", "port"])
for number, line in enumerate(open(sys.argv[1]), 1):
    if found := search(line):
        writer.writerow([sys.argv[1], number, found[1], found[2], int(found[3])])
"""
_MESSAGES = {
    "INFO store.Writer: wrote block {big} of size {small} to 10.2.{byte}.{byte}": 500,
    "INFO gateway: GET /orders/{small} answered in {byte} ms for session {big}": 300,
    "WARN gateway: Rejected password for guest{byte} from 10.9.{byte}.{byte} port {small}": 100,
    "WARN store.Reader: checksum error in block {big}, asking 10.2.{byte}.{byte} for a copy": 100,
    "INFO gateway: Accepted password for admin from 10.9.{byte}.{byte} port {small}": 0.2,
}
_SCRIPTED = chain(
    "EC : !BOUNDARY",
    run_of("!d", "3+", "%n : || if number(#n) % 97 != 1 then reject; ||", "ATOMIC;"),
)
_AGENTS = [
    "Mozilla/5.0 (X11; Linux x86_64; rv:128.0) Gecko/20100101 Firefox/128.0",
    "Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/126.0.0.0 Safari/537.36",
    "Mozilla/5.0 (compatible; Googlebot/2.1)",
    "curl/8.5.0",
]
_MESSAGES |= {f"INFO gateway: new session {{big}} for {agent}": 2 for agent in _AGENTS}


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
    return subprocess.run(command, env=environment, stdout=subprocess.PIPE, check=True).stdout


def _rule_set_rows(folder: str, output: Callable[[list[str]], bytes]) -> Iterator[Row]:
    """The rules by which ua-parser tells browsers and robots apart. On the small log, compiling them is all."""
    patterns = [rule.user_agent_re.pattern for rule in USER_AGENT_PARSERS]
    rules, regexes = Path(folder, "agents.beryl"), Path(folder, "agents.txt")
    quoted = (pattern.replace('"', '""') for pattern in patterns)
    rules.write_text("".join(f'RULE {n} {{ EQ {{INTERPRET PCRE;}} : ~"{it}" ;; }}\n' for n, it in enumerate(quoted)))
    # ripgrep 13 refuses a needless escape, and is many times slower with Unicode classes or its default cache.
    regexes.write_text(re.sub(r"\\([/!])", r"\1", "\n".join(patterns)))
    ripgrep = ["rg", "-c", "--no-unicode", "--dfa-size-limit=1G", "-f", str(regexes)]
    for megabytes in (1, 200):
        log = _saved_log(Path(folder, "agents.log"), megabytes)
        jobs = partial(output, [*ripgrep, log]), partial(output, [*_COMMAND, "-c", str(rules), log])
        yield compared(f"beryl-grep -c, {len(patterns)} real rules: {megabytes} MB", "ripgrep", *jobs)


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        # An installed package has its bytecode, whatever the settings of this shell.
        environment = os.environ | {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": folder}
        output = partial(_output, environment)

        log = _saved_log(Path(folder, "large.log"), 50)
        theirs, ours = [sys.executable, "-c", _CSV_SCRIPT, log], [*_COMMAND, "--csv", "-t", _TEMPLATE, log]
        assert output(ours) == output(theirs)
        yield compared("beryl-grep --csv -t: 50 MB", "a script", partial(output, theirs), partial(output, ours))

        alone = [*_COMMAND, "-n", "-e", _SCRIPTED]
        alone.append(_saved_log(Path(folder, "medium.log"), 12))
        jobs = partial(output, alone), partial(output, [*alone, "--jobs", "2"])
        yield compared("beryl-grep --jobs 2: a script over 12 MB", "one process", *jobs)

        if shutil.which("rg"):
            yield from _rule_set_rows(folder, output)
        else:
            print("ripgrep is not installed, so its rows are left out", file=sys.stderr)

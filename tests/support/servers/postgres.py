"""A PostgreSQL server of the tests' own: in a temporary folder, on a socket there, and gone when they end."""

import atexit
import json
import os
import shutil
import subprocess
import tempfile
from functools import cache
from pathlib import Path
from subprocess import PIPE

# It waits for the end of its input, and so stops the server even if the tests are killed.
_KEEPER = """
exec 3>&1 >>log 2>&1
"$0/initdb" -D data --username=tests --auth=trust --encoding=UTF8 --no-locale --no-sync &&
    "$0/pg_ctl" start -D data --wait -o "-c listen_addresses= -c fsync=off -k '$1'" </dev/null 3>&- &&
    echo ready >&3
exec 3>&-
read -r _
"$0/pg_ctl" stop -D data --mode=immediate
rm -rf "$1"
"""
_SEARCH = """
create function pg_temp.search(pattern text, subjects json) returns json language plpgsql as $$
begin
    return (
        select coalesce(json_agg(case when text ~ pattern then json_build_array(
            regexp_instr(text, pattern), regexp_substr(text, pattern), regexp_match(text, pattern)
        ) end order by place), '[]')
        from json_array_elements_text(subjects) with ordinality as subject (text, place)
    );
exception when invalid_regular_expression then
    return to_json(sqlerrm);
end $$;
"""


def programs():
    """The folder of the server's programs, which Debian keeps off the path."""
    found = shutil.which("initdb") or max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None)
    return found and Path(found).resolve().parent


@cache
def _started(programs):
    """The folder of the socket. The server refuses to run as root."""
    folder = tempfile.mkdtemp(prefix="beryl-postgres-")
    user = "nobody" if os.geteuid() == 0 else None
    if user:
        shutil.chown(folder, user)
    options = {"cwd": folder, "user": user, "env": _environment(), "start_new_session": True}
    keeper = subprocess.Popen(["sh", "-c", _KEEPER, programs, folder], stdin=PIPE, stdout=PIPE, **options)
    atexit.register(keeper.communicate)
    assert keeper.stdout.readline() == b"ready\n", Path(folder, "log").read_text()
    return folder


def _environment():
    """No `PG…` variable may point a program at another server."""
    kept = {name: value for name, value in os.environ.items() if not name.startswith("PG")}
    return kept | {"PGCLIENTENCODING": "UTF8"}


def _quoted(text):
    return "'" + text.replace("'", "''") + "'"


def search(programs, batch):
    """For each `(pattern, subjects)`, the error, or for each subject `None` or `[start from 1, match, groups]`."""
    calls = (f"select pg_temp.search({_quoted(it)}, {_quoted(json.dumps(texts))})::jsonb;\n" for it, texts in batch)
    command = [programs / "psql", "-XAtq", "-vON_ERROR_STOP=1", "-h", _started(programs), "-U", "tests", "postgres"]
    output = subprocess.run(
        command, input=(_SEARCH + "".join(calls)).encode(), env=_environment(), stdout=PIPE, check=True
    ).stdout
    return [json.loads(line) for line in output.splitlines()]

"""A PostgreSQL server of the tests' own: in a temporary folder, on a socket there, and gone when they end."""

import atexit
import json
import os
import shutil
import subprocess
import tempfile
from functools import cache
from pathlib import Path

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
    atexit.register(shutil.rmtree, folder)
    user = "nobody" if os.geteuid() == 0 else None
    if user:
        shutil.chown(folder, user)

    def run(name, *arguments):
        subprocess.run([programs / name, "-D", "data", *arguments], cwd=folder, user=user, **_quietly())

    run("initdb", "--username=tests", "--auth=trust", "--encoding=UTF8", "--no-locale", "--no-sync")
    run("pg_ctl", "start", "--wait", "--log=log", "-o", f"-c listen_addresses= -c fsync=off -k {folder}")
    atexit.register(run, "pg_ctl", "stop", "--mode=immediate")
    return folder


def _quietly():
    """No `PG…` variable may point a program at another server."""
    environment = {name: value for name, value in os.environ.items() if not name.startswith("PG")}
    return {"env": environment | {"PGCLIENTENCODING": "UTF8"}, "capture_output": True, "check": True}


def _quoted(text):
    return "'" + text.replace("'", "''") + "'"


def search(programs, batch):
    """For each `(pattern, subjects)`, the error, or for each subject `None` or `[start from 1, match, groups]`."""
    calls = (f"select pg_temp.search({_quoted(it)}, {_quoted(json.dumps(texts))})::jsonb;\n" for it, texts in batch)
    command = [programs / "psql", "-XAtq", "-vON_ERROR_STOP=1", "-h", _started(programs), "-U", "tests", "postgres"]
    output = subprocess.run(command, input=(_SEARCH + "".join(calls)).encode(), **_quietly()).stdout
    return [json.loads(line) for line in output.splitlines()]

import gc
import gzip
import io
import multiprocessing
import os
import socket
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from support.grepping import DIVIDING, ERROR, RULES, cut_small, grep, save, shadow_modules
from support.regex_engines import imported

TEXT = "".join(f"line {number} n={number % 97 % 10} {'error' * (number % 7 == 0)}\r\n" for number in range(1, 601))
FILES = ["plain", "missing", "packed", "empty", "wide", "-", "cut", "stray"]
LOCAL = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    cut_small(monkeypatch, 500)
    save("plain", TEXT)
    save("packed", gzip.compress(TEXT.encode()))
    save("empty", "")
    save("wide", TEXT.encode("utf-16"))
    save("cut", gzip.compress(TEXT.encode())[:-40])
    save("stray", TEXT.encode().replace(b"line 300", b"\xff").replace(b"line 500", b"\xff"))


class Tripwire(io.StringIO):
    """An output that does something when the first result reaches it."""

    def __init__(self, action):
        super().__init__()
        self.action = action

    def write(self, text):
        if text and not self.tell():
            self.action()
        return super().write(text)


def over_all(*arguments):
    return grep(*arguments, *FILES, stdin=TEXT.encode())


@pytest.mark.parametrize(
    ("program", "options"),
    [
        *((DIVIDING, options) for options in ("-n", "--csv", "-c", "-l", "-q", "-nm100", "--whole -on")),
        *((ERROR, options) for options in ("-c", "-cv", "-L", "-vn", "-m30", "-m50")),
        *((RULES, options) for options in ("--rules", "--tokens", "--records -o")),
        *((DIVIDING, options) for options in ("-nC2", "-m70 -A9", "--replace=X --passthru -h")),
    ],
)
def test_processes_give_the_same_output(program, options):
    arguments = ["-e", program, *options.split()]
    assert over_all(*arguments, "--jobs", 3) == over_all(*arguments)


@pytest.mark.parametrize("method", multiprocessing.get_all_start_methods()[:2])
def test_each_way_to_start_a_process(method, monkeypatch):
    monkeypatch.setattr("multiprocessing.Process", multiprocessing.get_context(method).Process)
    assert over_all("-e", DIVIDING, "--json", "-j2") == over_all("-e", DIVIDING, "--json")


def in_untrusted_folder(tmp_path, *arguments, method=None, flags=()):
    """Runs a script as pip installs it, in a folder of modules. Also gives the names of those that were run."""
    script = f"""
import multiprocessing, sys
from beryl_transpile.cli.grep.command import main
if __name__ == "__main__":
    multiprocessing.set_start_method({method!r})
    sys.exit(main())
"""
    imported_names = shadow_modules(tmp_path)
    command = [sys.executable, *flags, save("bin/command", script), *arguments]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120)
    return (done.returncode, done.stdout, done.stderr), imported_names()


@pytest.mark.parametrize("flags", [[], ["-E"]], ids=["plain", "-E"])
@pytest.mark.parametrize("method", multiprocessing.get_all_start_methods())
def test_processes_import_nothing_from_the_current_directory(tmp_path, method, flags):
    arguments = ["-ne", DIVIDING, "plain", "packed"]
    assert in_untrusted_folder(tmp_path, *arguments, "-j2", method=method, flags=flags) == (grep(*arguments), [])


def test_processes_start_from_a_deleted_directory(tmp_path, monkeypatch):
    (gone := tmp_path / "gone").mkdir()
    monkeypatch.chdir(gone)
    gone.rmdir()
    assert grep("-ct", "error", tmp_path / "plain", "-j2") == (0, "85\n", "")


def test_a_killed_process_is_an_error():
    earlier = set(multiprocessing.active_children())
    out = Tripwire(lambda: (set(multiprocessing.active_children()) - earlier).pop().kill())
    code, out, err = grep("-ne", ERROR, "plain", "-j2", out=out)
    assert (code, err) == (2, "beryl-grep: a worker process died, so the output is incomplete\n")
    assert grep("-ne", ERROR, "plain").out.startswith(out)
    assert set(multiprocessing.active_children()) == earlier


def test_a_cluster_needs_dask(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    code, _, err = grep("-e", ERROR, "--cluster", "127.0.0.1:1")
    assert (code, "beryl-transpile[cluster]" in err) == (2, True)


@pytest.fixture
def distributed():
    yield imported("distributed")
    gc.collect()  # the finalisers of what Dask leaves behind must not run in the middle of another test


def test_an_unreachable_cluster(distributed, monkeypatch):
    monkeypatch.setattr("beryl_transpile.grep.workers.cluster.CONNECT_SECONDS", 0.2)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        code, _, err = grep("-e", ERROR, "--cluster", f"127.0.0.1:{closed.getsockname()[1]}")
    assert (code, "cannot reach a Dask scheduler at 127.0.0.1" in err) == (2, True)


def test_a_cluster_that_loses_its_workers(distributed, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path.parent)  # so that a relative path would mean nothing to the workers
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, **LOCAL) as cluster:
        monkeypatch.chdir(tmp_path)
        first, second = cluster.workers.values()

        def lose(nanny):
            nanny.status = distributed.core.Status.closing_gracefully  # or it would start another
            os.kill(nanny.pid, 9)

        arguments = ["-ne", DIVIDING, *FILES]
        remote = [*arguments, "--cluster", cluster.scheduler_address]
        assert grep(*remote, out=Tripwire(lambda: lose(first))) == grep(*arguments)
        assert len(cluster.scheduler.workers) == 1

        with monkeypatch.context() as patch:
            patch.setattr("beryl_transpile.grep.workers.cluster.build", lambda: "0.0.1")
            code, out, err = grep(*remote)
        assert (code, out) == (2, "")
        assert "every worker needs beryl-transpile 0.0.1, as here, but one has version " in err

        monkeypatch.setattr("beryl_transpile.grep.workers.cluster.PATIENCE_SECONDS", 0.4)
        code, _, err = grep(*remote, out=Tripwire(lambda: lose(second)))
        assert (code, "it has no workers" in err) == (2, True)


def test_a_cluster_imports_nothing_from_the_current_directory(distributed, tmp_path):
    with distributed.LocalCluster(n_workers=1, threads_per_worker=1, **LOCAL) as cluster:
        arguments = ["-ne", ERROR, "plain", "packed"]
        remote = in_untrusted_folder(tmp_path, *arguments, "--cluster", cluster.scheduler_address)
    assert remote == (grep(*arguments), [])


def test_records_from_a_cluster(distributed):
    arguments = ["-t", "{n:int} n={m:int} error", "-t", "={m:int}", "--where", "m > 2", "--stats", "plain", "packed"]
    with distributed.LocalCluster(n_workers=1, threads_per_worker=1, **LOCAL) as cluster:
        for options in (["--count-by=rule,m"], ["--parquet=out"], ["--tsv", "--rejects=out", "-x"]):
            here = grep(*arguments, *options), os.path.exists("out") and Path("out").read_bytes()
            there = grep(*arguments, *options, "--cluster", cluster.scheduler_address)
            assert (there, os.path.exists("out") and Path("out").read_bytes()) == here
            assert "of 1,200 lines" in there.err


def test_large_tasks_draw_no_warning(distributed, recwarn):
    save("large", gzip.compress(b"error" + b"x" * 11_000_000))
    with distributed.LocalCluster(n_workers=1, threads_per_worker=1, **LOCAL) as cluster:
        assert grep("-ce", ERROR, "large", "--cluster", cluster.scheduler_address) == (0, "1\n", "")
    assert [warning for warning in recwarn if "graph" in str(warning.message)] == []


def test_a_task_loads_where_the_package_is_missing(distributed):
    """As on a scheduler, which unpickles every task."""
    from beryl_transpile.grep.workers.cluster import _portable_task

    pickled = distributed.protocol.pickle.dumps(_portable_task("1"))
    without = "import pickle, sys; sys.modules['beryl_transpile'] = sys.modules['beryl_runtime'] = None"
    script = f"{without}; print(pickle.load(sys.stdin.buffer)(b'', b''))"
    assert subprocess.run([sys.executable, "-c", script], input=pickled, capture_output=True).stdout == b"none\n"


def test_the_wait_for_workers_is_as_long_as_promised(monkeypatch):
    from beryl_transpile.grep.workers import cluster

    clock = SimpleNamespace(now=0.0)

    def never(timeout):
        clock.now += timeout
        raise TimeoutError

    monkeypatch.setattr(cluster, "monotonic", lambda: clock.now)
    waiting = SimpleNamespace(_client=SimpleNamespace(nthreads=lambda: {"worker": 1} if clock.now < 14 else {}))
    with pytest.raises(RuntimeError, match="no workers"):
        cluster.Cluster._awaited(waiting, SimpleNamespace(result=never))
    assert 30 <= clock.now - 14 <= 31

import _thread
import gzip
import os
import threading
from contextlib import closing, contextmanager

import pytest

import beryl_transpile as beryl
from beryl_transpile.grep.chunks import Chunk, Cutter, FileRange
from beryl_transpile.grep.job import Job
from beryl_transpile.grep.lines import Codec
from beryl_transpile.grep.workers.processes import Processes


@contextmanager
def ctrl_c_is_heeded(end_the_wait):
    """`interrupt_main` wakes no system call, just like a signal that comes a moment before the call."""
    heeded, gave_up = threading.Event(), threading.Event()

    def interrupt():
        _thread.interrupt_main()
        if not heeded.wait(20):
            gave_up.set()
            end_the_wait()

    timer = threading.Timer(0.3, interrupt)
    try:
        with pytest.raises(KeyboardInterrupt):
            timer.start()
            yield
    finally:
        heeded.set()
        timer.cancel()
    assert not gave_up.is_set()


@pytest.mark.parametrize("sent", [b"", b"\x1f", b"a line\n", gzip.compress(b"a line\n")], ids=len)
@pytest.mark.parametrize("whole", [False, True])
def test_while_a_pipe_is_idle(sent, whole):
    out, into = os.pipe()
    with open(out, "rb") as reader, open(into, "wb", buffering=0) as writer:
        writer.write(sent)
        with ctrl_c_is_heeded(writer.close):
            list(Cutter(None, whole, parts=1).stream_chunks(reader, "pipe", pytest.fail))


def test_while_a_worker_is_busy(tmp_path):
    os.mkfifo(endless := tmp_path / "fifo")
    with closing(Processes(Job(beryl.template("a"), None, None), 1)) as workers:
        wait = workers.submit([Chunk(FileRange(str(endless), 0, 1), Codec("utf-8"))])
        with ctrl_c_is_heeded(lambda: endless.open("wb").close()):
            wait()

import asyncio
import sys
from contextlib import closing

from beryl_transpile.editor.worker import Worker
from support.grepping import shadow_modules


def test_the_worker_imports_nothing_from_the_project(tmp_path, monkeypatch):
    imported_names = shadow_modules(tmp_path)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("sys.path", [entry for entry in sys.path if entry])
    with closing(Worker(60)) as worker:
        assert asyncio.run(worker.call(len, "abc")) == 3
    assert imported_names() == []

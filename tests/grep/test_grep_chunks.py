import pytest

from beryl_transpile.grep.chunks import Cutter


def test_a_file_ends_in_small_chunks_so_that_workers_finish_together(tmp_path):
    path = tmp_path / "even.log"
    path.write_bytes(b"one line of a log\n" * 250_000)
    with path.open("rb") as file:
        chunks = list(Cutter(None, whole=False, parts=16).file_chunks(file, str(path), pytest.fail))
    sizes = [chunk.size for chunk in chunks]
    assert b"".join(chunk.read() for chunk in chunks) == path.read_bytes()
    assert len(set(sizes[:12])) == 1
    assert max(sizes[-3:]) < sizes[0] / 3

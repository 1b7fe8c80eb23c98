import pytest
from lsp_client import Editor


@pytest.fixture(scope="module")
def editor(tmp_path_factory):
    started = Editor(tmp_path_factory.mktemp("rules é #1"))
    yield started
    started.stop()

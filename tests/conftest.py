import signal

import pytest

from support.backends import BACKENDS, built


@pytest.fixture(autouse=True, scope="session")
def interrupts_are_heard():
    """A shell starts a background job with Ctrl-C ignored, and the tests' own commands would inherit that."""
    if signal.getsignal(signal.SIGINT) == signal.SIG_IGN:
        signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(params=BACKENDS)
def build(request):
    """`build(source)` gives a matcher; a test that asks for it runs over each back end."""
    return lambda source, path=None: built(source, request.param, path)

import pytest

from support.backends import BACKENDS, built


@pytest.fixture(params=BACKENDS)
def build(request):
    """`build(source)` gives a matcher; a test that asks for it runs over each back end."""
    return lambda source, path=None: built(source, request.param, path)

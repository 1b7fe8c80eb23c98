"""The rules of the protocol that pygls leaves to the server."""

from __future__ import annotations

import logging
import re
from functools import reduce
from typing import Any, cast

from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException
from pygls.lsp.server import LanguageServer
from pygls.protocol import LanguageServerProtocol
from pygls.uris import to_fs_path


class OrderlyProtocol(LanguageServerProtocol):
    """Before `initialize` and after `shutdown`, a request gets an error, and `exit` is the only notification heard."""

    _has_started = False

    def handle_message(self, message: Any) -> None:
        method = getattr(message, "method", None)
        if method in (None, lsp.EXIT) or (error := self._refusal(method)) is None:
            self._has_started |= method == lsp.INITIALIZE
            super().handle_message(message)
        elif hasattr(message, "id"):
            self._send_response(message.id, error=error)

    def _refusal(self, method: str | None) -> lsp.ResponseError | None:
        if self._shutdown:
            return lsp.ResponseError(lsp.ErrorCodes.InvalidRequest, "the server has been shut down")
        if method == lsp.INITIALIZE and self._has_started:
            return lsp.ResponseError(lsp.ErrorCodes.InvalidRequest, "the server is already initialized")
        if method != lsp.INITIALIZE and not self._has_started:
            return lsp.ResponseError(lsp.ErrorCodes.ServerNotInitialized, "send `initialize` first")
        return None


def path_of(uri: str) -> str | None:
    """`None` for a document that is no file. pygls would take `localhost` for another machine."""
    return to_fs_path(re.sub("(?i)^file://localhost/", "file:///", uri))


def capability(server: LanguageServer, path: str) -> Any:
    """What the client says under a dotted path, or `None`."""
    return reduce(lambda part, name: getattr(part, name, None), path.split("."), cast(Any, server.client_capabilities))


class RequestFailed(JsonRpcException):
    CODE = lsp.LSPErrorCodes.RequestFailed


def is_worth_logging(record: logging.LogRecord) -> bool:
    """A refusal is an answer, though pygls would log it with a traceback."""
    return not (record.exc_info and isinstance(record.exc_info[1], RequestFailed))

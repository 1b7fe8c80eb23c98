"""Asks the editor to say when a file that a program names changes on disk."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from lsprotocol import types as lsp
from pygls.lsp.server import LanguageServer

from beryl_transpile.editor.protocol import capability

_USUAL_SUFFIXES = (".beryl", ".csv", ".tsv", ".txt")


class Watcher:
    """It keeps one registration, and replaces it when the files change."""

    def __init__(self, server: LanguageServer) -> None:
        self._server = server
        self._patterns: list[lsp.GlobPattern] = []
        self._registrations = 0

    def watch(self, paths: Iterable[str], folders: Iterable[str]) -> None:
        """The usual kinds of file in the workspace's `folders` are always watched."""
        if not self._client_has("dynamic_registration"):
            return
        patterns: list[lsp.GlobPattern] = [f"**/*{suffix}" for suffix in _USUAL_SUFFIXES]
        patterns += self._unusual(sorted(set(map(Path, paths))), list(folders))
        if patterns == self._patterns:
            return
        method, earlier = lsp.WORKSPACE_DID_CHANGE_WATCHED_FILES, self._registrations
        self._patterns, self._registrations = patterns, earlier + 1
        options = lsp.DidChangeWatchedFilesRegistrationOptions(list(map(lsp.FileSystemWatcher, patterns)))
        registration = lsp.Registration(f"files-{earlier + 1}", method, options)
        self._server.client_register_capability(lsp.RegistrationParams([registration]))
        if earlier:
            ended = lsp.UnregistrationParams([lsp.Unregistration(f"files-{earlier}", method)])
            self._server.client_unregister_capability(ended)

    def _client_has(self, ability: str) -> bool:
        return bool(capability(self._server, f"workspace.did_change_watched_files.{ability}"))

    def _unusual(self, paths: list[Path], folders: list[str]) -> Iterator[lsp.GlobPattern]:
        for path in paths:
            name = re.sub(r"[*?\[{}]", r"[\g<0>]", path.name)
            if not any(map(path.is_relative_to, folders)) and self._client_has("relative_pattern_support"):
                yield lsp.RelativePattern(path.parent.as_uri(), name)
            elif path.suffix not in _USUAL_SUFFIXES:
                yield f"**/{name}"

"""The language server: diagnostics as a document is typed, and code actions for them.

The first pass answers each change at once. A second pass follows in the `background`, and its findings replace those.
"""

import asyncio
import os
import sys
import time
from contextlib import redirect_stdout
from dataclasses import dataclass, field, replace
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcInvalidParams
from pygls.lsp.server import LanguageServer
from pygls.protocol import LanguageServerProtocol, default_converter, lsp_method
from pygls.uris import to_fs_path

from spellchan.decoding.usage import Usage
from spellchan.documents.checker import Checker
from spellchan.documents.code.languages import language_named, language_of
from spellchan.documents.discovery import is_document, is_source_file
from spellchan.documents.formats.source_code import SourceCode
from spellchan.documents.passages import Format
from spellchan.editors import actions
from spellchan.editors.background import BackgroundPass, Outcome, Rescoring
from spellchan.editors.buffer import Buffer
from spellchan.editors.live import LiveDocument, LiveFinding
from spellchan.editors.projects import Project, Projects
from spellchan.editors.rescored import Verdicts
from spellchan.errors import InputError, SpellchanError
from spellchan.project.adding import add_to_list, add_to_project, is_addable, user_list
from spellchan.project.factory import CheckerFactory
from spellchan.project.settings import OWN_FILE, SHARED_FILE

LONGEST_DOCUMENT = 10_000_000

# The syntax for each of the editors' language ids. It is used if the file's name does not give the format.
_SYNTAXES = {
    **dict.fromkeys(("markdown", "mdx", "rmd", "quarto", "pandoc"), "markdown"),
    **dict.fromkeys(("restructuredtext", "rst"), "rst"),
    **dict.fromkeys(("latex", "tex", "plaintex"), "latex"),
    **dict.fromkeys(("html", "xhtml", "htmldjango"), "html"),
    **dict.fromkeys(("srt", "vtt", "ssa"), "subtitles"),
    **dict.fromkeys(("gitcommit", "git-commit"), "commit"),
    "asciidoc": "asciidoc",
    "typst": "typst",
}
_NO_MEMORY = "This document is not checked: there is not enough memory"
_SLOW_SECONDS, _PAUSE_SECONDS = 0.05, 0.02  # after a slow check, further changes are debounced


@dataclass
class _OpenDocument:
    uri: str
    language_id: str
    path: Path  # a document without a file gets a made-up path in the workspace
    version: int
    buffer: Buffer
    project: Project | None = None
    checker: Checker | None = None
    live: LiveDocument | None = None
    failure: str = ""
    was_slow: bool = False
    waiting: asyncio.TimerHandle | None = None
    rescoring: Rescoring | None = None
    verdicts: Verdicts | None = None
    shown: list[LiveFinding] = field(default_factory=list)

    def stop_rescoring(self) -> None:
        if self.rescoring:
            self.rescoring.wanted, self.rescoring = None, None


def _format_of(document: _OpenDocument, checker: Checker) -> Format:
    """An editor that sends a source file wants its comments checked, whatever the settings say."""
    text, name = document.buffer.text, str(document.path)
    if is_document(document.path):
        return checker.format(text, name)
    syntax = _SYNTAXES.get(document.language_id)
    language = None if syntax else language_of(name, text) or language_named(document.language_id)
    return SourceCode(language.name) if language else replace(checker, syntax=syntax).format(text, name)


class _RawJson(dict[str, Any]):
    """JSON values that pygls sends without converting them."""


def _converter() -> Any:
    converter = default_converter()
    converter.register_unstructure_hook(_RawJson, lambda values: values)
    return converter


class _Protocol(LanguageServerProtocol):
    """Sends the diagnostics and code actions of `actions` as they are, without pygls's classes."""

    def get_message_type(self, method: str) -> type[Any] | None:
        return None if method == types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS else super().get_message_type(method)

    def get_result_type(self, method: str) -> type[Any] | None:
        return None if method == types.TEXT_DOCUMENT_CODE_ACTION else super().get_result_type(method)

    @lsp_method(types.TEXT_DOCUMENT_DID_CHANGE)
    def lsp_text_document__did_change(self, params: types.DidChangeTextDocumentParams) -> None:
        """Replaces pygls's handler, which would keep a second copy of the text; see `buffer`."""
        self.fm.features[types.TEXT_DOCUMENT_DID_CHANGE](params)


class Server:
    def __init__(self, factory: CheckerFactory, deep: bool | str = False) -> None:
        """`factory` makes the first pass's checkers. `deep` is as for `Corrector.load`."""
        server = LanguageServer("spellchan", version("spellchan"), protocol_cls=_Protocol, converter_factory=_converter)
        self._server = server
        self._projects, self._open = Projects(factory), dict[str, _OpenDocument]()
        self._background, self._told = BackgroundPass(deep) if deep else None, set[str]()
        kinds = types.CodeActionOptions(code_action_kinds=[actions.QUICK_FIX, actions.FIX_ALL])
        # pygls sets attributes on what it is given, which a bound method does not allow.
        server.feature(types.INITIALIZED)(lambda params: self._watch_settings())
        server.feature(types.TEXT_DOCUMENT_DID_OPEN)(lambda params: self._opened(params.text_document))
        server.feature(types.TEXT_DOCUMENT_DID_CHANGE)(lambda params: self._changed(params))
        server.feature(types.TEXT_DOCUMENT_DID_SAVE)(lambda params: self._refresh(params.text_document.uri))
        server.feature(types.TEXT_DOCUMENT_DID_CLOSE)(lambda params: self._closed(params.text_document.uri))
        server.feature(types.TEXT_DOCUMENT_CODE_ACTION, kinds)(lambda params: self._actions(params))
        server.feature(types.WORKSPACE_DID_CHANGE_WATCHED_FILES)(lambda params: self._refresh())
        server.feature(types.WORKSPACE_DID_CHANGE_CONFIGURATION)(lambda params: self._refresh())
        server.feature(types.SHUTDOWN)(lambda params: self._stop())
        server.command(actions.ADD_TO_PROJECT)(lambda *given: self._add_word(*given, is_for_project=True))
        server.command(actions.ADD_TO_USER)(lambda *given: self._add_word(*given, is_for_project=False))

    def serve(self) -> bool:
        """Serve until the editor disconnects. Returns whether it sent a shutdown request first."""
        # pygls closes the stream that it is given, and nothing else may write to it.
        with open(os.dup(sys.stdout.fileno()), "wb") as channel, redirect_stdout(sys.stderr):
            try:
                self._server.start_io(stdout=channel)
            finally:
                self._stop()
        return bool(self._server.protocol._shutdown)

    def _stop(self) -> None:
        if self._background:
            self._background.stop()

    def _watch_settings(self) -> None:
        workspace = self._server.client_capabilities.workspace
        if workspace and workspace.did_change_watched_files and workspace.did_change_watched_files.dynamic_registration:
            names = f"**/{{{OWN_FILE},{SHARED_FILE},.gitignore,*.txt,*.dic}}"
            options = types.DidChangeWatchedFilesRegistrationOptions([types.FileSystemWatcher(names)])
            watch = types.Registration("settings", types.WORKSPACE_DID_CHANGE_WATCHED_FILES, options)
            self._server.client_register_capability(types.RegistrationParams([watch]))

    def _opened(self, item: types.TextDocumentItem) -> None:
        self._leave_project(self._open.get(item.uri))
        file, folders = to_fs_path(item.uri), self._workspaces()
        path = Path(file) if file else (folders[0] if folders else Path.cwd()) / "untitled"
        buffer = Buffer(item.text, self._server.workspace.position_encoding or "utf-16")
        self._open[item.uri] = _OpenDocument(item.uri, item.language_id, path, item.version, buffer)
        self._refresh(item.uri)

    def _changed(self, params: types.DidChangeTextDocumentParams) -> None:
        if not (document := self._open.get(params.text_document.uri)):
            return
        document.version, buffer = params.text_document.version, document.buffer
        for change in params.content_changes:
            span = self._span(buffer, change.range) if hasattr(change, "range") else (0, len(buffer.text))
            buffer.lines.replace(*span, change.text)
        if document.waiting:
            document.waiting.cancel()
        if document.was_slow:
            document.waiting = asyncio.get_running_loop().call_later(_PAUSE_SECONDS, self._update, document)
        else:
            self._update(document)

    def _closed(self, uri: str) -> None:
        if document := self._open.pop(uri, None):
            self._leave_project(document)
            self._publish(document)

    def _update(self, document: _OpenDocument) -> None:
        started, document.waiting = time.monotonic(), None
        if not self._recheck(document) and document.live:
            try:
                document.live.update(document.buffer.text)
            except MemoryError:  # its findings are of the old text
                self._recheck(document, force=True)
        document.was_slow = time.monotonic() - started > _SLOW_SECONDS
        self._publish(document)
        self._rescore(document)

    def _refresh(self, uri: str | None = None) -> None:
        """Check all of this document again, and every other one whose settings or word lists have changed."""
        for document in self._open.values():
            if self._recheck(document, document.uri == uri):
                self._publish(document)
                self._rescore(document)
        self._projects.keep(document.project for document in self._open.values())

    def _recheck(self, document: _OpenDocument, force: bool = False) -> bool:
        """Check the whole document if forced to, or if its project has changed. Returns whether it did."""
        project, text, failure = None, document.buffer.text, ""
        try:
            if len(text) > LONGEST_DOCUMENT:
                raise InputError(f"it has over {LONGEST_DOCUMENT:,} characters")
            project = self._projects.of(document.path, self._workspaces())
        except (SpellchanError, OSError) as cause:
            failure = f"This document is not checked: {cause}"
        except MemoryError:
            failure = _NO_MEMORY
        checker = project.checker if project else None
        if not force and (project, checker, failure) == (document.project, document.checker, document.failure):
            return False
        if document.live:
            document.live.close()
        document.stop_rescoring()
        if checker is not document.checker:  # other words or settings
            document.verdicts = None
        document.project, document.checker, document.live = project, checker, None
        if project:
            project.forget(document.path)
            format = _format_of(document, project.checker)
            try:
                if self._background:
                    document.rescoring = Rescoring(project.checker, Usage(), format)
                    document.rescoring.usage.add_all(project.usage)
                document.live = LiveDocument(project.checker, project.usage, format, text, project.links)
            except MemoryError:
                failure = _NO_MEMORY
        if failure and all(other.failure != failure for other in self._open.values()):
            self._complain(failure)
        document.failure = failure
        return True

    def _rescore(self, document: _OpenDocument) -> None:
        if self._background and document.rescoring and document.live:
            self._background.submit(document.rescoring, document.buffer.text, partial(self._rescored, document))

    def _rescored(self, document: _OpenDocument, outcome: Outcome) -> None:
        if document.waiting or not document.live:  # the text has changed, and is about to be submitted again
            return
        if isinstance(outcome, str):
            document.stop_rescoring()  # until it is next checked as a whole
            document.verdicts = None
            if outcome not in self._told:
                self._told.add(outcome)
                self._complain(f"the second pass failed, so only the first is shown: {outcome}")
        else:
            document.verdicts = Verdicts(document.buffer.text, outcome, document.live.findings)
        self._publish(document)

    def _leave_project(self, document: _OpenDocument | None) -> None:
        if document:
            document.stop_rescoring()
        if document and document.waiting:
            document.waiting.cancel()
        if document and document.live and document.project:
            document.live.close()
            document.live = None
            if is_document(document.path) or (document.project.checker.code and is_source_file(document.path)):
                document.project.learn(document.path)

    def _publish(self, document: _OpenDocument) -> None:
        if document.project and document.live:
            document.project.links.put(os.path.realpath(document.path), document.buffer.text)
        if document.live and document.verdicts:
            document.shown = document.verdicts.findings(document.buffer.text, document.live)
        else:
            document.shown = document.live.findings if document.live else []
        found = [actions.diagnostic(finding, document.buffer) for finding in document.shown]
        found += [actions.error_diagnostic(document.failure, document.buffer)] * bool(
            document.failure and document.uri in self._open
        )
        params = _RawJson(uri=document.uri, version=document.version, diagnostics=found)
        self._server.protocol.notify(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS, params)

    def _actions(self, params: types.CodeActionParams) -> list[Any]:
        def is_wanted(kind: str) -> bool:
            return any(f"{kind}.".startswith(f"{only}.") for only in params.context.only or [kind])

        document = self._open.get(uri := params.text_document.uri)
        if document and document.waiting:
            document.waiting.cancel()
            self._update(document)
        if is_wanted(actions.FIX_ALL) and not is_wanted(actions.QUICK_FIX):
            # Nobody reviews these edits, so they must be exactly those of `check`. A second pass is too slow to wait
            # for, so with one they are those that are shown.
            self._refresh(None if self._background else uri)
        if not (document and document.project and (live := document.live) and document.shown):
            return []
        start, end = self._span(document.buffer, params.range)
        target = actions.EditTarget(uri, document.buffer, document.version if self._takes_versions() else None)
        findings = [finding for finding in document.shown if finding.start <= end and start <= finding.end]
        findings = findings if is_wanted(actions.QUICK_FIX) else []
        has_project = bool(document.project.root or to_fs_path(uri))
        found = [
            action
            for finding in findings
            for action in actions.quick_fixes(finding, live.fixes(finding), target, has_project)
        ]
        if (findings or is_wanted(actions.FIX_ALL)) and (fixes := live.safe_fixes(document.shown)):
            kind = actions.FIX_ALL if is_wanted(actions.FIX_ALL) else actions.QUICK_FIX
            found.append(actions.fix_all(fixes, target, kind))
        return found

    def _takes_versions(self) -> bool:
        workspace = self._server.client_capabilities.workspace
        return bool(workspace and workspace.workspace_edit and workspace.workspace_edit.document_changes)

    def _add_word(self, word: object = None, uri: object = None, *, is_for_project: bool) -> None:
        document = self._open.get(uri) if isinstance(uri, str) else None
        if not (isinstance(word, str) and is_addable(word) and document and (project := document.project)):
            raise JsonRpcInvalidParams("give a word, and the URI of an open document")
        try:
            language = project.checker.language
            if is_for_project:
                add_to_project(word, project.settings, project.root or document.path.parent, language)
            else:
                add_to_list([word], user_list(), language)
        except SpellchanError as error:
            self._complain(str(error))
        else:
            self._refresh()

    def _workspaces(self) -> list[Path]:
        workspace = self._server.workspace
        uris = [folder.uri for folder in workspace.folders.values()] or filter(None, [workspace.root_uri])
        return [Path(path) for uri in uris if (path := to_fs_path(uri))]

    def _complain(self, message: str) -> None:
        self._server.window_show_message(types.ShowMessageParams(types.MessageType.Error, f"spellchan: {message}"))

    @staticmethod
    def _span(buffer: Buffer, given: types.Range) -> tuple[int, int]:
        start, end = (buffer.offset(position.line, position.character) for position in (given.start, given.end))
        return min(start, end), max(start, end)

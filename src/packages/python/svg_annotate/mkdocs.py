"""The MkDocs plugin: `plugins: [annotate]`."""

import logging
import posixpath
import tempfile
from collections.abc import Callable
from pathlib import Path

from mkdocs.config.base import Config
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.livereload import LiveReloadServer
from mkdocs.plugins import BasePlugin, get_plugin_logger
from mkdocs.structure.files import File, Files

from ._command import run

log = get_plugin_logger("annotate")


class NoOptions(Config):  # type: ignore[no-untyped-call]
    """A figure's options are in annotate.toml."""


class AnnotatePlugin(BasePlugin[NoOptions]):  # type: ignore[no-untyped-call]
    """Builds each labelled figure of the docs outside them, and has the site take that in its place."""

    def __init__(self) -> None:
        self.folder = tempfile.TemporaryDirectory(prefix="annotate-")
        self.inputs: set[Path] = set()

    def on_startup(self, *, command: str, dirty: bool) -> None:
        """Having this makes MkDocs keep one plugin through all the builds of `mkdocs serve`."""

    def on_files(self, files: Files, /, *, config: MkDocsConfig) -> Files:
        ran = run(config.docs_dir, {"output": f"{self.folder.name}/", "for_plugin": True})
        for diagnostic in ran.diagnostics:
            log.log(logging.ERROR if diagnostic.level == "error" else logging.WARNING, str(diagnostic))
        for figure in ran.figures:
            self.inputs.update(figure.inputs)
            file = files.get_file_from_path(figure.source.relative_to(config.docs_dir).as_posix())
            if file and figure.output:
                _replace(file, figure.output, files, config)
        return files

    def on_serve(
        self, server: LiveReloadServer, /, *, config: MkDocsConfig, builder: Callable[[], None]
    ) -> LiveReloadServer:
        # The docs are watched already. An annotate.toml or a font may lie outside them.
        for path in self.inputs:
            if path.is_file() and not path.is_relative_to(config.docs_dir):
                server.watch(str(path))
        return server

    def on_shutdown(self) -> None:
        self.folder.cleanup()


def _replace(file: File, output: Path, files: Files, config: MkDocsConfig) -> None:
    stem, suffix = posixpath.splitext(file.dest_uri)
    if suffix != output.suffix and file.abs_src_path:
        # Markdown's links follow the file to its new name. Those in raw HTML do not, so the image stays too.
        plain = File.generated(
            config, f"{file.src_uri}.plain", abs_src_path=file.abs_src_path, inclusion=file.inclusion
        )
        plain.dest_uri, file.dest_uri = file.dest_uri, stem + output.suffix
        files.append(plain)
        vars(file).pop("url", None)
    file.abs_src_path = str(output)

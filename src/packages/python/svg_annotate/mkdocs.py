"""The MkDocs plugin: `plugins: [annotate]`."""

import logging
from collections.abc import Callable
from pathlib import Path

from mkdocs.config.base import Config
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.livereload import LiveReloadServer
from mkdocs.plugins import BasePlugin, event_priority, get_plugin_logger

from ._command import run

log = get_plugin_logger("annotate")


class NoOptions(Config):  # type: ignore[no-untyped-call]
    """A figure's options are in annotate.toml."""


class AnnotatePlugin(BasePlugin[NoOptions]):  # type: ignore[no-untyped-call]
    """Runs `annotate --site` on what MkDocs has built."""

    def __init__(self) -> None:
        self.inputs: set[Path] = set()

    def on_startup(self, *, command: str, dirty: bool) -> None:
        """Having this makes MkDocs keep one plugin through all the builds of `mkdocs serve`."""

    # Before plugins that minify or optimise the files, after which a figure would not be known by its content.
    @event_priority(100)
    def on_post_build(self, *, config: MkDocsConfig) -> None:
        ran = run(config.docs_dir, {"site": config.site_dir, "for_plugin": True})
        for diagnostic in ran.diagnostics:
            log.log(logging.ERROR if diagnostic.level == "error" else logging.WARNING, str(diagnostic))
        self.inputs.update(path for figure in ran.figures for path in figure.inputs)

    def on_serve(
        self, server: LiveReloadServer, /, *, config: MkDocsConfig, builder: Callable[[], None]
    ) -> LiveReloadServer:
        # The docs are watched already. An annotate.toml or a font may lie outside them.
        for path in self.inputs:
            if path.is_file() and not path.is_relative_to(config.docs_dir):
                server.watch(str(path))
        return server

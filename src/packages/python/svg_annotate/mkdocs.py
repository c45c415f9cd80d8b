"""The MkDocs plugin: `plugins: [annotate]`."""

import functools
import logging
from collections.abc import Callable
from pathlib import Path

from jinja2 import Environment
from mkdocs.config.base import Config
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.exceptions import PluginError
from mkdocs.livereload import LiveReloadServer
from mkdocs.plugins import BasePlugin, CombinedEvent, event_priority, get_plugin_logger
from mkdocs.structure.files import File, Files

from ._command import Diagnostic, Ran, run

# Other plugins keep between -100 and 100.
FIRST, LAST = 1000, -1000

log = get_plugin_logger("annotate")


class NoOptions(Config):  # type: ignore[no-untyped-call]
    """A figure's options are in annotate.toml."""


def _labelled(files: Files) -> list[File]:
    """Those that have a labels file beside them, in any language."""

    @functools.cache
    def names_in(folder: Path) -> set[str]:
        return {table.name.partition(".")[0] for table in folder.glob("*.labels.[ct]sv")}

    paths = [(file, Path(file.abs_src_path)) for file in files.media_files() if file.abs_src_path]
    return [file for file, path in paths if path.name.partition(".")[0] in names_in(path.parent)]


class AnnotatePlugin(BasePlugin[NoOptions]):  # type: ignore[no-untyped-call]
    """Runs `annotate --site` on what MkDocs has built, and `--audit` when all other plugins are done."""

    def __init__(self) -> None:
        self.inputs: set[Path] = set()
        self.set_aside: list[File] = []
        self.told: set[Diagnostic] = set()

    def on_startup(self, *, command: str, dirty: bool) -> None:
        """Having this makes MkDocs keep one plugin through all the builds of `mkdocs serve`."""

    # Material's `optimize` takes images out here, and copies them in with other bytes once we are done.
    @event_priority(FIRST)
    def _set_figures_aside(self, env: Environment, /, *, config: MkDocsConfig, files: Files) -> None:
        self.set_aside = _labelled(files)
        for file in self.set_aside:
            files.remove(file)

    @event_priority(LAST)
    def _put_figures_back(self, env: Environment, /, *, config: MkDocsConfig, files: Files) -> None:
        for file in self.set_aside:
            files.append(file)

    on_env = CombinedEvent(_set_figures_aside, _put_figures_back)

    # Before plugins that minify the files, after which a figure would not be known by its content.
    @event_priority(FIRST)
    def _annotate(self, *, config: MkDocsConfig) -> None:
        self.told = set()
        ran = self._run("site", config)
        self.inputs.update(path for figure in ran.figures for path in figure.inputs)

    @event_priority(LAST)
    def _audit(self, *, config: MkDocsConfig) -> None:
        # Without --strict, an error in the log would not fail the build.
        if self._run("audit", config).status != 0:
            raise PluginError("annotate: the site may show what is hidden or cropped away, so do not publish it")

    on_post_build = CombinedEvent(_annotate, _audit)

    def _run(self, flag: str, config: MkDocsConfig) -> Ran:
        ran = run(config.docs_dir, {flag: config.site_dir, "for_plugin": True})
        for diagnostic in ran.diagnostics:
            if diagnostic not in self.told:
                log.log(logging.ERROR if diagnostic.level == "error" else logging.WARNING, str(diagnostic))
        self.told.update(ran.diagnostics)
        return ran

    def on_serve(
        self, server: LiveReloadServer, /, *, config: MkDocsConfig, builder: Callable[[], None]
    ) -> LiveReloadServer:
        # The docs are watched already. An annotate.toml or a font may lie outside them.
        for path in self.inputs:
            if path.is_file() and not path.is_relative_to(config.docs_dir):
                server.watch(str(path))
        return server

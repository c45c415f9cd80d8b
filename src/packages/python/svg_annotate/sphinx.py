"""The Sphinx extension: `extensions = ["svg_annotate.sphinx"]`."""

import importlib.metadata
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from weakref import WeakKeyDictionary

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.builders.epub3 import Epub3Builder
from sphinx.environment import BuildEnvironment
from sphinx.transforms.post_transforms import SphinxPostTransform
from sphinx.util import logging
from sphinx.util.typing import ExtensionMetadata

from ._command import Diagnostic, Ran, run

# In the order of preference.
FORMATS = {"image/svg+xml": ".svg", "application/pdf": ".pdf", "image/png": ".png"}
# Other extensions keep below 1000.
LAST = 10_000

log = logging.getLogger(__name__)
# For each build, the annotated figure, its type and its density by the path of its source. `None` shows nothing.
_built: WeakKeyDictionary[BuildEnvironment, dict[str, tuple[Path, str, float] | None]] = WeakKeyDictionary()
_told: WeakKeyDictionary[BuildEnvironment, set[Diagnostic]] = WeakKeyDictionary()


def _tell(ran: Ran, told: set[Diagnostic]) -> None:
    for diagnostic in ran.diagnostics:
        if diagnostic not in told:
            tell = log.error if diagnostic.level == "error" else log.warning
            tell("%s", diagnostic.text, location=diagnostic.place, type="annotate")
            told.add(diagnostic)


def _language(app: Sphinx) -> str:
    """Without a modifier, as in `sr@latin`."""
    return str(app.config.language or "en").partition("@")[0]


def _is_site(app: Sphinx) -> bool:
    return app.builder.format == "html" and app.builder.name != "epub"


def _build(app: Sphinx, source: Path, output: Path) -> tuple[Ran, bool]:
    """Also says whether the output has changed, come or gone."""
    before = output.read_bytes() if output.exists() else None
    ran = run(source, {"output": output, "for_plugin": True, "for_page": _is_site(app) or None, "lang": _language(app)})
    if not any(figure.output for figure in ran.figures):
        output.unlink(missing_ok=True)
    return ran, before != (output.read_bytes() if output.exists() else None)


def build_figures(app: Sphinx, env: BuildEnvironment) -> list[str]:
    """Returns the documents that must be written again, since one of their figures has changed."""
    built: dict[str, tuple[Path, str, float] | None] = {}
    _built[env] = built
    _told[env] = set()
    kind = next((kind for kind in FORMATS if kind in app.builder.supported_image_types), None)
    if kind is None:
        return []
    images = sorted(str(image) for image in env.images if not Path(image).is_absolute())
    # A folder for each keeps its name, which shows in the site.
    folders = [Path(app.doctreedir, "annotate", image.replace("..", "_up")) for image in images]
    outputs = [folder / Path(folder.name).with_suffix(FORMATS[kind]) for folder in folders]
    with ThreadPoolExecutor() as pool:
        results = list(pool.map(partial(_build, app), [Path(app.srcdir, image).resolve() for image in images], outputs))
    outdated: set[str] = set()
    for image, output, (ran, has_changed) in zip(images, outputs, results, strict=True):
        _tell(ran, _told[env])
        if output.exists():
            built[Path(image).as_posix()] = output, kind, ran.figures[0].density
        elif ran.status != 0 and not _is_site(app):
            # It may have something to hide, and nothing takes it out of this kind of output afterwards.
            built[Path(image).as_posix()] = None
        if has_changed:
            outdated.update(env.images[image][0])
    return sorted(outdated)


class UseAnnotatedFigures(SphinxPostTransform):
    # Before Sphinx's own converters, which then find nothing to do.
    default_priority = 90

    def run(self, **kwargs: object) -> None:
        built = _built.get(self.env, {})
        for node in list(self.document.findall(nodes.image)):
            candidates: dict[str, str] = node.get("candidates", {})
            source = next((it for it in candidates.values() if Path(it).as_posix() in built), None)
            if source is None:
                continue
            if figure := built[Path(source).as_posix()]:
                output, kind, density = figure
                # It is a share of the bare image's pixels, and the SVG is smaller by that density already.
                if "scale" in node and output.suffix == ".svg" and "width" not in node and "height" not in node:
                    node["scale"] *= density
                node["uri"], node["candidates"] = str(output), {kind: str(output)}
                self.env.images[str(output)] = {self.env.docname}, self._name(source, output.suffix)
            else:
                node.replace_self(nodes.inline(text=node.get("alt", "")))

    def _name(self, source: str, suffix: str) -> str:
        """Sphinx keeps a source's name from build to build, and one that it gave ours would change."""
        sources = {path: entry[1] for path, entry in self.env.images.items() if not Path(path).is_absolute()}
        own = Path(sources.pop(source))
        has_namesake = any(Path(name).stem == own.stem for name in sources.values())
        return str(own) if own.suffix == suffix else f"{own.name if has_namesake else own.stem}{suffix}"


def _run_on_output(app: Sphinx, flag: str) -> Ran:
    top = Path(app.srcdir).resolve()
    named = [
        Path(top, image).resolve() for image in [*app.env.images, *app.env.dlfiles] if not Path(image).is_absolute()
    ]
    static = [Path(app.confdir, it).resolve() for it in [*app.config.html_static_path, *app.config.html_extra_path]]
    outside = sorted({it for it in named + static if it.exists() and not it.is_relative_to(top)})
    ran = run(top, {flag: Path(app.outdir), "for_plugin": True, "lang": _language(app)}, *outside)
    _tell(ran, _told.get(app.env, set()))
    return ran


def finish_site(app: Sphinx, error: Exception | None) -> None:
    """Takes in what no image node shows, such as raw HTML, static files and downloads, and mends the pages."""
    if error is None and _is_site(app) and Path(app.outdir).is_dir():
        _run_on_output(app, "site")


def finish_before_packing(app: Sphinx) -> None:
    """The same for an EPUB, which holds the static files too. No event comes between their copying and its packing."""
    builder = app.builder
    if isinstance(builder, Epub3Builder):
        pack = builder.handle_finish

        def finish() -> None:
            _run_on_output(app, "site")
            pack()

        builder.handle_finish = finish  # type: ignore[method-assign]


def audit(app: Sphinx, error: Exception | None) -> None:
    # Without -W, an error in the log would not fail the build.
    if error is None and Path(app.outdir).is_dir() and _run_on_output(app, "audit").status != 0:
        app.statuscode = 1


def setup(app: Sphinx) -> ExtensionMetadata:
    app.connect("builder-inited", finish_before_packing)
    app.connect("env-updated", build_figures)
    app.connect("build-finished", finish_site)
    app.connect("build-finished", audit, priority=LAST)
    app.add_post_transform(UseAnnotatedFigures)
    return {
        "version": importlib.metadata.version("svg-annotate"),
        "parallel_read_safe": True,
        "parallel_write_safe": True,
    }

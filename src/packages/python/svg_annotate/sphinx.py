"""The Sphinx extension: `extensions = ["svg_annotate.sphinx"]`."""

import importlib.metadata
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from weakref import WeakKeyDictionary

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.transforms.post_transforms import SphinxPostTransform
from sphinx.util import logging
from sphinx.util.typing import ExtensionMetadata

from ._command import Ran, run

# In the order of preference.
FORMATS = {"image/svg+xml": ".svg", "application/pdf": ".pdf", "image/png": ".png"}

log = logging.getLogger(__name__)
# For each build, the annotated figure and its type by the path of its source.
_built: WeakKeyDictionary[BuildEnvironment, dict[str, tuple[Path, str]]] = WeakKeyDictionary()


def _build(source: Path, output: Path) -> tuple[Ran, bool]:
    """Also says whether the output has changed, come or gone."""
    before = output.read_bytes() if output.exists() else None
    ran = run(source, {"output": output, "for_plugin": True})
    if not any(figure.output for figure in ran.figures):
        output.unlink(missing_ok=True)
    return ran, before != (output.read_bytes() if output.exists() else None)


def build_figures(app: Sphinx, env: BuildEnvironment) -> list[str]:
    """Returns the documents that must be written again, since one of their figures has changed."""
    built = _built[env] = {}
    kind = next((kind for kind in FORMATS if kind in app.builder.supported_image_types), None)
    if kind is None:
        return []
    images = sorted(str(image) for image in env.images if not Path(image).is_absolute())
    # A folder for each keeps its name, which shows in the site.
    folders = [Path(app.doctreedir, "annotate", image.replace("..", "_up")) for image in images]
    outputs = [folder / Path(folder.name).with_suffix(FORMATS[kind]) for folder in folders]
    with ThreadPoolExecutor() as pool:
        results = list(pool.map(_build, [Path(app.srcdir, image) for image in images], outputs))
    outdated: set[str] = set()
    for image, output, (ran, has_changed) in zip(images, outputs, results, strict=True):
        for diagnostic in ran.diagnostics:
            tell = log.error if diagnostic.level == "error" else log.warning
            tell("%s", diagnostic.text, location=diagnostic.place, type="annotate")
        if output.exists():
            built[Path(image).as_posix()] = output, kind
        if has_changed:
            outdated.update(env.images[image][0])
    return sorted(outdated)


class UseAnnotatedFigures(SphinxPostTransform):
    # Before Sphinx's own converters, which then find nothing to do.
    default_priority = 90

    def run(self, **kwargs: object) -> None:
        built = _built.get(self.env, {})
        for node in self.document.findall(nodes.image):
            candidates: dict[str, str] = node.get("candidates", {})
            source = next((it for it in candidates.values() if Path(it).as_posix() in built), None)
            if source:
                output, kind = built[Path(source).as_posix()]
                node["uri"], node["candidates"] = str(output), {kind: str(output)}
                self.env.images.add_file(self.env.docname, str(output))


def setup(app: Sphinx) -> ExtensionMetadata:
    app.connect("env-updated", build_figures)
    app.add_post_transform(UseAnnotatedFigures)
    return {
        "version": importlib.metadata.version("svg-annotate"),
        "parallel_read_safe": True,
        "parallel_write_safe": True,
    }

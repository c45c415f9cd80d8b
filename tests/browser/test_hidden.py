"""Real builds that copy files behind a plugin's back. The secret is magenta, and is looked for without the product."""

import base64
import io
import re
import zipfile

import pytest
from PIL import Image, ImageChops, ImageDraw
from projects import assert_shows
from test_generators import SHOT, write

ROWS = "x,y,width,height,kind,label\n500,134,340,38,hide,\n502,482,,,,Sooner\n"
# The Vite that VitePress brings is older, and knows no `?no-inline`.
VITE_BUILD = "cd v && node ../node_modules/newest-vite/bin/vite.js build"


def secret(form="PNG"):
    image = Image.open(io.BytesIO(SHOT)).convert("RGB")
    ImageDraw.Draw(image).rectangle((700, 138, 830, 168), fill="magenta")
    image.save(data := io.BytesIO(), form)
    return data.getvalue()


def shows_secret(data):
    if data.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return any(shows_secret(archive.read(name)) for name in archive.namelist())
    try:
        red, green, blue = Image.open(io.BytesIO(data)).convert("RGB").split()
    except OSError:
        return any(shows_secret(base64.b64decode(it + b"==")) for it in re.findall(rb";base64,([\w+/]+)", data))
    return sum(ImageChops.subtract(ImageChops.darker(red, blue), green).histogram()[120:]) > 20


def assert_clean(project, folder):
    assert shows_secret(secret())
    files = project.contents(folder)
    assert files and [path for path, data in files.items() if shows_secret(data)] == []


def figure(folder):
    return {f"{folder}/shot.png": secret(), f"{folder}/shot.labels.csv": ROWS}


@pytest.mark.parametrize("plugins", ["optimize, annotate", "annotate, optimize"])
def test_materials_optimize(page, python, plugins):
    config = f"site_name: t\ntheme: {{name: material, font: false}}\nplugins: [{plugins}]"
    write(python, {"m/mkdocs.yml": config, "m/docs/index.md": "![shot](shot.png)"} | figure("m/docs"))
    python.run("cd m && mkdocs build --strict")
    assert_clean(python, "m/site")
    assert_shows(page, python / "m/site", shot=b">Sooner<")
    write(python, {"m/docs/old.png": secret() + b"\0"})
    assert "old.png shows what is hidden" in python.run("cd m && mkdocs build", succeeds=False)


def test_a_twin_under_mkdocs_static_i18n(page, python):
    languages = "[{locale: en, name: English, default: true}, {locale: de, name: Deutsch}]"
    config = f"site_name: t\nplugins: [annotate, {{i18n: {{languages: {languages}}}}}]"
    pages = {"m/docs/index.md": "![shot](shot.png)", "m/docs/index.de.md": "![shot](shot.png)"}
    write(python, {"m/mkdocs.yml": config, "m/docs/shot.de.png": secret() + b"\0"} | pages | figure("m/docs"))
    assert "in another language" in python.run("cd m && mkdocs build", succeeds=False)
    write(python, {"m/docs/shot.de.labels.csv": ROWS.replace("Sooner", "Früher")})
    python.run("cd m && mkdocs build --strict")
    assert_clean(python, "m/site")
    assert_shows(page, python / "m/site", shot=b">Sooner<")
    assert_shows(page, python / "m/site/de", shot=">Früher<".encode())


def sphinx(project, image):
    config = "extensions = ['svg_annotate.sphinx']\nhtml_static_path = ['_static']\nproject = copyright = version = '1'"
    write(project, {"s/conf.py": config, "s/index.rst": f"Guide\n=====\n\n.. image:: {image}\n   :alt: shot"})
    write(project, figure("s/_static"))


def test_sphinxs_epub(python):
    sphinx(python, "_static/shot.png")
    python.run("sphinx-build -b epub -d trees s built")
    assert_clean(python, "built")
    with zipfile.ZipFile(next((python / "built").glob("*.epub"))) as book:
        address = re.search(r'<img[^>]* src="([^"]*)"', book.read("index.xhtml").decode())[1]
        assert b">Sooner<" in book.read(address)


@pytest.mark.parametrize("builder", ["html", "epub", "latex"])
def test_every_sphinx_builder_is_audited(python, builder):
    sphinx(python, "_static/shot.png\n\n.. image:: old.jpg")
    write(python, {"s/old.jpg": secret("JPEG")})
    assert "old.jpg shows what is hidden" in python.run(f"sphinx-build -b {builder} s built", succeeds=False)


def test_a_twin_under_sphinx(page, python):
    sphinx(python, "_static/shot.png")
    write(python, {"s/_static/shot.de.png": secret() + b"\0"})
    build = "sphinx-build -W -D language=de -d trees s built"
    assert "in another language" in python.run(build, succeeds=False)
    write(python, {"s/_static/shot.de.labels.csv": ROWS.replace("Sooner", "Früher")})
    python.run(f"rm -r built trees && {build}")
    assert_clean(python, "built")
    assert_shows(page, python / "built", shot=">Früher<".encode())


def vite(project, build, style, more=""):
    config = f"""import {{copyFileSync}} from 'node:fs';
import annotate from 'svg-annotate/vite';
export default {{plugins: [annotate(), {more}], build: {build}}};"""
    files = {"v/vite.config.mjs": config, "v/main.js": "import './style.css';", "v/style.css": style}
    write(project, files | {"v/index.html": "<script type=module src=./main.js></script>"} | figure("v"))


@pytest.mark.parametrize("query", ["", "?no-inline", "?inline"])
@pytest.mark.parametrize("build", ["{lib: {entry: 'main.js', fileName: 'a', formats: ['es']}}", "{}"])
def test_vite_with_an_image_in_a_style_sheet(node, build, query):
    vite(node, build, f"a {{background: url(./shot.png{query})}}")
    node.run(VITE_BUILD)
    assert_clean(node, "v/dist")
    assert any(b">Sooner<" in data or b"image/svg+xml" in data for data in node.contents("v/dist").values())


def test_vite_is_audited_after_other_plugins_copies(node):
    late = "{name: 'late', closeBundle: () => copyFileSync('shot.png', 'dist/late.bin')}"
    vite(node, "{}", "a {background: url(./shot.png)}", late)
    assert "late.bin shows what is hidden" in node.run(VITE_BUILD, succeeds=False)

"""Real generators and themes: every way of showing an image, what is hidden, dark mode, screen readers and languages."""

import io
import os
import shutil
from urllib.parse import urljoin

import pytest
from PIL import Image, ImageOps, ImageStat
from playwright.sync_api import expect
from projects import ROOT, Project, hosted, shown

SHOT = (ROOT / "fixtures/settings.png").read_bytes()
ROWS = """x,y,width,height,kind,label,label:de,label-x,label-y,label-style
1000,500,,,,Later,Später,1000,600,box
502,150,,,,Sooner,Früher,900,260,
500,134,340,38,hide,,,,,
"""
DRAWING = """<svg xmlns="http://www.w3.org/2000/svg" width="300" height="60" data-annotate-font-size="30">
<circle cx="20" cy="30" r="2" data-label="MMMMM"/></svg>"""
WAYS = """<img alt="raw" src="{0}/shot.png" width="640" height="400">
<img alt="set" srcset="{0}/shot.png 2x">
<picture><source srcset="{0}/shot.png" type="image/png"><img alt="picture" src="{0}/shot.png"></picture>
<object id="object" data="{1}/shot.png"></object> <a id="link" href="{1}/shot.png" target="_blank">Larger</a>"""
MARKDOWN = "# Guide\n\n![plain]({0}/shot.png)\n\n![dots]({0}/dots.svg)\n\n![absolute](/img/shot.png)\n\n<div>\n"


def write(project, files):
    for name, content in files.items():
        (project / name).parent.mkdir(parents=True, exist_ok=True)
        (project / name).write_bytes(content if isinstance(content, bytes) else content.encode())


def figures(folder):
    return {f"{folder}/shot.png": SHOT, f"{folder}/shot.labels.csv": ROWS, f"{folder}/dots.svg": DRAWING}


def markdown(folder="img", public="img"):
    return MARKDOWN.format(folder) + WAYS.format(folder, public) + "\n</div>\n"


def material(request):
    project = request.getfixturevalue("python")
    palette = "[{scheme: default, toggle: {icon: material/eye, name: Dark}}, {scheme: slate, toggle: {icon: material/eye, name: Light}}]"
    config = f"site_name: t\ntheme: {{name: material, font: false, palette: {palette}}}\nplugins: [annotate]\n"
    files = {"m/mkdocs.yml": config + "exclude_docs: drafts/", "m/docs/drafts/x.svg": "<svg data-label='"}
    write(project, files | {"m/docs/index.md": markdown()} | figures("m/docs/img"))
    project.run("mkdocs build --strict -f m/mkdocs.yml")
    return project / "m/site", "label[title=Dark]"


def furo(request):
    project = request.getfixturevalue("python")
    images = [("img/shot.png", "plain"), ("img/dots.svg", "dots"), ("/img/shot.png", "absolute")]
    page = "Guide\n=====\n" + "".join(f"\n.. image:: {path}\n   :alt: {alt}\n" for path, alt in images)
    page += "\n.. raw:: html\n\n   " + WAYS.format("_static", "_static").replace("\n", "\n   ") + "\n"
    config = "extensions = ['svg_annotate.sphinx']\nhtml_theme = 'furo'\nhtml_static_path = ['img']"
    write(project, {"s/conf.py": config, "s/index.rst": page} | figures("s/img"))
    project.run("sphinx-build -W s s/_build")
    return project / "s/_build", ".content-icon-container .theme-toggle"


def vitepress(request):
    project = request.getfixturevalue("node")
    files = {"vitepress/index.md": markdown("./img", "/img")}
    write(project, files | figures("vitepress/img") | figures("vitepress/public/img"))
    project.run("npx vitepress build vitepress")
    return project / "vitepress/.vitepress/dist", ".VPNavBarAppearance button"


def hugo(request):
    project = Project(request.getfixturevalue("site"), os.path.dirname(shutil.which("annotate")))
    toggle = "<button onclick=\"root.classList.add('dark'), root.style.background = 'black'\">Dark</button>"
    hashed = '<img alt="hashed" src="{{ (resources.Get "shot.png" | fingerprint).RelPermalink }}">'
    layout = f"<!doctype html><html id=root><head></head><body>{toggle}{{{{ .Content }}}}{hashed}</body></html>"
    files = {"h/hugo.toml": "[markup.goldmark.renderer]\nunsafe = true", "h/layouts/index.html": layout}
    write(project, files | {"h/content/_index.md": markdown()} | figures("h/static/img") | figures("h/assets"))
    (project / "h/assets/dots.svg").unlink()
    project.run("cd h && hugo --config hugo.toml && annotate assets/ static/ --site public/ --deny-warnings")
    return project / "h/public", "button"


def brightness(page, alt):
    """Of a figure's ground, and of all of it."""
    image = Image.open(io.BytesIO(page.get_by_alt_text(alt).screenshot())).convert("L")
    # The page shows in an edge that falls between pixels.
    return image.getpixel((2, 2)), ImageStat.Stat(ImageOps.crop(image, 2)).mean[0]


def images_heard(page):
    nodes = page.context.new_cdp_session(page).send("Accessibility.getFullAXTree")["nodes"]
    images = [node for node in nodes if node.get("role", {}).get("value") == "image"]
    return {node["name"]["value"]: node.get("description", {}).get("value") for node in images}


@pytest.mark.parametrize("generator", [material, furo, vitepress, hugo])
def test_a_site_shows_the_labels_in_every_way_and_in_its_own_scheme(request, page, generator):
    site, toggle = generator(request)
    assert all(path.read_bytes() != SHOT and path.suffix != ".csv" for path in site.rglob("*") if path.is_file())
    page.set_viewport_size({"width": 1400, "height": 900})
    with hosted(site) as address:
        page.goto(address, wait_until="networkidle")
        for alt in ["plain", "absolute", "raw", "set", "picture"] + ["hashed"] * (generator is hugo):
            assert b">Sooner<" in shown(page, alt), alt
            assert images_heard(page)[alt] == "Later; Sooner", alt
        for name, attribute in ("#object", "data"), ("#link", "href"):
            fetched = page.request.get(urljoin(address, page.get_attribute(name, attribute))).body()
            # VitePress draws the page anew from its scripts, which name the labelled PNG.
            assert b">Sooner<" in fetched or generator is vitepress and fetched.startswith(b"\x89PNG")
        ground, mean = brightness(page, "dots")
        assert ground > 240 and mean < ground - 5
        on_light = brightness(page, "raw")[1]
        page.locator(toggle).first.click()
        page.wait_for_timeout(1000)
        ground, mean = brightness(page, "dots")
        assert ground < 50 and ground + 5 < mean < ground + 40
        assert brightness(page, "raw")[1] == pytest.approx(on_light, abs=0.5)


def test_a_light_page_stays_light_on_a_dark_system(page, python):
    python.run("mkdocs build -f mkdocs/mkdocs.yml")
    page.emulate_media(color_scheme="dark")
    with hosted(python / "mkdocs/site") as address:
        page.goto(address)
        expect(page.get_by_alt_text("valve")).to_have_css("color-scheme", "light")


def assert_languages(page, site):
    with hosted(site) as address:
        for path, word in ("", "Sooner"), ("de/", "Früher"):
            page.goto(address + path)
            assert f">{word}<".encode() in shown(page, "shot")


@pytest.mark.parametrize("has_own_file", [False, True])
def test_mkdocs_static_i18n_gives_each_language_its_labels(page, python, has_own_file):
    languages = "[{locale: en, name: English, default: true}, {locale: de, name: Deutsch}]"
    config = f"site_name: t\ntheme: {{name: material, font: false}}\nplugins: [annotate, {{i18n: {{languages: {languages}}}}}]"
    files = {"m/mkdocs.yml": config, "m/docs/index.md": "![shot](shot.png)", "m/docs/index.de.md": "![shot](shot.png)"}
    own = {"m/docs/shot.de.labels.csv": ROWS.replace("label,label:de", "note,label")} if has_own_file else {}
    write(python, files | figures("m/docs") | own)
    python.run("mkdocs build --strict -f m/mkdocs.yml")
    assert_languages(page, python / "m/site")
    assert all(path.read_bytes() != SHOT for path in (python / "m/site").rglob("*.png"))


def test_pydatas_white_ground_keeps_dark_labels_in_dark_mode(page, python):
    config = "extensions = ['svg_annotate.sphinx']\nhtml_theme = 'pydata_sphinx_theme'"
    write(python, {"s/conf.py": config, "s/index.rst": ".. image:: dots.svg\n   :alt: dots", "s/dots.svg": DRAWING})
    python.run("sphinx-build -W s built")
    page.emulate_media(color_scheme="dark")
    with hosted(python / "built") as address:
        page.goto(address, wait_until="networkidle")
        expect(page.locator("html")).to_have_attribute("data-theme", "dark")
        expect(page.get_by_alt_text("dots")).to_have_css("color-scheme", "light")
        ground, mean = brightness(page, "dots")
        assert ground > 180 and mean < ground - 5


def test_sphinxs_scale_counts_the_bare_images_pixels(page, python):
    index = ".. image:: a@2x.png\n   :alt: shot\n   :scale: 50"
    files = {"s/conf.py": "extensions = ['svg_annotate.sphinx']", "s/index.rst": index}
    write(python, files | {"s/a@2x.png": SHOT, "s/a@2x.labels.csv": "x,y,label\n1000,500,Later\n"})
    python.run("sphinx-build -W s built")
    with hosted(python / "built") as address:
        page.goto(address)
        assert b">Later<" in shown(page, "shot")
        assert page.get_by_alt_text("shot").bounding_box()["width"] == pytest.approx(640, abs=1)


def test_sphinx_passes_its_language(page, python):
    files = {"s/conf.py": "extensions = ['svg_annotate.sphinx']", "s/index.rst": ".. image:: shot.png\n   :alt: shot"}
    write(python, files | figures("s"))
    python.run("sphinx-build -W s built && sphinx-build -W -D language=de s built/de")
    assert_languages(page, python / "built")


def test_vitepress_passes_each_pages_language(page, node):
    config = node / "vitepress/.vitepress/config.mjs"
    locales = "locales: {root: {label: 'en', lang: 'en'}, de: {label: 'de', lang: 'de'}}, vite:"
    config.write_text(config.read_text().replace("vite:", locales))
    pages = {"vitepress/index.md": "![shot](./shot.png)", "vitepress/de/index.md": "![shot](../shot.png)"}
    write(node, pages | figures("vitepress"))
    node.run("npx vitepress build vitepress")
    assert_languages(page, node / "vitepress/.vitepress/dist")


def test_sphinx_keeps_namesakes_apart_when_one_page_is_built_again(page, python):
    files = {"s/conf.py": "extensions = ['svg_annotate.sphinx']", "s/index.rst": ".. toctree::\n\n   a/page\n   b/page"}
    for name in "ab":
        files[f"s/{name}/page.rst"] = f"{name}\n==\n\n.. image:: overview.svg\n   :alt: overview\n"
        files[f"s/{name}/overview.svg"] = DRAWING.replace("MMMMM", f"Of {name}")
    write(python, files)
    python.run("sphinx-build -W s built && echo '\nMore.' >> s/b/page.rst && sphinx-build -W s built")
    with hosted(python / "built") as address:
        for name in "ab":
            page.goto(f"{address}{name}/page.html")
            assert f">Of {name}<".encode() in shown(page, "overview")


def test_mdbook_refuses_to_copy_what_is_hidden(site):
    project = Project(site, os.path.dirname(shutil.which("annotate")))
    write(project, figures("book/src"))
    assert "would copy" in project.run("mdbook build book", succeeds=False)

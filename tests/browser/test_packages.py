"""The packages' commands and functions, and how their plugins build and serve the example sites."""

import time

from playwright.sync_api import expect
from projects import VERSION, assert_shows, shown, until

MISTAKE = "target,label\nbodi,Cistern\n"
RENAMED = "target,label\nbody,Cistern\n"


def test_the_wheel_has_the_commands_and_the_function(python):
    assert VERSION in python.run("annotate --version && mdbook-annotate supports html")
    (python / "bad.csv").write_text(MISTAKE)
    (python / "use.py").write_text("""
from pathlib import Path
from svg_annotate import BadInput, NoLabeling, annotate

done = annotate(Path("figures/tank.svg"), font_size=21, strict=False)
assert b"Drain valve" in done.data and done.report["font_size"] == 21 and done.warnings == ()
assert annotate("figures/tank.svg", "tank.png", scale=2).data == Path("tank.png").read_bytes()
Path("two.csv").write_text("x,y,label\\n9,9,A\\n9,9,B\\n")
for options in {"labels": "bad.csv"}, {"colour": "red"}, {"labels": "two.csv", "strict": True, "positions": "none"}:
    try:
        annotate("figures/tank.svg", **options)
    except (BadInput, NoLabeling) as error:
        print(type(error).__name__, error)
""")
    told = python.run("python use.py")
    assert "BadInput bad.csv:2:1: nothing in" in told and 'did you mean "body"' in told
    assert "BadInput unexpected argument '--colour'" in told and "NoLabeling" in told


def test_mkdocs_builds(page, python):
    python.add_screenshot("mkdocs/docs")
    with (python / "mkdocs/docs/index.md").open("a") as index:
        index.write('\n![shot](shot.png) ![photo](photo.png) <img src="shot.png" alt="raw">\n')
    sources = python.contents("mkdocs/docs")
    python.run("mkdocs build --strict -f mkdocs/mkdocs.yml")
    assert_shows(page, python / "mkdocs/site", valve=b">Handwheel<", shot=b">Toolbar<", photo=b"PNG", raw=b">Toolbar<")
    assert python.contents("mkdocs/docs") == sources
    (python / "mkdocs/docs/valve.labels.csv").write_text(MISTAKE)
    told = python.run("mkdocs build --strict -f mkdocs/mkdocs.yml", succeeds=False)
    assert "ERROR" in told and "valve.labels.csv:2:1: nothing in" in told


def test_mkdocs_serve_builds_once_for_each_change(page, python):
    (python / "annotate.toml").write_text("")
    figure = python / "mkdocs/docs/valve.svg"
    changes = [
        (python / "mkdocs/docs/valve.labels.csv", RENAMED, b">Cistern<"),
        (figure, figure.read_text().replace("#d9694f", "purple"), b"purple"),
        (python / "annotate.toml", 'style = "box"', b'class="annotate-box'),
    ]
    with python.serving("mkdocs serve --livereload -f mkdocs/mkdocs.yml -a 127.0.0.1:{port}") as address:
        page.goto(address)
        assert b">Handwheel<" in shown(page, "valve")
        for path, text, sign in changes:
            path.write_text(text)
            until(lambda sign=sign: sign in shown(page, "valve"))
        time.sleep(2)
    assert (python / "log").read_text().count("Building documentation") == 1 + len(changes)


def test_sphinx_builds_and_follows_the_labels(page, python):
    python.add_screenshot("figures")
    with (python / "sphinx/index.rst").open("a") as index:
        index.writelines(f"\n.. figure:: ../figures/{name}.png\n   :alt: {name}\n" for name in ("shot", "photo"))
    build, sources = "sphinx-build -W sphinx built", python.contents("figures") | python.contents("sphinx")
    python.run(build)
    assert_shows(page, python / "built", tank=b">Drain valve<", shot=b">Toolbar<", photo=b"PNG")
    assert python.contents("figures") | python.contents("sphinx") == sources
    assert "no targets are out of date" in python.run(build)
    (python / "figures/tank.labels.csv").write_text(RENAMED)
    python.run(build)
    assert_shows(page, python / "built", tank=b">Cistern<", shot=b">Toolbar<")
    (python / "figures/tank.labels.csv").write_text(MISTAKE)
    assert "tank.labels.csv:2:1: ERROR: nothing in" in python.run(build, succeeds=False)


def test_sphinx_gives_latex_a_pdf(python):
    python.run("sphinx-build -M html sphinx sphinx/_build -W && sphinx-build -M latex sphinx sphinx/_build -W")
    assert "{{tank}.pdf}" in (python / "sphinx/_build/latex/example.tex").read_text()
    assert "Drain valve" in " ".join(python.run("pdftotext sphinx/_build/latex/tank.pdf -").split())


def test_the_npm_package_has_the_command_and_the_function(node):
    assert VERSION in node.run("npx --no-install annotate --version")
    assert node.run("annotate absent.svg; echo exit $?").count("exit 2") == 1
    (node / "bad.csv").write_text(MISTAKE)
    (node / "use.js").write_text("""
import assert from 'node:assert/strict';
import {annotate, AnnotateError} from 'svg-annotate';

const {data, report, warnings} = await annotate('figures/tank.svg', {fontSize: 21, strict: false});
assert.deepEqual([data.includes('Drain valve'), report.font_size, warnings], [true, 21, []]);
assert((await annotate('figures/tank.svg', {output: 'tank.pdf'})).data.includes('%PDF'));
for (const options of [{labels: 'bad.csv'}, {colour: 'red'}]) {
  await annotate('figures/tank.svg', options).catch(error => console.log(error instanceof AnnotateError, error.kind, error.message));
}
""")
    told = node.run("node use.js")
    assert "true bad-input bad.csv:2:1: nothing in" in told and "true bad-input unexpected argument '--colour'" in told


def test_vitepress_builds(page, node):
    node.add_screenshot("vitepress")
    with (node / "vitepress/index.md").open("a") as index:
        index.write("\n![shot](./shot.png) ![photo](./photo.png)\n")
    sources = node.contents("figures")
    node.run("npx vitepress build vitepress")
    assert_shows(page, node / "vitepress/.vitepress/dist", tank=b">Drain valve<", shot=b">Toolbar<", photo=b"PNG")
    assert node.contents("figures") == sources
    (node / "figures/tank.labels.csv").write_text(MISTAKE)
    assert "tank.labels.csv:2:1: nothing in" in node.run("npx vitepress build vitepress", succeeds=False)


def test_vitepress_swaps_a_figure_without_a_reload_and_gets_over_an_error(page, node):
    labels = node / "figures/tank.labels.csv"
    with node.serving("vitepress dev vitepress --host 127.0.0.1 --port {port}") as address:
        page.goto(address, wait_until="networkidle")
        assert b">Drain valve<" in shown(page, "tank")
        page.evaluate("window.isTheFirstLoad = true")
        labels.write_text(RENAMED)
        until(lambda: b">Cistern<" in shown(page, "tank"))
        assert page.evaluate("window.isTheFirstLoad")
        labels.write_text(MISTAKE)
        expect(page.locator("vite-error-overlay .message")).to_contain_text("tank.labels.csv:2:1", timeout=30_000)
        labels.write_text("target,label\nbody,Vat\n")
        until(lambda: b">Vat<" in shown(page, "tank"))


def test_vite_labels_the_images_of_a_plain_page(page, node):
    (node / "vite.config.js").write_text(
        "import annotate from 'svg-annotate/vite';\nexport default {plugins: [annotate()]};"
    )
    (node / "index.html").write_text(
        '<!doctype html><img alt="tank" src="figures/tank.svg"><img alt="set" srcset="figures/pump.svg 1x">'
        '<img alt="made" id="made"><script type="module" src="/main.js"></script>'
    )
    (node / "main.js").write_text("made.src = new URL('./mkdocs/docs/valve.svg', import.meta.url).href;")
    node.run("vite build")
    assert_shows(page, node / "dist", tank=b">Drain valve<", set=b"annotate-label", made=b">Handwheel<")
    with node.serving("vite --host 127.0.0.1 --port {port}") as address:
        page.goto(address, wait_until="networkidle")
        assert b">Handwheel<" in shown(page, "made")
        (node / "figures/tank.labels.csv").write_text(RENAMED)
        until(lambda: b">Cistern<" in shown(page, "tank"))

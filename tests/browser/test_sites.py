import io
import os
import socket
import subprocess
import time

import pytest
from PIL import Image
from playwright.sync_api import expect


def run(command, folder):
    return subprocess.run(command, shell=True, cwd=folder, check=True, capture_output=True, text=True)


@pytest.mark.parametrize("theme", ["light", "navy"])
def test_mdbook_inlines_two_figures_that_follow_its_theme(page, site, theme):
    run("mdbook build book", site)
    page.add_init_script(f"localStorage.setItem('mdbook-theme', '{theme}')")
    page.goto((site / "book/book/parts.html").as_uri())
    pump, tank = page.get_by_role("figure", name="A pump in section"), page.get_by_role("figure", name="A storage tank")
    text_color = page.evaluate("getComputedStyle(document.querySelector('main')).color")
    assert (text_color == "rgb(0, 0, 0)") == (theme == "light")
    for figure, fill in (pump, "rgb(156, 195, 230)"), (tank, "rgb(232, 196, 138)"):
        expect(figure.locator(".part").first).to_have_css("fill", fill)
        expect(figure.locator(".annotate-on-page .annotate-text").first).to_have_css("fill", text_color)
        expect(figure.locator(".annotate-on-light .annotate-text").first).to_have_css("fill", "rgb(26, 28, 31)")
    expect(tank).to_contain_text("Vent *always open*")
    expect(page.locator("pre code")).to_contain_text("![A pump in section]")
    ids = page.evaluate("[...document.querySelectorAll('[id]')].map(element => element.id)")
    assert len(ids) == len(set(ids))
    loaded = page.evaluate("document.fonts.ready.then(fonts => [...fonts].filter(font => font.status == 'loaded').map(font => font.family))")
    assert len([family for family in loaded if family.startswith("annotate-")]) == 2


def test_mdbook_serve_builds_once_per_change(site):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    (site / "figures").rename(site / "book/src/figures")
    chapter, log = site / "book/src/parts.md", site / "log"
    chapter.write_text(chapter.read_text().replace("../../", ""))
    process = subprocess.Popen(f"mdbook serve book -n 127.0.0.1 -p {port}".split(), cwd=site, stderr=log.open("w"))
    try:
        time.sleep(3)
        (site / "book/src/figures/tank.labels.csv").write_text("target,label\nbody,Cistern\n")
        time.sleep(5)
    finally:
        process.kill()
    assert log.read_text().count("Book building has started") == 2
    assert "Cistern" in (site / "book/book/parts.html").read_text()


@pytest.mark.parametrize("command, output", [
    ("annotate figures/ -o hugo/static/img/ && hugo -s hugo", "hugo/public/img/pump.svg"),
    ("mkdir -p hugo/static && cp -r figures hugo/static/img && hugo -s hugo && annotate hugo/static/ --site hugo/public/", "hugo/public/img/pump.svg"),
    ("annotate figures/ -o img/ && annotate figures/ -o img/ --check --deny-warnings", "img/pump.svg"),
])
def test_recipes(site, command, output):
    run(command, site)
    assert "annotate-leader" in (site / output).read_text()


def test_make_follows_the_labels_file(site):
    run("make", site)
    assert "annotate" not in run("make", site).stdout
    labels = site / "figures/tank.labels.csv"
    labels.write_text("target,label\nbody,Cistern\n")
    os.utime(labels, (time.time() + 5,) * 2)
    rebuilt = run("make", site).stdout
    assert "tank.svg" in rebuilt and "pump.svg" not in rebuilt


def test_make_notices_a_new_labels_file_and_new_options(site):
    dot = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 99 99"><circle id="a" cx="9" cy="9" r="1" data-label="A"/></svg>'
    (site / "figures/new.svg").write_text(dot)
    (site / "annotate.toml").unlink(missing_ok=True)
    for name, text, sign in ("figures/new.labels.csv", "target,label\na,Late", ">Late<"), ("annotate.toml", 'style = "box"', "annotate-box"):
        run("make", site)
        time.sleep(0.05)
        (site / name).write_text(text)
        run("make", site)
        assert sign in (site / "img/new.svg").read_text()


def test_make_and_ninja_read_a_depfile_with_a_colon_and_a_report(site):
    (site / "a:b.csv").write_text("target,label\nbody,Cistern\n")
    command = "annotate figures/tank.svg --labels a:b.csv -o o.svg --report r.json --depfile o.d"
    (site / "Makefile").write_text(f"o.svg:\n\t{command} && touch $@\n-include o.d\n")
    (site / "build.ninja").write_text(f"rule a\n  command = {command}\n  depfile = o.d\n  restat = 1\nbuild o.svg: a figures/tank.svg\n")
    for tool, idle in ("make", "up to date"), ("ninja", "no work"):
        run(tool, site)
        assert idle in run(tool, site).stdout
        time.sleep(0.05)
        (site / "a:b.csv").write_text(f"target,label\nbody,{tool}\n")
        run(tool, site)
        assert f">{tool}<" in (site / "o.svg").read_text()


def test_mdbook_labels_included_figures_and_prints_their_linked_images(page, site):
    part = site / "book/src/part"
    part.mkdir()
    Image.new("RGB", (9, 9), "lime").save(part / "photo.png")
    body = '<image href="photo.png" width="200" height="200"/><circle cx="150" cy="150" r="2" data-label="Lawn"/>'
    (part / "lawn.svg").write_text(f'<svg xmlns="http://www.w3.org/2000/svg" width="200" height="200">{body}</svg>')
    (part / "shared.md").write_text("![A lawn](lawn.svg)")
    (part / "inner.md").write_text("{{#include shared.md}}")
    (site / "book/src/SUMMARY.md").write_text("- [Parts](parts.md)\n  - [Inner](part/inner.md)\n")
    run("mdbook build book", site)
    page.add_init_script("window.print = () => {}")
    page.goto((site / "book/book/print.html").as_uri())
    picture = page.get_by_role("figure", name="A lawn")
    assert "Lawn" in picture.text_content()
    assert Image.open(io.BytesIO(picture.screenshot())).convert("RGB").getpixel((20, 20)) == (0, 255, 0)

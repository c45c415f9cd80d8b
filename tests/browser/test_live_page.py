import re
import subprocess

import pytest
from playwright.sync_api import expect


@pytest.fixture
def serve(site):
    started = []

    def start(port, source="figures"):
        process = subprocess.Popen(["annotate", source, "--serve", port], cwd=site, stderr=subprocess.PIPE, text=True)
        started.append(process)
        return process, re.search(r"http://\S+", process.stderr.readline()).group()

    yield start
    for process in started:
        process.kill()


def shown(page):
    page.wait_for_function("() => figure.complete && figure.naturalWidth > 0")
    return page.request.get(page.evaluate("figure.src")).text()


def screen_point(page, url, x, y):
    canvas = page.request.get(f"{url}layout?name=figures/pump.svg").json()["canvas"]
    box = page.locator("#figure").bounding_box()
    scale = box["width"] / canvas[2]
    return box["x"] + (x - canvas[0]) * scale, box["y"] + (y - canvas[1]) * scale


def test_the_page_updates_shows_an_error_and_recovers(page, site, serve):
    process, url = serve("0")
    source = site / "figures/pump.svg"
    good = source.read_text()
    page.goto(url)
    expect(page.locator("#summary")).to_contain_text("5 labels")
    shown(page)
    for _ in range(7):
        page.click("#larger")
    page.evaluate("stage.scrollTo(150, 120)")
    view = "[stage.scrollLeft, stage.scrollTop, figure.width]"
    before, address = page.evaluate(view), page.get_attribute("#figure", "src")
    assert before[:2] == [150, 120]

    source.write_text(good.replace("Shaft", "Axle"))
    expect(page.locator("#figure")).not_to_have_attribute("src", address)
    assert ">Axle<" in shown(page) and page.evaluate(view) == before

    source.write_text(good[:300])
    expect(page.locator("#messages")).to_contain_text("malformed XML")
    expect(page.locator("#figure")).to_be_visible()
    assert ">Axle<" in shown(page)

    source.write_text(good)
    expect(page.locator("#messages")).to_be_hidden()

    process.kill()
    process.wait()
    expect(page.locator("#summary")).to_contain_text("Not connected")
    source.write_text(good.replace(' data-label="Shaft"', ""))
    serve(url.split(":")[2].strip("/"))
    expect(page.locator("#summary")).to_contain_text("4 labels")


def test_the_page_explains_picks_and_switches(page, site, serve):
    source = site / "figures/pump.svg"
    source.write_text(source.read_text().replace('"Outlet pipe"', '"Outlet pipe" data-label-font-size="200%"'))
    _, url = serve("0")
    page.goto(url)
    expect(page.locator("#index a")).to_have_count(2)
    shown(page)
    labels = page.request.get(f"{url}layout?name=figures/pump.svg").json()["labels"]
    x, y, width, height = next(label["box"] for label in labels if label["text"] == "Outlet pipe")
    page.mouse.move(*screen_point(page, url, x + width / 2, y + height / 2))
    expect(page.locator("#tip")).to_contain_text("no clear space")

    page.mouse.click(*screen_point(page, url, 300, 40))
    expect(page.locator("#by-point")).to_have_value(re.compile(r"^Outlet pipe,(299|300)\.\d,(39|40)\.\d$"))

    page.check("#overlay")
    expect(page.locator("#figure")).to_have_attribute("src", re.compile("overlay"))
    assert "annotate-overlay-frame" in shown(page)
    page.check("#dark")
    expect(page.locator("body")).to_have_css("background-color", "rgb(20, 22, 25)")
    page.click("#index a:has-text('tank')")
    expect(page.locator("#summary")).to_contain_text("3 labels")


def test_a_figures_script_does_not_run(page, site, serve):
    source = site / "figures/pump.svg"
    source.write_text(source.read_text().replace("</svg>", "<script>console.log('script ran')</script></svg>"))
    heard = []
    page.on("console", lambda message: heard.append(message.text))
    page.goto(source.as_uri())
    assert heard.pop() == "script ran"
    _, url = serve("0")
    page.goto(url)
    expect(page.locator("#summary")).to_contain_text("5 labels")
    assert "<script>" in shown(page)
    page.goto(page.evaluate("figure.src"))
    assert "script ran" not in heard


@pytest.mark.parametrize("width", [1400, 375])
def test_the_figure_has_the_window_and_nothing_of_the_editor_shows(page, site, serve, width):
    _, url = serve("0", "figures/pump.svg")
    page.set_viewport_size({"width": width, "height": 800})
    page.goto(url)
    shown(page)
    assert page.locator("button:visible").all_inner_texts() == ["−", "Fit", "+"]
    header, stage, footer = (page.locator(it).bounding_box() for it in ("header", "#stage", "footer"))
    assert header["width"] == stage["width"] == width == page.evaluate("document.documentElement.scrollWidth")
    assert stage["height"] == pytest.approx(800 - header["height"] - footer["height"], abs=1)

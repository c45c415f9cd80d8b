"""PNG and PDF, against Chromium's picture of the SVG that the same command writes."""

import io
import subprocess

import pytest
from conftest import ROOT
from PIL import Image, ImageChops, ImageFilter

ZOOM = 2
SQUARE = 'x="60" y="60" width="160" height="100"'
STOPS = '<stop stop-color="gold"/><stop offset="1" stop-color="teal" stop-opacity=".4"/>'
ARTWORK = {
    "css": f"<style>:root{{--a:oklch(60% .2 30)}} g>rect{{fill:var(--a);rotate:8deg}}</style><g><rect {SQUARE}/></g>",
    "linear": f'<linearGradient id="a" x1=".4" x2=".7" y2=".1" spreadMethod="reflect">{STOPS}</linearGradient><rect {SQUARE} fill="url(#a)"/>',
    "rings": f'<radialGradient id="a" r=".2" fx=".45" spreadMethod="repeat">{STOPS}</radialGradient><rect {SQUARE} fill="url(#a)"/>',
    "radial": f'<radialGradient id="a" fx=".3">{STOPS}</radialGradient><rect {SQUARE} fill="url(#a)"/>',
    "pattern": '<pattern id="a" width="40" height="40" patternUnits="userSpaceOnUse" patternTransform="rotate(20)">'
    f'<rect width="20" height="30" fill="navy"/></pattern><rect {SQUARE} fill="url(#a)"/>',
    "clip": '<clipPath id="a"><circle cx="90" cy="90" r="50"/><circle cx="150" cy="110" r="40"/></clipPath>'
    f'<rect {SQUARE} clip-path="url(#a)" fill="crimson"/>',
    "mask": f'<mask id="a"><circle cx="120" cy="90" r="60" fill="#999"/></mask><rect {SQUARE} mask="url(#a)"/>',
    "filter": f'<filter id="a"><feDropShadow dx="8" dy="8"/></filter><rect {SQUARE} filter="url(#a)" fill="tan"/>',
    "blend": f'<rect {SQUARE} fill="gold"/><circle cx="90" cy="90" r="50" fill="cyan" style="mix-blend-mode:multiply"/>',
    "shared id": f'<linearGradient id="a">{STOPS}</linearGradient><rect id="a" {SQUARE} fill="url(#a)"/>',
    "switch": '<switch><g requiredFeatures="http://www.w3.org/TR/SVG11/feature#Extensibility"/>'
    f"<rect {SQUARE}/></switch>",
    "opacity": f'<g opacity=".5"><rect {SQUARE}/><circle cx="90" cy="90" r="50" fill="red"/></g>',
    "strokes": '<marker id="a" overflow="visible"><circle r="1"/></marker><path d="M60 60H200V150" fill="none" '
    'stroke="green" stroke-width="12" stroke-dasharray="30 25" stroke-linecap="round" marker-end="url(#a)"/>',
    "text": '<text x="40" y="100" font-size="30" font-family="sans-serif">Sans <tspan font-weight="bold" fill="red">'
    'bold</tspan></text><text x="40" y="150" font-size="30" rotate="10">Serif</text>',
}
LABELS = {
    "scripts": ["--labels", "scripts.csv"],
    "markup": ["--labels", "markup.csv", "--markup"],
    "installed font": ["--font", "Liberation Serif"],
    "outlines": ["--text", "outlines"],
    "box": ["--style", "box", "--leader-end", "arrow"],
    "badge": ["--style", "badge"],
    "dark": ["--theme", "dark"],
}


def annotate(folder, figure, *flags):
    for output in ["out.svg"], ["out.pdf"], ["out.png", "--scale", str(ZOOM)]:
        subprocess.run(["annotate", figure, "--deny-warnings", *flags, "-o", *output], cwd=folder, check=True)


def on_white(image):
    return Image.alpha_composite(Image.new("RGBA", image.size, "white"), image.convert("RGBA")).convert("RGB")


def drawn_by_chromium(browser, folder):
    (folder / "page.html").write_text('<body style="margin:0"><img src="out.svg" style="display:block">')
    with browser.new_context(device_scale_factor=ZOOM, viewport={"width": 1600, "height": 1200}) as context:
        page = context.new_page()
        page.goto((folder / "page.html").as_uri(), wait_until="networkidle")
        return on_white(Image.open(io.BytesIO(page.locator("img").screenshot())))


def pixels_apart(one, other):
    """Those that differ even when blurred, as the smoothing of edges does not."""
    assert all(abs(a - b) <= ZOOM for a, b in zip(one.size, other.size, strict=True))
    box = (0, 0, *(min(sides) - ZOOM for sides in zip(one.size, other.size, strict=True)))
    blurred = [image.crop(box).filter(ImageFilter.GaussianBlur(2)) for image in (one, other)]
    return max(sum(band.histogram()[56:]) for band in ImageChops.difference(*blurred).split())


def assert_alike(browser, folder):
    subprocess.run(f"pdftocairo -png -singlefile -r {96 * ZOOM} out.pdf pdf".split(), cwd=folder, check=True)
    expected = drawn_by_chromium(browser, folder)
    apart = {name: pixels_apart(expected, on_white(Image.open(folder / name))) for name in ("out.png", "pdf.png")}
    assert max(apart.values()) <= 5, apart


def figure_of(folder, body):
    anchors = '<circle id="top" cx="230" cy="40" r="2" data-label="Relief valve"/><circle id="low" cx="230" cy="170" r="2" data-label="Drain"/>'
    root = 'xmlns="http://www.w3.org/2000/svg" viewBox="-10 10 300 200" width="450" height="300"'
    (folder / "figure.svg").write_text(f"<svg {root}>{body}{anchors}</svg>")
    (folder / "scripts.csv").write_text("target,label\ntop,安全弁 valve\nlow,صمام الأمان\n")
    (folder / "markup.csv").write_text("target,label\ntop,**H~2~O** inlet\nlow,*Drain* x^2^\n")
    return "figure.svg"


@pytest.mark.parametrize("name", ["engine.svg", "flower.svg", "island.svg", "panel.svg", "settings.png"])
def test_the_gallerys_figures(browser, tmp_path, name):
    annotate(tmp_path, ROOT / "fixtures" / name)
    assert_alike(browser, tmp_path)


@pytest.mark.parametrize("kind", ARTWORK)
def test_artwork(browser, tmp_path, kind):
    annotate(tmp_path, figure_of(tmp_path, ARTWORK[kind]))
    assert_alike(browser, tmp_path)


@pytest.mark.parametrize("kind", LABELS)
def test_labels(browser, tmp_path, kind):
    annotate(tmp_path, figure_of(tmp_path, '<rect width="290" height="100" y="110" fill="#234"/>'), *LABELS[kind])
    assert_alike(browser, tmp_path)


@pytest.mark.parametrize("figure", ["streets.svg --turn along", "scatter.svg --turn 30", "towns.svg --insets auto"])
def test_turned_labels_and_insets(browser, tmp_path, figure):
    name, *flags = figure.split()
    annotate(tmp_path, ROOT / "fixtures" / name, *flags)
    assert_alike(browser, tmp_path)


def test_an_inset_keeps_the_rules_that_name_ancestors(browser, tmp_path):
    figure = figure_of(tmp_path, f"<style>svg g > rect{{fill:orange}}</style><g><rect {SQUARE}/></g>")
    (tmp_path / "zoom.csv").write_text("x,y,width,height,kind,label\n50,50,20,20,zoom,\n")
    annotate(tmp_path, figure, "--labels", "zoom.csv")
    assert_alike(browser, tmp_path)


def test_the_comparison_notices_another_font(browser, tmp_path):
    annotate(tmp_path, figure_of(tmp_path, ""))
    expected = drawn_by_chromium(browser, tmp_path)
    annotate(tmp_path, "figure.svg", "--font", "Liberation Sans")
    assert pixels_apart(expected, on_white(Image.open(tmp_path / "out.png"))) > 25


@pytest.mark.parametrize("flags, words", [([], ["Relief valve", "Drain"]), (LABELS["scripts"], ["安全弁", "valve"])])
def test_a_pdf_is_vectors_with_each_text_once(tmp_path, flags, words):
    annotate(tmp_path, figure_of(tmp_path, ARTWORK["text"] + ARTWORK["clip"]), *flags)

    def told(*command):
        return subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, text=True).stdout

    text = " ".join(told("pdftotext", "out.pdf", "-").split())
    assert [text.count(word) for word in [*words, "Sans bold"]] == [1, 1, 1]
    assert "NotoSans" in told("pdffonts", "out.pdf")
    assert len(told("pdfimages", "-list", "out.pdf").splitlines()) == 2

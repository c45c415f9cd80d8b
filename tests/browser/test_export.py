"""PNG and PDF, against Chromium's picture of the SVG that the same command writes."""

import io
import struct
import subprocess
from base64 import b64encode

import pytest
from conftest import ROOT
from PIL import Image, ImageChops, ImageCms, ImageFilter, PngImagePlugin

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
TEXT = '<text x="20" y="90" font-size="24">Some  o<tspan>f-ten</tspan>     fine 1/2 text</text>'
# Each is drawn as Chromium draws it.
DRAWN = [
    "text{text-transform:uppercase}",
    "svg{text-transform:capitalize}",
    "text{text-decoration-line:line-through}",
    "text{text-decoration:underline solid}",
    "text{white-space:pre}",
    "text{white-space-collapse:preserve}",
    "svg{white-space:pre}",
    "text{letter-spacing:.1em;word-spacing:-3px}",
    "text{font:italic 600 20px 'Liberation Sans'}",
    "text{font-variant-numeric:tabular-nums}",
    "text{writing-mode:vertical-rl}",
    "text{dominant-baseline:central}tspan{baseline-shift:8px}",
    "text{stroke:red;stroke-width:5;paint-order:stroke}",
    "text{-webkit-text-stroke:4px red;-webkit-text-fill-color:blue;text-indent:40px;background:red}",
    "rect{text-shadow:2px 2px red;font-variant:small-caps;border:4px solid;padding:9px;box-shadow:9px 9px;outline:0}",
    "rect{filter:drop-shadow(.5em calc(4px + 4px) 2px oklch(50% .2 30 / 80%))}",
    "rect{color:teal;filter:drop-shadow(9px 9px) hue-rotate(.25turn) opacity(calc(1 / 2))}",
    "rect{height:4px;filter:drop-shadow(0 30px 1px)}text{filter:blur(2px)}",
    "rect{stroke:red;stroke-width:40;filter:invert(1) sepia(.7) saturate(3) contrast(.6) brightness(.8)}",
    "text,rect{fill:red;filter:grayscale(1);rotate:5deg}",
    "tspan{opacity:.3}rect{-webkit-filter:invert(1)}svg{border:0 solid red}text{font-feature-settings:'kern','liga' 1}",
    "svg{background:rgb(0 0 80 / 40%)}",
    "svg{background:rgb(200 0 0 / 60%)}",
]
# Each is drawn otherwise, and is a warning.
WARNED = [
    "text{text-shadow:0 0 4px red,3px 3px red}",
    "text{font:small-caps 24px serif}",
    "text{font-variant-caps:all-small-caps}",
    "text{font-size-adjust:.8}",
    "text{direction:rtl}",
    "text{writing-mode:vertical-rl;text-orientation:upright}",
    "text{text-decoration:underline wavy}",
    "text{font:italic 24px 'Noto Sans CJK JP'}",
    "rect{outline:4px solid red}",
    "rect{clip-path:circle(30%)}",
    "rect{mask-image:linear-gradient(black,transparent)}",
    "rect{transform:perspective(200px) rotateY(30deg)}",
    "svg{border:9px solid}",
    "svg{padding-left:20px;padding-top:0}",
    "text{text-decoration:underline 8px}",
    "rect{-webkit-clip-path:circle(30%)}",
    "@keyframes in{to{opacity:1}}rect{opacity:0;animation:in 0s forwards}",
    "svg{border-radius:200px}",
    "svg{background:linear-gradient(red,blue)}",
]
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


def styled(folder, rule):
    shapes = '<rect x="20" y="120" width="90" height="60" fill="tan"/><path d="M-8 12h16v16h-16z"/>'
    return figure_of(folder, f"<style>{rule}</style>{shapes}{TEXT}")


@pytest.mark.parametrize("rule", DRAWN)
def test_a_rule_is_drawn(browser, tmp_path, rule):
    annotate(tmp_path, styled(tmp_path, rule))
    assert_alike(browser, tmp_path)


@pytest.mark.parametrize("rule", WARNED)
def test_a_rule_that_is_not_drawn_is_a_warning(browser, tmp_path, rule):
    def warnings(*flags):
        command = ["annotate", styled(tmp_path, rule), "-q", *flags]
        return subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, text=True).stderr

    warnings("-o", "out.svg")
    assert "warning" in warnings("-o", "out.png", "--scale", str(ZOOM)) and "warning" in warnings("-o", "out.pdf")
    ours = on_white(Image.open(tmp_path / "out.png"))
    assert pixels_apart(drawn_by_chromium(browser, tmp_path).crop((0, 0, *ours.size)), ours) > 5


@pytest.mark.parametrize(
    "markup",
    [
        '<text y="99">A \u26a0\ufe0f B \u2705 C</text>',
        '<text y="99" textLength="200">A <tspan>B</tspan></text>',
        '<image width="9" height="9" href="data:image/bmp;base64,Qk06AAAAAAAAADYAAAAoAAAAAQAAAAEAAAABABgAAAAAAAQAAAAAAAAAAAAAAAAAAAAAAAAAAAD/AA=="/>',
    ],
)
def test_markup_that_is_not_drawn_is_a_warning(tmp_path, markup):
    command = ["annotate", figure_of(tmp_path, markup), "--deny-warnings", "-o"]
    codes = [subprocess.run([*command, name], cwd=tmp_path, check=False).returncode for name in ("o.svg", "o.png")]
    assert codes == [0, 2]


@pytest.mark.parametrize("text", ['<text y="99" lang="ja">直骨</text>', '<text y="99">直骨の</text>'])
def test_japanese_artwork_has_its_own_forms(tmp_path, text):
    annotate(tmp_path, figure_of(tmp_path, text))
    assert (
        "CJKjp"
        in subprocess.run(["pdffonts", "out.pdf"], cwd=tmp_path, check=True, capture_output=True, text=True).stdout
    )


def test_a_marker_inherits_the_overflow_that_it_did(browser, tmp_path):
    marker = '<marker id="a" overflow="inherit"><circle r="3"/></marker><path d="M60 90h90" stroke-width="9" marker-end="url(#a)"/>'
    annotate(tmp_path, figure_of(tmp_path, marker), "--positions", "none", "--angle", "0")
    assert drawn_by_chromium(browser, tmp_path).getpixel((460, 220)) == (0, 0, 0)
    assert_alike(browser, tmp_path)


def chunks(**named):
    info = PngImagePlugin.PngInfo()
    for name, numbers in named.items():
        info.add(name.encode(), struct.pack(f">{len(numbers)}I", *numbers))
    return info


def swapped_profile():
    """sRGB, with red for green."""
    profile = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    return profile.replace(b"rXYZ", b"....").replace(b"gXYZ", b"rXYZ").replace(b"....", b"gXYZ")


WIDE = (31270, 32900, 70800, 29200, 17000, 79700, 13100, 4600)
IMAGES = {
    "cmyk.jpg": lambda image, path: image.convert("CMYK").save(path),
    "rgb.jpg": lambda image, path: image.save(path, keep_rgb=True),
    "grey.jpg": lambda image, path: image.convert("L").save(path, progressive=True),
    "profile.jpg": lambda image, path: image.save(path, icc_profile=swapped_profile()),
    "profile.png": lambda image, path: image.save(path, icc_profile=swapped_profile()),
    "profile.webp": lambda image, path: image.save(path, icc_profile=swapped_profile()),
    "gamma.png": lambda image, path: image.save(path, pnginfo=chunks(gAMA=[100000])),
    "primaries.png": lambda image, path: image.save(path, pnginfo=chunks(gAMA=[45455], cHRM=WIDE)),
    "deep.png": lambda image, path: Image.new("I;16", image.size, 30000).save(path),
    "frames.png": lambda image, path: ImageChops.invert(image).save(
        path, save_all=True, default_image=True, append_images=[image], loop=1
    ),
}


@pytest.mark.parametrize("name", IMAGES)
@pytest.mark.parametrize("is_figure", [True, False])
def test_an_images_colours(browser, tmp_path, name, is_figure):
    IMAGES[name](Image.new("RGB", (300, 200), (170, 90, 40)), tmp_path / name)
    (tmp_path / "one.csv").write_text("x,y,label\n250,150,A\n")
    linked = f'<image width="200" height="140" href="data:image/png;base64,{b64encode((tmp_path / name).read_bytes()).decode()}"/>'
    annotate(tmp_path, name if is_figure else figure_of(tmp_path, linked), "--labels", "one.csv")
    assert_alike(browser, tmp_path)
    expected = drawn_by_chromium(browser, tmp_path).getpixel((99, 99))
    for output in "out.png", "pdf.png":
        assert on_white(Image.open(tmp_path / output)).getpixel((99, 99)) == pytest.approx(expected, abs=4), output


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

"""Labels and artwork in each renderer, by their pixels."""

import io
import json
import subprocess

import pytest
from conftest import ROOT
from PIL import Image, ImageChops, ImageFilter

ZOOM = 3
RENDERERS = {
    "cairosvg": f"cairosvg in.svg -s {ZOOM} -b white -o out.png",
    "librsvg": f"rsvg-convert in.svg -z {ZOOM} -b white -o out.png",
    "resvg": f"resvg in.svg out.png -z {ZOOM} --background white",
    "inkscape": f"inkscape in.svg -d {96 * ZOOM} -b white -y 1 -o out.png",
}
ALIGNMENTS = ["none", "xMinYMin meet", "xMidYMid meet", "xMaxYMax meet", "xMinYMax slice", "xMidYMid slice"]


def annotate(folder, body, *flags, root='viewBox="0 0 300 200" width="300" height="200"'):
    (folder / "figure.svg").write_text(f'<svg xmlns="http://www.w3.org/2000/svg" {root}>{body}</svg>')
    command = ["annotate", "figure.svg", "-o", "in.svg", "--report", "r.json", "--deny-warnings", "--color", "blue"]
    subprocess.run([*command, "--font-size", "16", *flags], cwd=folder, check=True)
    return json.loads((folder / "r.json").read_text())


def render(folder, renderer):
    subprocess.run(RENDERERS[renderer].split(), cwd=folder, check=True, capture_output=True)
    return Image.open(folder / "out.png").convert("RGB")


def letters(image):
    """What is blue."""
    red, _, blue = image.split()
    return ImageChops.subtract(blue, red).point(lambda level: 255 * (level > 128))


def box_of(report, label, spare):
    (x, y, width, height), (left, top, *_) = label["box"], report["canvas"]
    corners = x - spare - left, y - spare - top, x + width + spare - left, y + height + spare - top
    return [ZOOM * corner for corner in corners]


def shown(page, path):
    page.goto(path.as_uri())
    page.evaluate("document.fonts.ready")
    # The artwork's colour goes on under a new margin, which would hide artwork that leaks into it.
    page.evaluate("document.querySelector('.annotate-backdrop')?.remove()")
    return Image.open(io.BytesIO(page.screenshot())).convert("RGB")


@pytest.mark.parametrize("renderer", RENDERERS)
@pytest.mark.parametrize("flags", ["--text outlines", "--style plain", "--style box"])
def test_labels_are_readable_and_keep_to_their_room(tmp_path, renderer, flags):
    dots = [
        (40, 40, "se", "RESET SELECT"),
        (200, 110, "sw", "Relief valve&#10;of the loop"),
        (150, 170, "left", "Drain"),
    ]
    body = "".join(
        f'<circle cx="{x}" cy="{y}" r="2" data-place="{it}" data-label="{text}"/>' for x, y, it, text in dots
    )
    report = annotate(tmp_path, body, "--leader-color", "gray", *flags.split())
    ink = letters(render(tmp_path, renderer))
    within = [ink.crop(box_of(report, label, 4)).histogram()[255] for label in report["labels"]]
    assert all(count > 100 * len(label["text"]) for count, label in zip(within, report["labels"], strict=True))
    assert sum(within) == ink.histogram()[255]


@pytest.mark.parametrize("renderer", RENDERERS)
def test_the_letters_are_those_of_plain_text_and_have_their_halo(tmp_path, renderer):
    ground = '<rect width="300" height="200" fill="#ff0"/><circle cx="40" cy="90" r="2" data-label="Wide valve"/>'
    annotate(tmp_path, ground, "--halo", "#f00")
    ours = render(tmp_path, renderer)
    assert dict(map(reversed, ours.getcolors(1 << 20)))[255, 0, 0] > 2000
    plain = '<text x="40" y="90" font-family="Liberation Sans" font-size="16" fill="blue">Wide valve</text>'
    (tmp_path / "in.svg").write_text(f'<svg xmlns="http://www.w3.org/2000/svg" width="300" height="200">{plain}</svg>')
    ours, theirs = (ink.crop(ink.getbbox()) for ink in (letters(ours), letters(render(tmp_path, renderer))))
    ours, theirs = (ink.resize((80, 14), Image.Resampling.BOX) for ink in (ours, theirs))
    assert sum(ImageChops.difference(ours, theirs).histogram()[128:]) < 0.03 * 80 * 14


def test_a_browser_and_a_pdf_have_each_label_once(page, tmp_path):
    annotate(tmp_path, '<circle cx="40" cy="40" r="2" data-label="Valve"/>')
    page.set_content((tmp_path / "in.svg").read_text())
    assert page.locator("svg").aria_snapshot().count("Valve") == 1
    assert page.evaluate("[window.find('Valve'), window.find('Valve')]") == [True, False]
    assert page.evaluate("getSelection().selectAllChildren(document.body), getSelection().toString().trim()") == "Valve"
    for command in "cairosvg in.svg -o out.pdf", "rsvg-convert in.svg -f pdf -o out.pdf":
        subprocess.run(command.split(), cwd=tmp_path, check=True)
        text = subprocess.run(
            ["pdftotext", "-raw", "out.pdf", "-"], cwd=tmp_path, check=True, capture_output=True
        ).stdout
        assert text.count(b"Valve") == 1, command


@pytest.mark.parametrize("root", [f'preserveAspectRatio="{it}"' for it in ALIGNMENTS] + ['transform="scale(1,-1)"'])
def test_the_artwork_is_unchanged_and_the_label_shows_undistorted(page, tmp_path, root):
    art = '<rect x="-300" y="-300" width="900" height="900" fill="#cdc"/><circle cx="-20" cy="50%" r="40%" fill="red"/>'
    body = f'{art}<circle cx="100" cy="100" r="2" data-place="bottom" data-label="LLL"/>'
    root = f'viewBox="0 0 200 200" width="400" height="200" {root}'
    report = annotate(tmp_path, body, "--keep-size", "--leader-color", "#0000", "--halo", "none", root=root)
    assert report["labels"][0]["side"] == "bottom"
    before, after = (shown(page, tmp_path / name) for name in ("figure.svg", "in.svg"))
    # Without the label, which is blue; a canvas of a fractional size moves edges by part of a pixel.
    ours = letters(after).filter(ImageFilter.MaxFilter(13))
    after_alone = Image.composite(before, after, ours)
    before, after_alone = (image.filter(ImageFilter.BoxBlur(3)) for image in (before, after_alone))
    assert sum(ImageChops.difference(before, after_alone).convert("L").histogram()[40:]) == 0
    word = letters(after).crop(letters(after).getbbox())
    assert 1.6 < word.width / word.height < 2.4
    top, bottom = (word.crop((0, y, word.width, y + word.height // 3)) for y in (0, word.height - word.height // 3))
    assert bottom.histogram()[255] > top.histogram()[255]


@pytest.mark.parametrize("name", ["engine", "panel"])
def test_the_fixtures_open_whole_in_inkscape(tmp_path, name):
    (tmp_path / "in.svg").write_bytes((ROOT / f"fixtures/{name}.svg").read_bytes())
    ours, theirs = (render(tmp_path, renderer).reduce(4 * ZOOM) for renderer in ("librsvg", "inkscape"))
    assert sum(ImageChops.difference(ours, theirs).convert("L").histogram()[30:]) < 0.005 * ours.width * ours.height

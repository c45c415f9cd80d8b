import json
import subprocess
from xml.sax.saxutils import quoteattr

from PIL import Image
from playwright.sync_api import expect

SVG = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 600 400" width="600" height="400">{}</svg>'


def annotate(folder, body, *flags):
    (folder / "in.svg").write_text(SVG.format(body))
    subprocess.run(["annotate", "in.svg", "-o", "out.svg", "--report", "r.json", "--deny-warnings", *flags], cwd=folder, check=True)
    return json.loads((folder / "r.json").read_text())["labels"]


def test_chromium_draws_text_as_wide_as_it_was_measured(page, tmp_path):
    texts = ["AVATAR office", "Поршень", "Valve صمام 12", "שלום 3 (x)", "test测试かな", "WWWW ⇒ iiii", "**Bold** *it* H~2~O x^2^"]
    dots = "".join(f'<circle id="a{at}" cx="50" cy="{40 + 50 * at}" r="2" data-label={quoteattr(text)}/>' for at, text in enumerate(texts))
    labels = annotate(tmp_path, dots, "--markup", "--font-size", "20")
    page.goto((tmp_path / "out.svg").as_uri())
    assert set(page.evaluate("document.fonts.ready.then(fonts => [...fonts].map(font => font.status))")) == {"loaded"}
    for label in labels:
        drawn = page.locator(f'[data-anchor={label["anchor"]}] text').evaluate("text => text.getComputedTextLength()")
        assert abs(drawn - label["box"][2]) < 0.3, label["text"]


def test_a_page_sets_custom_properties_and_its_own_text_is_untouched(page, tmp_path):
    for css in "", "<style>g text { fill: red; font-size: 40px }</style>":
        annotate(tmp_path, css + '<circle cx="50" cy="50" r="2" data-label="A"/>', "--positions", "none", "--font-size", "12")
        style = "--annotate-color: rgb(1, 2, 3); --annotate-leader-width: 3px; letter-spacing: 9px"
        page.set_content(f'<div style="{style}">{(tmp_path / "out.svg").read_text()}<svg><text id="other" class="annotate-text">B</text></svg></div>')
        label = page.locator(".annotate .annotate-text")
        for name, value in ("fill", "rgb(1, 2, 3)"), ("font-size", "12px"), ("letter-spacing", "normal"):
            expect(label).to_have_css(name, value)
        expect(page.locator(".annotate-leader")).to_have_css("stroke-width", "3px")
        expect(page.locator("#other")).to_have_css("fill", "rgb(0, 0, 0)")


def test_the_inkscape_recipe_and_a_round_trip_through_inkscape(tmp_path):
    def inkscape(*arguments):
        subprocess.run(["inkscape", *arguments], cwd=tmp_path, check=True, capture_output=True)

    (tmp_path / "drawn.svg").write_text(SVG.format('<rect id="a" x="200" y="100" width="20" height="20" fill="silver"/>'))
    inkscape("drawn.svg", "--actions=select-by-id:a;object-set-attribute:inkscape:label,label: Intake valve", "-o", "named.svg")
    command = ["annotate", "--report", "r.json", "--color", "#0000ff", "--font-size", "30"]
    subprocess.run([*command, "named.svg", "-o", "out.svg"], cwd=tmp_path, check=True)
    first = json.loads((tmp_path / "r.json").read_text())
    assert [label["text"] for label in first["labels"]] == ["Intake valve"]

    inkscape("out.svg", "-o", "out.png")
    (x, y, width, height), canvas = first["labels"][0]["box"], first["canvas"]
    text = Image.open(tmp_path / "out.png").convert("RGBA").crop((x - canvas[0], y - canvas[1], x - canvas[0] + width, y - canvas[1] + height))
    assert dict(map(reversed, text.getcolors(1 << 16))).get((0, 0, 255, 255), 0) > 200

    inkscape("out.svg", "-o", "saved.svg")
    subprocess.run([*command, "saved.svg", "-o", "again.svg"], cwd=tmp_path, check=True)
    assert json.loads((tmp_path / "r.json").read_text()) == first
    assert (tmp_path / "again.svg").read_text().count('class="annotate"') == 1

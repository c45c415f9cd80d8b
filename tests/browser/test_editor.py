"""The live page under --edit, driven as a person would."""

import base64
import csv
import io
import json
import re
import shutil
import subprocess
import urllib.error
import urllib.request

import pytest
from conftest import ROOT
from PIL import Image
from playwright.sync_api import expect


class Editor:
    def __init__(self, page, folder, figure):
        self.page, self.folder, self.figure = page, folder, figure
        command = ["annotate", figure, "-o", "out.svg", "--edit", "0"]
        self.process = subprocess.Popen(command, cwd=folder, stderr=subprocess.PIPE, text=True)
        self.url = re.search(r"http://\S+", self.process.stderr.readline()).group()
        self.origin, self.token = self.url.split("/?token=")
        self.file = (folder / figure).with_suffix(".labels.csv")
        self.errors = []
        page.on("pageerror", lambda error: self.errors.append(error))
        page.goto(self.url)
        expect(page.locator("#figure")).to_have_attribute("src", re.compile("."))
        expect(page.locator("#figure")).to_have_js_property("complete", True)

    def layout(self):
        return self.page.request.get(f"{self.origin}/layout?name={self.figure}").json()

    def label(self, text):
        return next(label for label in self.layout()["labels"] if label["text"] == text)

    def centre(self, text):
        x, y, width, height = self.label(text)["box"]
        return x + width / 2, y + height / 2

    def on_screen(self, x, y):
        canvas, box = self.layout()["canvas"], self.page.locator("#figure").bounding_box()
        scale = box["width"] / canvas[2]
        return box["x"] + (x - canvas[0]) * scale, box["y"] + (y - canvas[1]) * scale

    def changes(self, action):
        """Does something, and waits for the picture that it leads to."""
        shown = self.page.get_attribute("#figure", "src")
        action()
        expect(self.page.locator("#figure")).not_to_have_attribute("src", shown)
        expect(self.page.locator("#form")).to_be_hidden()

    def press(self, key):
        self.changes(lambda: self.page.keyboard.press(key))

    def type(self, text):
        expect(self.page.locator("#text")).to_be_focused()
        self.page.keyboard.type(text)
        self.press("Enter")

    def add(self, x, y, text):
        self.page.mouse.click(*self.on_screen(x, y))
        self.type(text)

    def drag(self, start, end):
        start, end = self.on_screen(*start), self.on_screen(*end)
        self.page.mouse.move(*start)
        self.page.mouse.down()
        self.page.mouse.move(*end, steps=4)
        self.page.mouse.up()

    def rename(self, old, new):
        self.page.mouse.dblclick(*self.on_screen(*self.centre(old)))
        self.type(new)

    def assert_plain_run_agrees(self):
        subprocess.run(["annotate", self.figure, "-o", "plain.svg", "-q"], cwd=self.folder, check=True)
        shown = self.page.request.get(self.page.evaluate("figure.src")).body()
        assert (self.folder / "plain.svg").read_bytes() == (self.folder / "out.svg").read_bytes() == shown


@pytest.fixture
def edit(page, tmp_path):
    editors = []

    def start(figure):
        if not (tmp_path / figure).exists():
            shutil.copy(ROOT / "fixtures" / figure, tmp_path)
        editors.append(Editor(page, tmp_path, figure))
        return editors[-1]

    yield start
    for editor in editors:
        editor.process.kill()
    assert not any(editor.errors for editor in editors)


def changed_lines(before, after):
    return len(set(after.splitlines()) - set(before.splitlines()))


def test_a_bare_screenshot_is_labelled_by_pointing(page, edit):
    editor = edit("settings.png")
    editor.add(800, 150, "Folder")
    editor.add(502, 482, "Encryption")
    editor.add(1000, 40, "Search")
    editor.drag((1076, 692), (1252, 768))
    editor.type("Save")
    assert editor.label("Save")["highlight"] == pytest.approx([1072, 688, 184, 84], abs=4)

    unpinned = editor.file.read_text()
    editor.changes(lambda: editor.drag(editor.centre("Folder"), (1060, 260)))
    pinned = editor.file.read_text()
    assert changed_lines(unpinned, pinned) == 1 and editor.centre("Folder") == pytest.approx((1060, 260), abs=3)
    assert editor.label("Folder")["leader"][0] == editor.label("Folder")["point"]
    expect(page.locator("#grips .pin")).to_have_count(1)

    editor.rename("Search", "=Find")
    assert "\n'=Find," in editor.file.read_text() and editor.label("=Find")
    editor.press("Control+z")
    assert editor.file.read_text() == pinned
    editor.assert_plain_run_agrees()
    editor.press("Control+Shift+z")
    expect(page.locator("#labels li")).to_have_text(["Folderpinned", "Encryption", "=Find", "Savebox"])
    assert (editor.folder / "settings.png").read_bytes() == (ROOT / "fixtures/settings.png").read_bytes()


@pytest.mark.parametrize("text, field", [("Icon", "inset"), ("Slanted", "turn")])
def test_a_turned_label_and_one_in_an_inset_are_pinned_by_dragging(edit, tmp_path, text, field):
    rows = "900,20,40,40,zoom,,\n920,40,,,,Icon,\n300,560,,,,Slanted,30\n"
    (tmp_path / "settings.labels.csv").write_text("x,y,width,height,kind,label,label-turn\n" + rows)
    editor = edit("settings.png")
    x, y = editor.centre(text)
    editor.changes(lambda: editor.drag((x, y), (x + 30, y - 30)))
    assert editor.centre(text) == pytest.approx((x + 30, y - 30), abs=3)
    assert editor.label(text)["pinned"] and field in editor.label(text)


def test_a_place_that_breaks_a_rule_says_why_and_is_not_taken(page, edit):
    editor = edit("settings.png")
    editor.add(800, 150, "Folder")
    editor.add(1000, 500, "Blank")
    before = editor.file.read_bytes()
    editor.drag(editor.centre("Folder"), (1000, 500))
    expect(page.locator("#notice")).to_contain_text('covers the anchor of "Blank"')
    assert editor.file.read_bytes() == before


def test_a_spreadsheets_file_keeps_every_other_byte(page, edit, tmp_path):
    rows = [
        "Blüte, Abb. 3;;;;",
        "Notiz;Label;X;Y;Target",
        '"geprüft; 2×"; Blütenblatt ;;;petal',
        ";;;;",
        "neu;Stiel;258,5;440;",
        'alt;"Narbe";;;stigma',
    ]
    stored = "\r\n".join(rows).encode("cp1252")
    (tmp_path / "flower.labels.csv").write_bytes(stored)
    editor = edit("flower.svg")
    editor.rename("Stiel", "Blütenstiel; grün")
    renamed = stored.replace(b"neu;Stiel;", 'neu;"Blütenstiel; grün";'.encode("cp1252"))
    assert editor.file.read_bytes() == renamed

    editor.changes(lambda: editor.drag(editor.centre("Narbe"), (440, 30)))
    pin = re.fullmatch(
        rb"(.*)Target;label-x;label-y(.*stigma);4\d\d(,\d)?;\d\d(,\d)?", editor.file.read_bytes(), re.DOTALL
    )
    assert (pin[1] + b"Target" + pin[2]).replace(b";;\r\n", b"\r\n") == renamed.replace(b"3;;;;", b"3;;")

    page.keyboard.press("Enter")
    page.keyboard.type("柱頭")
    page.keyboard.press("Enter")
    expect(page.locator("#notice")).to_contain_text("Windows-1252")
    page.keyboard.press("Escape")
    editor.press("Control+z")
    editor.press("Control+z")
    assert editor.file.read_bytes() == stored


def test_a_change_on_disk_is_kept_beside_the_pages(page, edit, tmp_path):
    (tmp_path / "flower.labels.csv").write_text("target,label,note\npetal,Petal,\nsepal,Sepal,\n")
    editor = edit("flower.svg")
    page.mouse.dblclick(*editor.on_screen(*editor.centre("Sepal")))
    editor.file.write_text("target,label,note,href\nanther,Anther\npetal,Petal,\nsepal,Sepal,seen,a.html\n")
    expect(page.locator("#labels li")).to_have_count(3)
    editor.type("Calyx")
    assert editor.file.read_text() == "target,label,note,href\nanther,Anther\npetal,Petal,\nsepal,Calyx,seen,a.html\n"

    editor.changes(lambda: editor.file.write_text(editor.file.read_text().replace("Petal", "Corolla")))
    editor.press("Control+z")
    assert editor.file.read_text().endswith("petal,Corolla,\nsepal,Sepal,seen,a.html\n")

    page.mouse.dblclick(*editor.on_screen(*editor.centre("Sepal")))
    editor.file.write_text(editor.file.read_text().replace("Sepal", "Theirs"))
    page.keyboard.type("Mine")
    page.keyboard.press("Enter")
    expect(page.locator("#notice")).to_contain_text("that change is kept")
    expect(page.locator("#text")).to_have_value("Mine")
    assert "Theirs" in editor.file.read_text()


def test_parts_are_outlined_and_marks_in_the_drawing_are_overridden(page, edit):
    editor = edit("engine.svg")
    drawing, count = (editor.folder / "engine.svg").read_bytes(), len(editor.layout()["labels"])
    editor.rename("Piston", "Kolben")
    page.mouse.click(*editor.on_screen(*editor.centre("Cam")))
    editor.press("Delete")
    assert len(editor.layout()["labels"]) == count - 1 and len(editor.file.read_text().splitlines()) == 3
    x, y = editor.label("Spark plug")["point"]
    editor.changes(lambda: editor.drag((x, y), (x, y + 20)))
    assert editor.label("Spark plug")["point"] == pytest.approx([x, y + 20], abs=1.5)
    editor.assert_plain_run_agrees()
    assert (editor.folder / "engine.svg").read_bytes() == drawing

    editor = edit("flower.svg")
    page.mouse.move(*editor.on_screen(80, 240))
    expect(page.locator("#outline")).to_have_attribute("d", re.compile("^M230 372"))
    page.mouse.click(*editor.on_screen(80, 240))
    expect(page.locator("#text")).to_have_value("petal")
    editor.type("Petal")
    assert editor.file.read_text().splitlines()[1] == "Petal,petal,,,,,,,"


def test_everything_works_by_keyboard(page, edit):
    editor, keys = edit("settings.png"), page.keyboard
    page.focus("#add-label")
    keys.press("Enter")
    expect(page.locator("#text")).to_be_focused()
    for key in [*"Note", "Tab", "Tab", *"1000", "Tab", *"500"]:
        keys.press(key)
    editor.press("Enter")
    keys.press("Tab")
    keys.press("Enter")
    editor.type("Frame")
    keys.press("Tab")
    expect(page.locator("#labels li").first).to_be_focused()
    start = editor.centre("Note")

    for key in ["m", *["Shift+ArrowUp"] * 3]:
        keys.press(key)
    editor.press("Enter")
    assert editor.label("Note")["pinned"] and editor.centre("Note")[1] < start[1] - 100
    editor.press("r")
    assert editor.centre("Note") == start
    for key in ["e", "Shift+ArrowDown"]:
        keys.press(key)
    editor.press("Enter")
    assert editor.label("Note")["point"][1] > 530
    keys.press("ArrowDown")
    keys.press("Enter")
    editor.type("Outline")
    keys.press("ArrowUp")
    editor.press("Delete")
    expect(page.locator("#labels li")).to_have_text(["Outlinebox"])


def test_three_steps_and_a_hidden_field_are_made_from_a_bare_screenshot(page, edit):
    editor = edit("settings.png")
    editor.drag((600, 130), (1000, 176))
    page.select_option("#kind", label="Hide")
    editor.changes(lambda: page.click("#save"))
    page.mouse.click(*editor.on_screen(1000, 40))
    assert page.locator("#form").bounding_box()["y"] > editor.on_screen(1000, 40)[1]
    page.select_option("#label-style", "badge")
    page.focus("#text")
    editor.type("Search")
    editor.drag((1076, 692), (1252, 768))
    editor.type("Save")
    editor.add(502, 482, "Encrypt")
    page.locator("#labels li", has_text="Encrypt").click()
    editor.press("Alt+ArrowUp")
    expect(page.locator("#labels li")).to_have_text(["1 · Search", "2 · Encrypt", "3 · Savebox", "Hidden region"])
    expect(page.locator("#summary")).to_have_text("3 labels, 1 hidden")

    page.locator("#labels li", has_text="Hidden").click()
    editor.changes(lambda: editor.drag((1000, 176), (1100, 190)))
    assert editor.layout()["regions"][0]["origin"]["rect"] == pytest.approx([600, 130, 500, 60], abs=3)
    shown = base64.b64decode(re.search(r'image/png;base64,([^"]+)', (editor.folder / "out.svg").read_text())[1])
    assert len(Image.open(io.BytesIO(shown)).crop((604, 134, 1096, 186)).getcolors()) == 1
    rows = list(csv.reader(editor.file.read_text().splitlines()))
    assert all(len(row) == len(rows[0]) and row[rows[0].index("label-seen")] for row in rows)
    editor.assert_plain_run_agrees()


def test_a_crop_is_drawn_moved_and_resized_by_keyboard(page, edit):
    editor, keys = edit("settings.png"), page.keyboard
    page.focus("#add-box")
    keys.press("Enter")
    for key in ["Tab", "c"]:
        keys.press(key)
    editor.press("Enter")
    assert editor.layout()["canvas"] == [640, 400, 160, 100]
    keys.press("Tab")
    for key in ["s", "Shift+ArrowRight"]:
        keys.press(key)
    editor.press("Enter")
    for key in ["m", "Shift+ArrowUp"]:
        keys.press(key)
    editor.press("Enter")
    x, y, width, _ = editor.layout()["canvas"]
    assert x == 640 and y < 400 and width > 160


def test_a_double_click_in_the_list_or_the_legend_edits(page, edit, tmp_path):
    (tmp_path / "settings.labels.csv").write_text("x,y,label,label-number\n800,150,Folder,1\n")
    editor = edit("settings.png")
    page.dblclick("#labels li")
    editor.type("Path")
    page.dblclick("#grips .entry")
    editor.type("Route")
    assert editor.file.read_text().endswith("800,150,Route,1\n")


def test_a_stale_hide_is_shown_and_not_written_until_it_is_set_down_again(page, edit, tmp_path):
    (tmp_path / "settings.labels.csv").write_text("x,y,width,height,kind,label-seen\n600,130,400,46,hide,elsewhere\n")
    editor = edit("settings.png")
    expect(page.locator("#messages")).to_contain_text("what it hid may show")
    assert not (tmp_path / "out.svg").exists()
    editor.changes(lambda: editor.drag((800, 130), (800, 115)))
    editor.assert_plain_run_agrees()


def test_no_other_page_can_write(page, edit):
    editor = edit("settings.png")
    body = json.dumps({"name": "settings.png", "width": 1280, "command": {"do": "add", "text": "A", "point": [9, 9]}})
    own = {"Origin": editor.origin, "X-Annotate-Token": editor.token}

    def status(headers):
        try:
            return urllib.request.urlopen(
                urllib.request.Request(f"{editor.origin}/edit", body.encode(), headers)
            ).status
        except urllib.error.HTTPError as error:
            return error.code

    assert status({"Origin": editor.origin}) == status(own | {"Origin": "http://localhost:1"}) == 403
    page.goto((editor.folder / "out.svg").as_uri())
    attempt = "([url, token, body]) => fetch(url, {method: 'POST', headers: {'X-Annotate-Token': token}, body})"
    with pytest.raises(Exception, match="Failed to fetch"):
        page.evaluate(attempt, [f"{editor.origin}/edit", editor.token, body])
    assert not editor.file.exists()
    assert status(own) == 200 and editor.file.exists()


def test_neither_a_figure_nor_a_label_runs_script(page, edit, tmp_path):
    script = "console.log('ran', top.location.search)"
    figure = (ROOT / "fixtures/flower.svg").read_text().replace("</svg>", f"<script>{script}</script></svg>")
    (tmp_path / "flower.svg").write_text(figure.replace("<svg ", f'<svg onload="{script}" '))
    heard = []
    page.on("console", lambda message: heard.append(message.text))
    editor = edit("flower.svg")
    text = f'<img src=x onerror="{script}">'
    editor.add(480, 440, text)
    expect(page.locator("#labels li")).to_have_text([text])
    page.goto(page.evaluate("figure.src"))
    assert not any(message.startswith("ran") for message in heard) and editor.token not in page.content()


def test_hides_are_painted_into_the_file_once_that_is_confirmed(page, edit, tmp_path):
    (tmp_path / "settings.labels.csv").write_text("x,y,width,height,kind,label\n500,134,340,38,hide,\n")
    editor = edit("settings.png")
    editor.add(502, 482, "Encryption")
    image, before = tmp_path / "settings.png", (tmp_path / "settings.png").read_bytes()
    page.click("#apply-hides")
    expect(page.get_by_role("dialog", name="This cannot be undone")).to_be_visible()
    page.keyboard.press("Enter")
    expect(page.locator("#confirm")).to_be_hidden()
    page.click("#apply-hides")
    assert image.read_bytes() == before
    page.get_by_role("button", name="Paint them in").click()
    expect(page.locator("#notice")).to_contain_text("have been painted")
    assert len(Image.open(image).crop((500, 134, 840, 172)).getcolors()) == 1
    expect(page.locator("#undo")).to_be_disabled()
    expect(page.locator("#messages")).to_be_hidden()
    editor.assert_plain_run_agrees()

"""An image as the figure looks as the browser shows the image itself."""

import io
import subprocess

import pytest
from PIL import Image, ImageChops, ImageOps, ImageStat


@pytest.mark.parametrize("ending", ["jpg", "png", "webp"])
@pytest.mark.parametrize("orientation", range(1, 9))
def test_an_image_stands_upright_and_its_labels_know_it(page, tmp_path, ending, orientation):
    image, exif = Image.new("RGB", (360, 240), "white"), Image.Exif()
    image.paste("navy", (0, 0, 180, 120))
    exif[0x0112] = orientation
    image.save(tmp_path / f"a.{ending}", exif=exif, quality=95)
    upright = ImageOps.exif_transpose(Image.open(tmp_path / f"a.{ending}")).convert("RGB")
    left, top, right, bottom = ImageOps.invert(upright.convert("L")).point(lambda it: 255 * (it > 128)).getbbox()
    (tmp_path / "a.labels.csv").write_text(f"x,y,label,kind\n{left + 9},{top + 9},.,area\n")
    subprocess.run(["annotate", f"a.{ending}", "-o", "a.svg", "--deny-warnings"], cwd=tmp_path, check=True)

    page.goto((tmp_path / "a.svg").as_uri())
    label = page.locator(".annotate-on-dark text").bounding_box()
    assert (label["x"], label["y"] + 7) == pytest.approx(((left + right) / 2, (top + bottom) / 2), abs=12)
    (tmp_path / "a.html").write_text('<img src="a.svg">')
    page.goto((tmp_path / "a.html").as_uri())
    shown = Image.open(io.BytesIO(page.locator("img").screenshot())).convert("RGB")
    assert shown.size == upright.size and max(ImageStat.Stat(ImageChops.difference(shown, upright)).mean) < 1.5

"""Fonts of kinds that the built-in ones are not, made here."""

import json
import os
import subprocess

import pytest
from fontTools import varLib
from fontTools.designspaceLib import DesignSpaceDocument
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from fontTools.ttLib import newTable
from fontTools.ttLib.tables._k_e_r_n import KernTable_format_0


def bars(width, family="Bars"):
    """A font whose A and V are bars with this advance."""
    pen, builder, names = TTGlyphPen(None), FontBuilder(1000), [".notdef", "unused", "A", "V"]
    pen.moveTo((50, 0))
    for corner in (50, 700), (width - 50, 700), (width - 50, 0):
        pen.lineTo(corner)
    pen.closePath()
    builder.setupGlyphOrder(names)
    builder.setupCharacterMap({ord("A"): "A", ord("V"): "V"})
    builder.setupGlyf(dict.fromkeys(names, pen.glyph()))
    builder.setupHorizontalMetrics(dict.fromkeys(names, (width, 50)))
    builder.setupHorizontalHeader(ascent=900, descent=-200)
    builder.setupNameTable({"familyName": family, "styleName": "Regular", "psName": family.replace(" ", "-")})
    builder.setupOS2(fsType=0)
    builder.setupPost()
    return builder.font


def annotate(folder, label, *flags):
    dot = f'<circle cx="50" cy="50" r="2" data-label="{label}"/>'
    (folder / "in.svg").write_text(f'<svg xmlns="http://www.w3.org/2000/svg" width="600" height="200">{dot}</svg>')
    command = ["annotate", "in.svg", "-o", "out.svg", "--report", "r.json", "--font-size", "20", "--markup", *flags]
    settings = {**os.environ, "FONTCONFIG_FILE": str(folder / "fonts.conf")}
    (folder / "fonts.conf").write_text(f"<fontconfig><dir>{folder}</dir><dir>/usr/share/fonts</dir></fontconfig>")
    told = subprocess.run(command, cwd=folder, env=settings, check=True, capture_output=True, text=True).stderr
    return json.loads((folder / "r.json").read_text())["labels"][0]["box"][2], told


def drawn_width(page, folder):
    page.goto((folder / "out.svg").as_uri())
    page.evaluate("document.fonts.ready")
    return page.locator("text").evaluate("text => (text.removeAttribute('textLength'), text.getComputedTextLength())")


@pytest.mark.parametrize("font", ["./bars.ttf", "Bars"])
def test_a_variable_font_is_regular_and_bold_whatever_its_default(page, tmp_path, font):
    space = DesignSpaceDocument()
    space.addAxisDescriptor(name="Weight", tag="wght", minimum=100, default=100, maximum=900)
    for weight in 100, 900:
        space.addSourceDescriptor(font=bars(300 + weight, "Bars Thin"), location={"Weight": weight})
    varLib.build(space)[0].save(tmp_path / "bars.ttf")
    for label, ems in ("AV", 1.4), ("**AV**", 2.0):
        assert annotate(tmp_path, label, "--font", font)[0] == pytest.approx(20 * ems, abs=0.1)
        assert drawn_width(page, tmp_path) == pytest.approx(20 * ems, abs=0.1)


def test_a_kern_table_is_drawn_as_measured(page, tmp_path):
    font, pairs = bars(700), KernTable_format_0()
    pairs.coverage, pairs.kernTable = 1, {("A", "V"): -200, ("unused", "A"): -50}
    font["kern"] = newTable("kern")
    font["kern"].version, font["kern"].kernTables = 0, [pairs]
    font.save(tmp_path / "bars.ttf")
    assert annotate(tmp_path, "AVAV", "--font", "./bars.ttf")[0] == pytest.approx(48)
    assert drawn_width(page, tmp_path) == pytest.approx(48, abs=0.1)


def test_what_outlines_cannot_show_is_a_warning(tmp_path):
    bars(700).save(tmp_path / "bars.ttf")
    assert "loses its bold" in annotate(tmp_path, "**A**", "--font", "./bars.ttf", "--text", "outlines")[1]
    assert "loses its emoji" in annotate(tmp_path, "A 🦀", "--text", "outlines")[1]
    assert "warning" not in annotate(tmp_path, "**A** b", "--text", "outlines")[1]


def test_stacked_scripts_are_drawn_in_their_box(page, tmp_path):
    measured = annotate(tmp_path, "SO~44444~^2^ ion")[0]
    drawn_width(page, tmp_path)
    assert page.locator("text").evaluate("text => text.getBBox().width") == pytest.approx(measured, abs=1)

"""Rows in memory, and a real notebook."""

from pathlib import Path

import nbformat
import numpy as np
import pandas as pd
import polars as pl
import pytest
from nbclient import NotebookClient
from svg_annotate import BadInput, annotate

SVG = b'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 300 200"/>'
SHOT = Path(__file__).resolve().parents[3] / "fixtures/settings.png"
ROWS = [
    {"x": 10, "y": 20.125, "label": 'Run, "now"\n<b>&', "label_number": None},
    {"x": 200, "y": 90.5, "label": "=NA", "label_number": 7},
]


@pytest.mark.parametrize("kind", [list, iter, pd.DataFrame, pl.DataFrame, lambda it: pd.DataFrame(it).convert_dtypes()])
def test_rows_and_frames_give_what_a_file_does(kind, tmp_path):
    (tmp_path / "a.csv").write_text('x,y,label,label-number\n10,20.125,"Run, ""now""\n<b>&",\n200,90.5,=NA,7\n')
    done = annotate(SVG, labels=kind(ROWS))
    assert done == annotate(SVG, labels=tmp_path / "a.csv") and done.report["labels"][1]["number"] == 7
    assert repr(done) == "<Annotated: 2 labels, 0 warnings>"


def test_a_frames_gaps_and_further_columns_do_no_harm():
    frame = pd.DataFrame({"x": [20, 90], "y": 50, "label": [2020, None], "samples": [np.zeros(3)] * 2})
    assert [it["text"] for it in annotate(SVG, labels=frame, positions=["ne", "nw"]).report["labels"]] == ["2020"]


def test_an_image_may_be_bytes():
    assert annotate(SHOT.read_bytes(), labels=ROWS).data == annotate(SHOT, labels=ROWS).data


def test_messages_name_the_row():
    with pytest.raises(BadInput, match=r"^labels\[2\]: .*not a coordinate") as error:
        annotate(SVG, labels=[*ROWS, {"x": "left", "y": 1, "label": "C"}])
    assert error.value.diagnostics[0].row == 2
    with pytest.raises(BadInput, match=r"^labels\[1\]: .* at labels\[0\]"):
        annotate(SVG, labels=[row | {"join": "j"} for row in ROWS])
    with pytest.raises(BadInput, match=r"^labels: no header"):
        annotate(SVG, labels=[{"a": 1}])
    assert str(annotate(SVG, labels=[*ROWS, {"x": 900, "y": 1, "label": "C"}]).warnings[0]).startswith("labels[2]: ")
    twins = annotate(SVG, labels=[row | {"label_number": 1} for row in ROWS]).warnings[0]
    assert str(twins).startswith("labels[1]: this badge and that of labels[0] ")
    for key, warned in ("label_colour", 1), ("labelColour", 1), ("label_en", 0):
        assert len(annotate(SVG, labels=[ROWS[1] | {key: "red"}]).warnings) == warned
    with pytest.raises(TypeError, match="a list such as"):
        annotate(SVG, labels=ROWS[0])


def test_a_notebook_shows_pictures(tmp_path):
    cells = [
        f"from svg_annotate import annotate\nannotate({SVG!r}, labels={ROWS!r})",
        f"annotate({SVG!r}, 'out.png', labels={ROWS!r})",
        "import matplotlib.pyplot as plt\nfrom svg_annotate.matplotlib import label\nlabel(plt.gca(), [.5], [.5], ['A']);",
        f"annotate({SVG!r}, labels={[*ROWS, {'x': 900, 'y': 1, 'label': 'C'}]!r})",
    ]
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(cell) for cell in cells])
    NotebookClient(notebook, timeout=120, resources={"metadata": {"path": tmp_path}}).execute()
    assert notebook.cells.pop().outputs[0].text.startswith("warning: labels[2]: ")
    [svg], [png], [plot] = ([output.data for output in cell.outputs] for cell in notebook.cells)
    assert "annotate-label" in svg["image/svg+xml"] and svg["text/plain"] == "<Annotated: 2 labels, 0 warnings>"
    assert png["image/png"].startswith("iVBOR") and "image/png" in plot

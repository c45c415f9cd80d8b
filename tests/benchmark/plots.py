"""Labels two matplotlib charts with annotate, adjustText and textalloc, and measures each result in matplotlib.

Usage: plots.py DATA [FOLDER]. DATA holds mtcars.csv and volcano_data.csv, and FOLDER gets the pictures.
"""

import contextlib
import io
import itertools
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import textalloc
from adjustText import adjust_text
from matplotlib.axes import Axes
from matplotlib.path import Path as Outline
from matplotlib.text import Text
from svg_annotate.matplotlib import label

RUNS = 3
SIZE = 8


def by_annotate(ax: Axes, points: pd.DataFrame, named: pd.DataFrame) -> None:
    label(ax, named.x, named.y, named.text, fontsize=SIZE)


def by_adjust_text(ax: Axes, points: pd.DataFrame, named: pd.DataFrame) -> None:
    texts = [ax.text(x, y, text, fontsize=SIZE) for x, y, text in zip(named.x, named.y, named.text, strict=True)]
    leaders = {"arrowstyle": "-", "color": "gray", "linewidth": 0.5}
    adjust_text(texts, x=points.x.to_numpy(), y=points.y.to_numpy(), ax=ax, arrowprops=leaders)


def by_textalloc(ax: Axes, points: pd.DataFrame, named: pd.DataFrame) -> None:
    marks = {"x_scatter": points.x.to_numpy(), "y_scatter": points.y.to_numpy()}
    textalloc.allocate(ax, named.x.to_numpy(), named.y.to_numpy(), list(named.text), textsize=SIZE, **marks)


TOOLS = {"annotate": by_annotate, "adjustText": by_adjust_text, "textalloc": by_textalloc}


def charts(data: Path) -> dict[str, tuple[pd.DataFrame, pd.DataFrame]]:
    """All the points of each, and those that are named."""
    cars, genes = pd.read_csv(data / "mtcars.csv"), pd.read_csv(data / "volcano_data.csv")
    cars = cars.assign(x=cars.wt, y=cars.mpg, text=cars.Car)
    genes = genes.assign(x=genes.log2FoldChange, y=-np.log10(genes.pvalue), text=genes.Gene)
    return {"cars": (cars, cars), "genes": (genes, genes[genes.padj < 0.05])}


def faults(ax: Axes, points: pd.DataFrame) -> list[int]:
    """The labels drawn; pairs that overlap; leaders that cross; labels outside the axes; labels over a point."""
    ax.figure.canvas.draw()
    boxes = [Text.get_window_extent(text).padded(-0.5) for text in ax.texts if text.get_text()]
    leaders = [line.get_transform().transform_path(line.get_path()) for line in ax.lines]
    leaders += [patch.get_transform().transform_path(patch.get_path()) for patch in ax.patches]
    leaders = [Outline(leader.vertices) for leader in leaders]
    spots = ax.transData.transform(points[["x", "y"]].to_numpy())
    return [
        len(boxes),
        sum(a.overlaps(b) for a, b in itertools.combinations(boxes, 2)),
        sum(a.intersects_path(b, filled=False) for a, b in itertools.combinations(leaders, 2)),
        sum(not (ax.bbox.contains(*box.min) and ax.bbox.contains(*box.max)) for box in boxes),
        sum(box.count_contains(spots) > 0 for box in boxes),
    ]


def run(tool: Callable[..., Any], points: pd.DataFrame, named: pd.DataFrame) -> tuple[float, Axes]:
    plt.close("all")
    ax = plt.subplots(figsize=(7, 7))[1]
    ax.scatter(points.x, points.y, s=8, color="silver", linewidth=0)
    ax.scatter(named.x, named.y, s=8, color="crimson", linewidth=0)
    start = time.perf_counter()
    with contextlib.redirect_stdout(io.StringIO()):
        tool(ax, points, named)
    return time.perf_counter() - start, ax


def main(data: Path, folder: Path | None = None) -> int:
    missed = 0
    print("chart\ttool\tdrawn\toverlaps\tcrossings\toutside\ton points\tseconds")
    for chart, (points, named) in charts(data).items():
        results = {}
        for name, tool in TOOLS.items():
            runs = [run(tool, points, named) for _ in range(RUNS)]
            results[name] = min(seconds for seconds, _ in runs), faults(runs[-1][1], points)
            print(chart, name, *results[name][1], f"{results[name][0]:.2f}", sep="\t")
            if folder:
                plt.savefig(folder / f"{chart}-{name}.png", dpi=130)
        factor, counts = results["adjustText"][0] / results["annotate"][0], results["annotate"][1]
        is_met = factor >= 3 and counts[:4] == [len(named), 0, 0, 0]
        print(
            f"    {'ok    ' if is_met else 'MISSED'} {factor:.1f} times faster than adjustText (at least 3), with no fault"
        )
        missed += not is_met
    return missed


if __name__ == "__main__":
    plt.switch_backend("agg")
    sys.exit(main(*map(Path, sys.argv[1:])))

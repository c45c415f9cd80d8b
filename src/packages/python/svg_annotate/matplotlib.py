"""Labels the points of a matplotlib chart.

matplotlib measures the texts and draws the chart as an SVG. The command finds places in that for boxes of those sizes,
and the texts are then set there, at offsets in points from their data.
"""

import io
import math
import tempfile
import warnings
from collections.abc import Iterable, Mapping
from html import escape
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.text import Annotation, Text
from matplotlib.transforms import Affine2D, Bbox, ScaledTranslation, Transform
from numpy.typing import NDArray

from . import Annotated, NoLabeling, annotate
from ._rows import is_missing

__all__ = ["label"]

_OBSTACLE = "data-obstacle='all'"
# Whatever the user's own settings, the SVG is the whole figure, in one file.
_SAVING: dict[Any, Any] = {
    "savefig.bbox": None,
    "savefig.facecolor": "auto",
    "savefig.transparent": False,
    "svg.fonttype": "path",
    "svg.image_inline": True,
}


def label(
    ax: Axes,
    x: Iterable[Any],
    y: Iterable[Any],
    texts: Iterable[Any],
    *,
    priority: float | Iterable[float | None] | None = None,
    side: str | Iterable[str | None] | None = None,
    longest_leader: float | None = None,
    leader: Mapping[str, Any] | None = None,
    **properties: Any,
) -> list[Annotation]:
    """Sets each text by its point, in data coordinates, and returns the artists of those that are drawn, in order.

    Call it last, once the limits, the legend and the figure's size are set.

    `priority` says who stands beside its point first, and `side` is "left", "right", "above" or "below"; each is one
    value, or one for each text. Labels that would need a leader longer than `longest_leader` ems are left out.
    `leader` has properties for the leaders' lines. The other keywords, such as `fontsize`, are for the texts;
    with `rotation="auto"`, those of crowded peaks stand upright.
    """
    texts = list(texts)
    given = {"x": list(x), "y": list(y), "texts": texts, "priority": _each(priority, texts), "side": _each(side, texts)}
    for name, values in given.items():
        if len(values) != len(texts):
            raise ValueError(f"{name} has {len(values)} values, and texts has {len(texts)}")
    if ax.name == "3d":
        raise ValueError("3D axes cannot be labelled")
    figure: Figure = ax.figure.figure
    # This also settles the limits and the layout.
    chart = _as_svg(figure)
    to_svg = figure.dpi_scale_trans.inverted() + Affine2D().scale(72, -72).translate(0, 72 * figure.get_figheight())
    marks, markers = _regions(ax, figure, to_svg), _markers(ax, to_svg)
    turn, artists = properties.pop("rotation", 0), {}
    try:
        for at, point in _in_view(ax, given["x"], given["y"], texts).items():
            artist = ax.annotate(str(texts[at]), point, (0, 0), textcoords="offset points", **properties)
            artists[at] = artist
            artist.set(ha="center", va="center", rotation_mode="anchor")
            more = {"data-priority": given["priority"][at], "data-label-side": given["side"][at]}
            centre, box = (ax.transData + to_svg).transform(point), _extent(artist).transformed(to_svg)
            marks.append(_anchor(at, centre, box, markers, more))
        if not artists:
            return []
        size = next(iter(artists.values())).get_fontsize()
        placed = _place(chart, marks, font_size=size, turn=turn, longest_leader=longest_leader)
    except BaseException:
        for artist in artists.values():
            artist.remove()
        raise
    entries = {int(entry["anchor"].removeprefix("annotate-")): entry for entry in placed.report["labels"]}
    for at, artist in artists.items():
        if at in entries:
            _draw(ax, artist, entries[at], leader or {})
        else:
            artist.remove()
    _warn(placed, ax.bbox.transformed(to_svg))
    return [artist for at, artist in artists.items() if at in entries]


def _each(value: Any, texts: list[Any]) -> list[Any]:
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value] * len(texts)


def _as_svg(figure: Figure) -> str:
    # As pixels, the data take a short time to write and to read, however many they are.
    data = [it for axes in figure.axes for it in (*axes.collections, *axes.lines) if not it.get_rasterized()]
    svg = io.StringIO()
    try:
        for artist in data:
            artist.set_rasterized(True)
        with matplotlib.rc_context(_SAVING):
            figure.savefig(svg, format="svg", dpi=100)
    finally:
        for artist in data:
            artist.set_rasterized(False)
    # So that the margin of a dark figure counts as blank.
    paper = to_hex(figure.get_facecolor(), keep_alpha=True)
    return svg.getvalue().replace("<svg ", f'<svg style="background:{paper}" ', 1)


def _markers(ax: Axes, to_svg: Transform) -> NDArray[np.float64]:
    """The x, the y and the radius of each."""
    markers = [np.empty((0, 3))]
    for dots in ax.collections:
        if isinstance(dots, PathCollection) and len(dots.get_sizes()) and dots.get_visible():
            centres = (dots.get_offset_transform() + to_svg).transform(dots.get_offsets())
            radii = (np.sqrt(dots.get_sizes()) + np.max(dots.get_linewidth(), initial=0)) / 2
            markers.append(np.column_stack([centres, np.resize(radii, len(centres))]))
    for line in ax.lines:
        if line.get_marker() not in ("None", "none", "", " ") and line.get_visible():
            centres = (line.get_transform() + to_svg).transform(line.get_xydata())
            radius = (line.get_markersize() + line.get_markeredgewidth()) / 2
            markers.append(np.column_stack([centres, np.full(len(centres), radius)]))
    return np.asarray(np.concatenate(markers))


def _number(axis: Any, value: Any) -> float:
    if is_missing(value) or value is np.ma.masked:
        return math.nan
    return float(np.asarray(axis.convert_units(value)).item())


def _in_view(ax: Axes, xs: list[Any], ys: list[Any], texts: list[Any]) -> dict[int, tuple[float, float]]:
    """The points that have a text, as numbers, by their indices."""
    points, skipped = {}, []
    for at, (x, y, text) in enumerate(zip(xs, ys, texts, strict=True)):
        if is_missing(text) or not str(text).strip():
            continue
        point = (_number(ax.xaxis, x), _number(ax.yaxis, y))
        if ax.bbox.padded(1e-3).contains(*ax.transData.transform(point)):
            points[at] = point
        else:
            skipped.append(repr(str(text)))
    if skipped:
        named = ", ".join(skipped[:5]) + (f" and {len(skipped) - 5} more" if len(skipped) > 5 else "")
        warnings.warn(f"points that are NaN or out of view get no label: {named}", stacklevel=3)
    return points


def _regions(ax: Axes, figure: Figure, to_svg: Transform) -> list[str]:
    """The axes as a panel, and the legends and the free texts as obstacles."""
    texts = [text for axes in figure.axes for text in axes.texts if text.get_visible() and text.get_text()]
    legends = [legend.get_window_extent() for legend in figure.findobj(Legend) if legend.get_visible()]
    regions = [("data-panel=''", ax.bbox), *((_OBSTACLE, box) for box in [*legends, *map(_extent, texts)])]
    boxes = [(mark, box.transformed(to_svg)) for mark, box in regions]
    return [
        f"<rect {mark} fill='none' x='{box.xmin}' y='{box.ymin}' width='{abs(box.width)}' height='{abs(box.height)}'/>"
        for mark, box in boxes
    ]


def _extent(text: Text) -> Bbox:
    """With its frame, and without its arrow."""
    # An annotation finds its place only here.
    text.get_window_extent()
    if frame := text.get_bbox_patch():
        text.update_bbox_position_size(text.figure.figure._get_renderer())  # type: ignore[attr-defined]
        return frame.get_window_extent()
    return Text.get_window_extent(text)


def _anchor(at: int, centre: Any, box: Bbox, markers: NDArray[np.float64], more: dict[str, Any]) -> str:
    x, y = centre
    radius = markers[np.hypot(markers[:, 0] - x, markers[:, 1] - y) < 0.5, 2].max(initial=0)
    marks = {"id": f"annotate-{at}", "cx": x, "cy": y, "r": radius, "data-label": f"texts[{at}]", **more}
    marks["data-label-size"] = f"{abs(box.width)} {abs(box.height)}"
    attributes = (f'{name}="{escape(str(value))}"' for name, value in marks.items() if not is_missing(value))
    return f"<circle {' '.join(attributes)}/>"


def _place(chart: str, marks: list[str], **options: Any) -> Annotated:
    # In a folder of its own, where no annotate.toml restyles it.
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "chart.svg")
        svg = chart.rpartition("</svg>")[0] + "\n".join(marks) + "</svg>"
        path.write_text(svg, encoding="utf-8")
        try:
            return annotate(path, panels="off", **options)
        except NoLabeling:
            # Texts have walled a point in, so leaders must cross them.
            path.write_text(svg.replace(_OBSTACLE, "data-obstacle='labels'"), encoding="utf-8")
            return annotate(path, panels="off", **options)


def _draw(ax: Axes, artist: Annotation, entry: dict[str, Any], leader: Mapping[str, Any]) -> None:
    figure, (x, y), (left, top, width, height) = ax.figure.figure, entry["point"], entry["box"]
    artist.xyann = (left + width / 2 - x, y - top - height / 2)
    # A layout engine that made room for it would move the points under all the labels.
    artist.set(rotation=entry.get("turn", 0), in_layout=figure.get_layout_engine() is None)
    if not entry["leader"]:
        return
    offsets = [complex(across - x, y - down) for across, down in entry["leader"]]
    onward = next((it for it in offsets if it), 1)
    offsets[0] = onward * min(1, entry.get("radius", 0) / abs(onward))
    to_point = ScaledTranslation(*artist.xy, ax.transData)  # type: ignore[arg-type]
    from_point = Affine2D().scale(1 / 72) + figure.dpi_scale_trans + to_point
    line = Line2D([it.real for it in offsets], [it.imag for it in offsets], transform=from_point, gid="annotate-leader")
    line.set(color=artist.get_color(), alpha=0.7, linewidth=0.06 * float(artist.get_fontsize()), linestyle="-")
    line.set(marker="none", solid_capstyle="butt", clip_on=False, in_layout=False)
    line.set(**leader)
    ax.add_artist(line)


def _warn(placed: Annotated, panel: Bbox) -> None:
    for warning in placed.warnings:
        warnings.warn(warning.text, stacklevel=3)
    boxes = [Bbox.from_bounds(*entry["box"]) for entry in placed.report["labels"]]
    within = Bbox([panel.min, panel.max]).padded(0.5)
    if count := sum(not (within.contains(*box.min) and within.contains(*box.max)) for box in boxes):
        advice = "lower the fontsize, enlarge the figure, or give longest_leader"
        warnings.warn(f"no room in the axes for {count} of the labels, which stand outside; {advice}", stacklevel=3)

"""Describes a matplotlib chart to the command: as an SVG in points, with marks."""

import io
from collections.abc import Iterable
from html import escape
from typing import Any

import matplotlib
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection, PolyCollection, QuadMesh
from matplotlib.colors import to_hex
from matplotlib.contour import ContourSet
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.text import Text
from matplotlib.transforms import Affine2D, Bbox
from numpy.typing import NDArray

from ._rows import is_missing

OBSTACLE = "data-obstacle='all'"
# Whatever the user's own settings, the SVG is the whole figure, in one file.
_SAVING: dict[Any, Any] = {
    "savefig.bbox": None,
    "savefig.facecolor": "auto",
    "savefig.transparent": False,
    "svg.fonttype": "path",
    "svg.image_inline": True,
}


class Chart:
    """A figure as it stands, for the labels of one of its axes."""

    def __init__(self, ax: Axes) -> None:
        self.ax = ax
        self.figure: Figure = ax.figure.figure
        # This also settles the limits and the layout.
        self.svg = self.drawn()
        in_points = Affine2D().scale(72, -72).translate(0, 72 * self.figure.get_figheight())
        self.to_svg = self.figure.dpi_scale_trans.inverted() + in_points
        self.regions = self._regions()
        self._markers = self._find_markers()

    def drawn(self, without: Iterable[Artist] = ()) -> str:
        # As pixels, the data take a short time to write and to read, however many they are.
        data = [it for axes in self.figure.axes for it in (*axes.collections, *axes.lines) if not it.get_rasterized()]
        changes = [(it, "rasterized", True) for it in data] + [(it, "visible", False) for it in without]
        svg = io.StringIO()
        try:
            for artist, name, value in changes:
                artist.update({name: value})
            with matplotlib.rc_context(_SAVING):
                self.figure.savefig(svg, format="svg", dpi=100)
        finally:
            for artist, name, value in changes:
                artist.update({name: not value})
        # So that the margin of a dark figure counts as blank.
        paper = to_hex(self.figure.get_facecolor(), keep_alpha=True)
        return svg.getvalue().replace("<svg ", f'<svg style="background:{paper}" ', 1)

    def fills(self) -> list[Artist]:
        """Images, heat maps and filled areas."""
        areas = [it for it in self.ax.collections if isinstance(it, (PolyCollection, QuadMesh, ContourSet))]
        return [it for it in (*self.ax.images, *areas) if it.get_visible()]

    def anchor(self, at: int, point: tuple[float, float], text: Text, more: dict[str, Any]) -> str:
        (x, y), box = (self.ax.transData + self.to_svg).transform(point), _extent(text).transformed(self.to_svg)
        radius = self._markers[np.hypot(self._markers[:, 0] - x, self._markers[:, 1] - y) < 0.5, 2].max(initial=0)
        marks = {"id": f"annotate-{at}", "cx": x, "cy": y, "r": radius, "data-label": f"texts[{at}]", **more}
        marks["data-label-size"] = f"{abs(box.width)} {abs(box.height)}"
        attributes = (f'{name}="{escape(str(value))}"' for name, value in marks.items() if not is_missing(value))
        return f"<circle {' '.join(attributes)}/>"

    def count_outside(self, report: dict[str, Any]) -> int:
        panel = self.ax.bbox.transformed(self.to_svg)
        within = Bbox([panel.min, panel.max]).padded(0.5)
        boxes = [Bbox.from_bounds(*entry["box"]) for entry in report["labels"]]
        return sum(not _covers(within, box) for box in boxes)

    def _regions(self) -> list[str]:
        """The axes as a panel; and as obstacles the legends, the free texts, and other axes but for its twins."""
        all_axes = [axes for axes in self.figure.findobj(Axes) if axes.get_visible()]
        texts = [text for axes in all_axes for text in axes.texts if text.get_visible() and text.get_text()]
        legends = [legend.get_window_extent() for legend in self.figure.findobj(Legend) if legend.get_visible()]
        others = [axes.bbox for axes in all_axes if axes.axison and not _covers(axes.bbox.padded(1), self.ax.bbox)]
        obstacles = [box for box in (*legends, *others, *map(_extent, texts)) if np.isfinite(box.extents).all()]
        regions = [("data-panel=''", self.ax.bbox), *((OBSTACLE, box) for box in obstacles)]
        boxes = [(mark, box.transformed(self.to_svg)) for mark, box in regions]
        return [
            f"<rect {mark} fill='none' x='{it.xmin}' y='{it.ymin}' width='{abs(it.width)}' height='{abs(it.height)}'/>"
            for mark, it in boxes
        ]

    def _find_markers(self) -> NDArray[np.float64]:
        """The x, the y and the radius of each."""
        markers = [np.empty((0, 3))]
        for dots in self.ax.collections:
            if isinstance(dots, PathCollection) and len(dots.get_sizes()) and dots.get_visible():
                centres = (dots.get_offset_transform() + self.to_svg).transform(dots.get_offsets())
                radii = (np.sqrt(dots.get_sizes()) + np.max(dots.get_linewidth(), initial=0)) / 2
                markers.append(np.column_stack([centres, np.resize(radii, len(centres))]))
        for line in self.ax.lines:
            if line.get_marker() not in ("None", "none", "", " ") and line.get_visible():
                centres = (line.get_transform() + self.to_svg).transform(line.get_xydata())
                radius = (line.get_markersize() + line.get_markeredgewidth()) / 2
                markers.append(np.column_stack([centres, np.full(len(centres), radius)]))
        return np.asarray(np.concatenate(markers))


def _covers(outer: Bbox, inner: Bbox) -> bool:
    return outer.contains(*inner.min) and outer.contains(*inner.max)


def _extent(text: Text) -> Bbox:
    """With its frame, and without its arrow."""
    # An annotation finds its place only here.
    text.get_window_extent()
    if frame := text.get_bbox_patch():
        text.update_bbox_position_size(text.figure.figure._get_renderer())  # type: ignore[attr-defined]
        return frame.get_window_extent()
    return Text.get_window_extent(text)

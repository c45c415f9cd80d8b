"""Labels the points of a matplotlib chart.

matplotlib measures the texts and draws the chart as an SVG. The command finds places in that for boxes of those sizes,
and the texts are then set there, at offsets in points from their data.
"""

import math
import tempfile
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import is_color_like
from matplotlib.lines import Line2D
from matplotlib.text import Annotation
from matplotlib.transforms import Affine2D, ScaledTranslation

from . import Annotated, BadInput, NoLabeling, annotate
from ._chart import OBSTACLE, Chart
from ._rows import is_missing

__all__ = ["label"]

_REFUSED = {
    "arrowprops": "the leaders are drawn for you, and `leader` has their properties",
    "transform": "the points are in data coordinates",
    "xycoords": "the points are in data coordinates",
}
_TURNS = {None: 0, "horizontal": 0, "vertical": 90}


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
    color: Any = None,
    **properties: Any,
) -> list[Annotation]:
    """Sets each text by its point, in data coordinates, and returns the artists of those that are drawn, in order.

    Call it last, once the limits, the legend and the figure's size are set.

    `priority` says who stands beside its point first, and `side` is "left", "right", "above" or "below"; they and
    `color` are one value, or one for each text. Labels that would need a leader longer than `longest_leader` ems are
    left out. `leader` has properties for the leaders' lines. The other keywords, such as `fontsize`, are for the texts;
    with `rotation="auto"`, those of crowded peaks stand upright.
    """
    leader, texts = {} if leader is None else leader, list(texts)
    given = {"x": list(x), "y": list(y), "priority": _each(priority, texts), "side": _each(side, texts)}
    given["color"] = [color] * len(texts) if is_color_like(color) else _each(color, texts)
    _check(ax, given, len(texts), leader, properties)
    chart, turn, artists, anchors = Chart(ax), properties.pop("rotation", 0), {}, []
    try:
        for at, point in _in_view(ax, given["x"], given["y"], texts).items():
            artist = artists[at] = ax.annotate(str(texts[at]), point, (0, 0), textcoords="offset points", **properties)
            artist.set(ha="center", va="center", rotation_mode="anchor")
            if given["color"][at] is not None:
                artist.set_color(given["color"][at])
            weight = None if is_missing(given["priority"][at]) else float(given["priority"][at])
            anchors.append(
                chart.anchor(at, point, artist, {"data-priority": weight, "data-label-side": given["side"][at]})
            )
        if not artists:
            return []
        options = {"turn": _TURNS.get(turn, turn), "longest_leader": longest_leader}
        options["font_size"] = next(iter(artists.values())).get_fontsize()
        placed = _place(chart.svg, chart.regions + anchors, options)
        if (outside := chart.count_outside(placed.report)) and (fills := chart.fills()):
            on_fills = _place(chart.drawn(without=[*fills, *artists.values()]), chart.regions + anchors, options)
            placed = on_fills if chart.count_outside(on_fills.report) < outside else placed
    except BaseException:
        for artist in artists.values():
            artist.remove()
        raise
    entries = {int(entry["anchor"].removeprefix("annotate-")): entry for entry in placed.report["labels"]}
    for at, artist in artists.items():
        if at in entries:
            _draw(ax, artist, entries[at], leader)
        else:
            artist.remove()
    _warn(placed, chart)
    _warn_when_limits_change(ax)
    return [artist for at, artist in artists.items() if at in entries]


def _each(value: Any, texts: list[Any]) -> list[Any]:
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value] * len(texts)


def _check(ax: Axes, given: dict[str, list[Any]], count: int, leader: Mapping[str, Any], names: Iterable[str]) -> None:
    if not isinstance(ax, Axes) or ax.name == "3d":
        raise TypeError("ax must be one 2D Axes, such as plt.gca()")
    for name, values in given.items():
        if len(values) != count:
            raise ValueError(f"{name} has {len(values)} values, and texts has {count}")
    for name in names:
        if name in _REFUSED:
            raise TypeError(f"label() takes no {name}: {_REFUSED[name]}")
    # It raises now, and not only when some label needs a leader.
    Line2D([], []).set(**leader)


def _numbers(axis: Any, values: list[Any]) -> list[float]:
    # pandas puts the names of its bars only on the ticks.
    ticks = zip(axis.get_ticklabels(), axis.get_ticklocs(), strict=False)
    named = {tick.get_text(): float(place) for tick, place in ticks}

    def number(value: Any) -> float:
        if is_missing(value) or value is np.ma.masked:
            return math.nan
        if isinstance(value, str) and value in named:
            return named[value]
        return float(np.asarray(axis.convert_units(value)).item())

    return [number(value) for value in values]


def _in_view(ax: Axes, xs: list[Any], ys: list[Any], texts: list[Any]) -> dict[int, tuple[float, float]]:
    """The points that have a text, as numbers, by their indices."""
    points, skipped = {}, []
    for at, (x, y, text) in enumerate(zip(_numbers(ax.xaxis, xs), _numbers(ax.yaxis, ys), texts, strict=True)):
        if is_missing(text) or not str(text).strip():
            continue
        if ax.bbox.padded(1e-3).contains(*ax.transData.transform((x, y))):
            points[at] = (x, y)
        else:
            skipped.append(repr(str(text)))
    if skipped:
        named = ", ".join(skipped[:5]) + (f" and {len(skipped) - 5} more" if len(skipped) > 5 else "")
        warnings.warn(f"points that are NaN or out of view get no label: {named}", stacklevel=3)
    return points


def _place(svg: str, marks: list[str], options: dict[str, Any]) -> Annotated:
    # In a folder of its own, where no annotate.toml restyles it.
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "chart.svg")
        svg = svg.rpartition("</svg>")[0] + "\n".join(marks) + "</svg>"
        path.write_text(svg, encoding="utf-8")
        try:
            return annotate(path, panels="off", **options)
        except BadInput as error:
            # Its place is in a file that the user never sees.
            raise ValueError(next(it.text for it in error.diagnostics if it.level == "error")) from None
        except NoLabeling:
            # Obstacles have walled a point in, so leaders must cross them.
            path.write_text(svg.replace(OBSTACLE, "data-obstacle='labels'"), encoding="utf-8")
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


def _warn(placed: Annotated, chart: Chart) -> None:
    for warning in placed.warnings:
        warnings.warn(warning.text, stacklevel=3)
    if count := chart.count_outside(placed.report):
        fault = f"no room in the axes for {count} of the labels, which stand outside and may be cut off"
        advice = "widen the limits, enlarge the figure, lower the fontsize, or give longest_leader"
        warnings.warn(f"{fault}; {advice}", stacklevel=3)


def _warn_when_limits_change(ax: Axes) -> None:
    limits = tuple(ax.viewLim.extents)

    def changed(ax: Axes) -> None:
        if not np.allclose(ax.viewLim.extents, limits, rtol=1e-9, atol=0):
            advice = "call it last, after plotting on all the axes that share them"
            warnings.warn(f"the limits have changed since label(), so its labels may collide; {advice}", stacklevel=2)

    ax.callbacks.connect("xlim_changed", changed)
    ax.callbacks.connect("ylim_changed", changed)
